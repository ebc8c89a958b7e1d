/** Rekeying the IKE SA (RFC 7296 1.3.2, 2.8.2, 2.18 and 2.25.2). The child SAs belong to the session, and stay. */
import { fail, ok, type Result } from "@wlancore/bytes";
import { GROUPS, sharedSecret, type Group, type IkeProposal } from "@wlancore/transforms";
import type { RequestCause } from "../api/causes.ts";
import { spiOctets } from "../codec/header.ts";
import { invalidKeNotify, readWantedGroup } from "../codec/notify-data.ts";
import { notify } from "../codec/notify.ts";
import { find, type Payload } from "../codec/payloads.ts";
import { deriveIkeKeys, NONCE_LENGTH, rekeySeed } from "../crypto/keys.ts";
import { peerError } from "../negotiation/errors.ts";
import { finishKeyExchange, kePayload, newKeyPair } from "../negotiation/key-exchange.ts";
import { accept, chooseIke, isSingleSuite, offer, offersGroup } from "../negotiation/suites.ts";
import { addSa, because, closeAndDelete, closeQuietly } from "../session/lifecycle.ts";
import { endOfPatience, keysOf, lifetimeFromNow, localSpi, newIkeSa } from "../session/state.ts";
import type { Context, IkeRekeyIntent, IkeSa, Intent } from "../session/state.ts";
import { request, respond, type Message } from "../session/transport.ts";
import {
  losesTo,
  lowestNonce,
  planRetry,
  refuse,
  refuseKeyExchange,
  type CreationRequest,
  type RequestFailure,
} from "./rekeying.ts";

const SPI_LENGTH = 8;

/**
 * The transforms in use come first, if they are still configured. Peers differ on which PRF expands SKEYSEED
 * when a rekey changes it: RFC 7296 2.18 says the new one, and strongSwan takes the old.
 */
function rekeyProposals({ config, state }: Context): IkeProposal[] {
  const { encryption, integrity, prf } = keysOf(state.sa).suite;
  const inUse = { encryption: [encryption], integrity: integrity ? [integrity] : [], prf: [prf] };
  const source = config.ikeProposals.find(
    (it) =>
      it.encryption.includes(encryption) &&
      it.prf.includes(prf) &&
      inUse.integrity.every((name) => it.integrity.includes(name)),
  );
  return [...(source ? [{ ...source, ...inUse }] : []), ...config.ikeProposals];
}

export function requestIkeRekey(ctx: Context, wantedGroup?: Group): void {
  const { config, state } = ctx;
  const keyPair = newKeyPair(config, wantedGroup ?? keysOf(state.sa).suite.group);
  const spi = config.newIkeSpi();
  const ni = config.random(NONCE_LENGTH);
  const payloads: Payload[] = [
    offer(rekeyProposals(ctx), spiOctets(spi)),
    { kind: "Nonce", data: ni },
    kePayload(keyPair),
  ];
  const intent = { spi, ni, keyPair, regrouped: wantedGroup !== undefined, rival: undefined };
  request(ctx, state.sa, "CREATE_CHILD_SA", payloads, { kind: "rekey-ike", ...intent });
}

export function onIkeRekeyResponse(ctx: Context, message: Message, intent: IkeRekeyIntent): void {
  const made = peerError(message.payloads, "no-ike-proposal") ?? readNewSa(ctx, message, intent);
  if (!made.ok) {
    const adopted = adoptRival(ctx, intent);
    // RFC 6989 2.5.
    if (made.cause === "invalid-ke-value") closeAndDelete(ctx, made);
    else if (!adopted && ctx.state.phase === "established") retry(ctx, message, intent, made);
    return;
  }
  const { sa, nr } = made.value;
  sa.restored = message.replayable;
  ctx.state.collisions = 0;
  addSa(ctx, sa);
  if (losesTo(intent.rival, { ni: intent.ni, nr }) && adoptRival(ctx, intent)) sa.deleteAtMs = ctx.nowMs;
  else adopt(ctx, sa, ctx.nowMs);
}

function retry(ctx: Context, { payloads }: Message, intent: IkeRekeyIntent, failure: RequestFailure): void {
  const group = readWantedGroup(payloads);
  if (group && !intent.regrouped && offersGroup(ctx.config.ikeProposals, group)) requestIkeRekey(ctx, group);
  else ctx.state.rekeyAtMs = planRetry(ctx, "rekey-ike", failure).dueMs;
}

