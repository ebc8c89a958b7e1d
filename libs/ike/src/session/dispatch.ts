/** Hands each message that is not part of the handshake to its concern. */
import { u8 } from "@wlancore/bytes";
import { hasNotify, notify } from "../codec/notify.ts";
import { find } from "../codec/payloads.ts";
import { PROTOCOL } from "../codec/proposals.ts";
import { onChildRequest, onChildResponse } from "../exchanges/child.ts";
import { answerChildDeletes, endsIkeSa, onChildDeletesAnswered, onIkeDelete } from "../exchanges/delete.ts";
import { onIkeRekeyRequest, onIkeRekeyResponse } from "../exchanges/ike-rekey.ts";
import { answerMobike, onMoveResponse } from "../exchanges/mobike.ts";
import { criticalDetail, peerError } from "../negotiation/errors.ts";
import { because, closeAndDelete, closeQuietly, markDeleted, type Closure } from "./lifecycle.ts";
import type { Context, IkeSa, Intent } from "./state.ts";
import { respond, type Message } from "./transport.ts";

export function dispatchRequest(ctx: Context, message: Message): void {
  const { sa, header, payloads } = message;
  const { phase } = ctx.state;
  if (!isLivenessCheck(message)) ctx.state.unsaved = true;
  if (header.exchange === "INFORMATIONAL" && endsIkeSa(payloads)) return onIkeDelete(ctx, message);
  if (phase === "closed" && header.exchange === "IKE_AUTH") {
    respond(ctx, sa, [notify("AUTHENTICATION_FAILED")]);
    return;
  }
  if (phase === "handshake" || header.exchange === "IKE_AUTH") {
    return rejectSyntax(ctx, sa, `the ${header.exchange} request is out of place`);
  }
  if (header.exchange === "INFORMATIONAL") {
    const deletes = phase === "established" ? answerChildDeletes(ctx, payloads) : [];
    respond(ctx, sa, [...deletes, ...answerMobike(ctx, message)]);
  } else if (phase === "closed" || sa !== ctx.state.sa) {
    respond(ctx, sa, [notify("TEMPORARY_FAILURE")]);
  } else {
    dispatchCreation(ctx, message);
  }
}

/** It changes nothing, whether it is empty or carries NAT detection or a COOKIE2. */
function isLivenessCheck({ header, payloads }: Message): boolean {
  const acts = find(payloads, "D") !== undefined || hasNotify(payloads, "UPDATE_SA_ADDRESSES");
  return header.exchange === "INFORMATIONAL" && !acts && !endsIkeSa(payloads);
}

function dispatchCreation(ctx: Context, message: Message): void {
  const proposals = find(message.payloads, "SA");
  const nonce = find(message.payloads, "Nonce")?.data;
  if (!proposals || !nonce)
    return rejectSyntax(ctx, message.sa, "CREATE_CHILD_SA needs an SA payload and a nonce");
  const answer = proposals.proposals[0]?.protocol === PROTOCOL.IKE ? onIkeRekeyRequest : onChildRequest;
  answer(ctx, { ...message, proposals, ni: nonce });
}

export function dispatchResponse(ctx: Context, message: Message, intent: Intent): void {
  // A successor can ask again for the answer to a liveness check.
  if (intent.kind !== "liveness") ctx.state.unsaved = true;
  if (intent.kind === "delete-ike") return markDeleted(ctx, message.sa, 0);
  // RFC 7296 2.21.3: the peer has given up the IKE SA.
  if (message.sa === ctx.state.sa && hasNotify(message.payloads, "INVALID_SYNTAX")) {
    const { notifies } = peerError(message.payloads, "no-ike-proposal") ?? {};
    const detail = `the peer answered our ${message.header.exchange} request with INVALID_SYNTAX`;
    closeAndDelete(ctx, { ...because("malformed-ike-message", detail), notifies });
  }
  // Even a closed session must learn of a new IKE SA, to delete it.
  if (intent.kind === "rekey-ike") return onIkeRekeyResponse(ctx, message, intent);
  if (ctx.state.phase !== "established") return;
  if (intent.kind === "create-child") onChildResponse(ctx, message, intent);
  if (intent.kind === "delete-children") onChildDeletesAnswered(ctx, message, intent.spisIn);
  if (intent.kind === "move") onMoveResponse(ctx, message, intent);
}

/** Fatal to the IKE SA at both ends (RFC 7296 2.21.3). */
export function rejectSyntax(ctx: Context, sa: IkeSa, detail: string): void {
  respond(ctx, sa, [notify("INVALID_SYNTAX")]);
  closeFatally(ctx, because("malformed-ike-message", detail));
}

/** RFC 7296 2.5. The IKE SA lives on, if there is one yet. */
export function rejectCritical(ctx: Context, sa: IkeSa, type: number): void {
  respond(ctx, sa, [notify("UNSUPPORTED_CRITICAL_PAYLOAD", u8(type))]);
  if (ctx.state.phase === "handshake")
    closeQuietly(ctx, because("unsupported-critical-payload", criticalDetail(type)));
}

/** Not every peer gives up the IKE SA on INVALID_SYNTAX, so one that is established gets a Delete too. */
export function closeFatally(ctx: Context, closure: Closure): void {
  if (ctx.state.phase === "handshake") closeQuietly(ctx, closure);
  else closeAndDelete(ctx, closure);
}
