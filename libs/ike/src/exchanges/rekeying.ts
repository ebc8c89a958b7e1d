/** What the CREATE_CHILD_SA exchanges for child SAs and for IKE SAs have in common. */
import type { Failure } from "@wlancore/bytes";
import type { ReceivedNotify, RequestCause } from "../api/causes.ts";
import type { RequestKind } from "../api/common.ts";
import { notify, type Notify } from "../codec/notify.ts";
import { own } from "../codec/own.ts";
import type { Payload, PayloadOf } from "../codec/payloads.ts";
import type { Nonces } from "../crypto/keys.ts";
import { closeAndDelete } from "../session/lifecycle.ts";
import { jittered, type Context, type Rival } from "../session/state.ts";
import type { Message } from "../session/transport.ts";

export type RequestFailure = Failure<RequestCause> & { readonly notifies?: readonly ReceivedNotify[] };

export interface CreationRequest extends Message {
  readonly proposals: PayloadOf<"SA">;
  readonly ni: Buffer;
}

/** After this many TEMPORARY_FAILUREs in a row, it is no longer a passing collision. */
export const MAX_COLLISIONS = 8;

export function reportFailure(ctx: Context, request: RequestKind, failure: RequestFailure): void {
  const { cause, detail, notifies = [] } = failure;
  ctx.emit({ kind: "request-failed", request, cause, detail, notifies });
}

/** When to try again. A collision is routine: it is tried again soon, and not reported (RFC 7296 2.25). */
export function planRetry(
  ctx: Context,
  request: RequestKind,
  failure: RequestFailure,
): { dueMs: number; routine: boolean } {
  const routine = failure.cause === "exchange-collision" && ++ctx.state.collisions <= MAX_COLLISIONS;
  if (!routine) reportFailure(ctx, request, failure);
  return { dueMs: routine ? jittered(ctx, 500, 3000) : jittered(ctx, 30_000, 60_000), routine };
}

export function lowestNonce({ ni, nr }: Nonces): Buffer {
  return own(ni.compare(nr) < 0 ? ni : nr);
}

/** RFC 7296 2.8.1: of two SAs, the one with the lowest of the four nonces is deleted by its maker. */
export function losesTo(rival: Rival<unknown> | undefined, ours: Nonces): boolean {
  return rival !== undefined && lowestNonce(ours).compare(rival.lowestNonce) < 0;
}

export function refuse(ctx: Context, error: Notify, { cause, detail }: RequestFailure): Payload[] {
  ctx.emit({ kind: "child-refused", cause, detail });
  return [error];
}

/** RFC 6989 2.5: a peer that sends an invalid Diffie-Hellman value loses its IKE SA. */
export function refuseKeyExchange(ctx: Context, failure: Failure<"invalid-ke-value">): Payload[] {
  closeAndDelete(ctx, failure);
  return [notify("INVALID_SYNTAX")];
}