function readNewSa(
  ctx: Context,
  { sa, payloads }: Message,
  { spi, ni, keyPair }: IkeRekeyIntent,
): Result<{ sa: IkeSa; nr: Buffer }, RequestCause> {
  const [proposals, ke, nr] = [find(payloads, "SA"), find(payloads, "KE"), find(payloads, "Nonce")?.data];
  if (!proposals || !ke || !nr || !isSingleSuite(proposals)) {
    return fail(
      "malformed-ike-message",
      "the response to an IKE rekey needs one suite, a nonce and a KE payload",
    );
  }
  const choice = chooseIke(ctx.config.ikeProposals, proposals, ke.group, SPI_LENGTH);
  if (!choice.ok) return choice;
  const secret = finishKeyExchange(keyPair, choice.value.group, ke);
  if (!secret.ok) return secret;
  const inputs = { ni, nr, spiI: spi, spiR: choice.value.proposal.spi.toString("hex") };
  const keys = deriveIkeKeys(choice.value.suite, rekeySeed(keysOf(sa), inputs, secret.value), inputs);
  return ok({ sa: newIkeSa(inputs.spiI, inputs.spiR, true, keys), nr });
}

export function onIkeRekeyRequest(ctx: Context, message: CreationRequest): void {
  respond(ctx, message.sa, answerIkeRekey(ctx, message));
}

function answerIkeRekey(ctx: Context, { sa, payloads, proposals, ni }: CreationRequest): Payload[] {
  const { config } = ctx;
  const ours = sa.outstanding?.intent;
  const mayCross = !ours || ours.kind === "liveness" || (ours.kind === "rekey-ike" && !ours.rival);
  if (!mayCross) return [notify("TEMPORARY_FAILURE")];
  const ke = find(payloads, "KE");
  const choice = chooseIke(rekeyProposals(ctx), proposals, ke?.group ?? 0, SPI_LENGTH);
  if (!choice.ok) return refuse(ctx, notify("NO_PROPOSAL_CHOSEN"), choice);
  const { suite, proposal } = choice.value;
  if (ke?.group !== GROUPS[suite.group].id) return [invalidKeNotify(suite.group)];
  const keyPair = newKeyPair(config, suite.group);
  const secret = sharedSecret(keyPair, ke.data);
  if (!secret.ok) return refuseKeyExchange(ctx, secret);

  const inputs = {
    ni,
    nr: config.random(NONCE_LENGTH),
    spiI: proposal.spi.toString("hex"),
    spiR: config.newIkeSpi(),
  };
  const keys = deriveIkeKeys(suite, rekeySeed(keysOf(sa), inputs, secret.value), inputs);
  const next = newIkeSa(inputs.spiI, inputs.spiR, false, keys);
  addSa(ctx, next);
  if (ours?.kind === "rekey-ike") {
    ours.rival = { spi: inputs.spiR, lowestNonce: lowestNonce(inputs) };
    next.deleteAtMs = endOfPatience(ctx);
  } else {
    adopt(ctx, next, endOfPatience(ctx));
  }
  return [
    accept(choice.value, spiOctets(inputs.spiR)),
    { kind: "Nonce", data: inputs.nr },
    kePayload(keyPair),
  ];
}

/** Gives up a rekey of ours for the peer's, if the peer made one. */
export function adoptRival(ctx: Context, intent: Intent | undefined): boolean {
  const spi = intent?.kind === "rekey-ike" ? intent.rival?.spi : undefined;
  const rival = ctx.state.otherSas.find((sa) => localSpi(sa) === spi);
  if (!rival) return false;
  adopt(ctx, rival, endOfPatience(ctx));
  if (rival.forgetAtMs !== undefined)
    closeQuietly(ctx, because("deleted-by-peer", "the peer deleted the new IKE SA"));
  return true;
}

/** Makes `next` the current IKE SA. If the session has closed meanwhile, it is `next` that must be deleted. */
function adopt(ctx: Context, next: IkeSa, deleteOldAtMs: number): void {
  const { state } = ctx;
  state.sa.deleteAtMs = deleteOldAtMs;
  state.otherSas = [...state.otherSas.filter((sa) => sa !== next), state.sa];
  state.sa = next;
  next.deleteAtMs = state.phase === "closed" ? ctx.nowMs : undefined;
  if (state.phase === "closed") return;
  Object.assign(state, lifetimeFromNow(ctx, ctx.config.ikeLifetime));
  ctx.emit({ kind: "ike-rekeyed", spiI: next.spiI, spiR: next.spiR, suite: keysOf(next).suite });
}
