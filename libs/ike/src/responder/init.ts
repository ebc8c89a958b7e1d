/** The gateway's IKE_SA_INIT (RFC 7296 1.2 and 2.6). It keeps nothing until it has a session to give. */
import { u8 } from "@wlancore/bytes";
import { GROUPS, sharedSecret } from "@wlancore/transforms";
import type { Datagram, MessageNote } from "../api/common.ts";
import type { InitOutcome, ResponderConfig } from "../api/responder.ts";
import { NO_SPI, peek, type Header } from "../codec/header.ts";
import { decodePlain, encodePlain, noteOf } from "../codec/message.ts";
import { invalidKeNotify } from "../codec/notify-data.ts";
import { findNotify, notify, type Notify } from "../codec/notify.ts";
import { find, type Payload } from "../codec/payloads.ts";
import { cookieHolds, makeCookie } from "../crypto/cookies.ts";
import { criticalDetail, unsupportedCritical } from "../negotiation/errors.ts";
import { newKeyPair } from "../negotiation/key-exchange.ts";
import { chooseIke } from "../negotiation/suites.ts";
import { Responder } from "./session.ts";

export interface InitOptions {
  readonly nowMs: number;
  /** Under load: spend nothing on a request until its sender has shown that it can be reached. */
  readonly demandCookie: boolean;
}

/** Only the key exchange is left, which is all that costs much. */
export type Screened =
  | Exclude<InitOutcome, { kind: "accepted" }>
  | { readonly kind: "acceptable"; accept(nowMs: number): InitOutcome };

export function acceptInit(config: ResponderConfig, datagram: Datagram, options: InitOptions): InitOutcome {
  const screened = screenInit(config, datagram, options);
  return screened.kind === "acceptable" ? screened.accept(options.nowMs) : screened;
}

/** For a caller that may keep the request waiting. */
export function screenInit(config: ResponderConfig, datagram: Datagram, options: InitOptions): Screened {
  const header = peek(datagram.octets);
  if (!header.ok) return { kind: "dropped", cause: header.cause, detail: header.detail };
  if (!opensIkeSa(header.value)) {
    return {
      kind: "dropped",
      cause: "unexpected-ike-message",
      detail: "the message is no first IKE_SA_INIT request",
    };
  }
  const payloads = decodePlain(datagram.octets);
  if (!payloads.ok) return { kind: "dropped", cause: payloads.cause, detail: payloads.detail };
  return answer(config, { header: header.value, payloads: payloads.value, datagram }, options);
}

function opensIkeSa({ exchange, fromInitiator, response, messageId, spiI, spiR }: Header): boolean {
  const first = exchange === "IKE_SA_INIT" && fromInitiator && !response && messageId === 0;
  return first && spiI !== NO_SPI && spiR === NO_SPI;
}

interface InitRequest {
  readonly header: Header;
  readonly payloads: readonly Payload[];
  readonly datagram: Datagram;
}

function answer(
  config: ResponderConfig,
  request: InitRequest,
  { nowMs, demandCookie }: InitOptions,
): Screened {
  const { header, payloads, datagram } = request;
  const [proposals, ke, ni] = [find(payloads, "SA"), find(payloads, "KE"), find(payloads, "Nonce")?.data];
  if (!proposals || !ke || !ni) {
    return {
      kind: "dropped",
      cause: "malformed-ike-message",
      detail: "IKE_SA_INIT needs SA, KE and a nonce",
    };
  }
  const subject = { spiI: header.spiI, address: datagram.remote.address, ni };
  const cookie = findNotify(payloads, "COOKIE")?.data;
  if (demandCookie && !(cookie && cookieHolds(cookie, config.cookieSecret, subject, nowMs))) {
    const demand = notify("COOKIE", makeCookie(config.cookieSecret, subject, nowMs));
    return { kind: "retry", reason: "cookie", ...statelessReply(request, demand) };
  }
  const critical = unsupportedCritical(payloads);
  if (critical !== undefined) {
    const reply = statelessReply(request, notify("UNSUPPORTED_CRITICAL_PAYLOAD", u8(critical)));
    return {
      kind: "refused",
      cause: "unsupported-critical-payload",
      detail: criticalDetail(critical),
      ...reply,
    };
  }
  const choice = chooseIke(config.ikeProposals, proposals, ke.group, 0);
  if (!choice.ok) {
    const { cause, detail } = choice;
    return { kind: "refused", cause, detail, ...statelessReply(request, notify("NO_PROPOSAL_CHOSEN")) };
  }
  const { group } = choice.value.suite;
  if (ke.group !== GROUPS[group].id) {
    return { kind: "retry", reason: "other-group", ...statelessReply(request, invalidKeNotify(group)) };
  }
  const accept = (atMs: number): InitOutcome => {
    const keyPair = newKeyPair(config, group);
    const secret = sharedSecret(keyPair, ke.data);
    if (!secret.ok) return { kind: "dropped", cause: secret.cause, detail: secret.detail };
    const accepted = { header, payloads, datagram, ni, choice: choice.value, keyPair, secret: secret.value };
    return { kind: "accepted", session: Responder.accept(config, accepted, atMs) };
  };
  return { kind: "acceptable", accept };
}

function statelessReply(request: InitRequest, payload: Notify): { reply: Datagram; notes: MessageNote[] } {
  const header = { ...request.header, fromInitiator: false, response: true };
  const reply = { ...request.datagram, octets: encodePlain(header, [payload]) };
  const notes = [
    noteOf("in", request.header, request.payloads, [request.datagram]),
    noteOf("out", header, [payload], [reply]),
  ];
  return { reply, notes };
}
