/** Deleting SAs (RFC 7296 1.4.1, TS 24.234 8.3). A Delete names its sender's inbound SPIs. */
import { u32 } from "@wlancore/bytes";
import type { ChildRemovalCause } from "../api/causes.ts";
import { hasNotify, notify } from "../codec/notify.ts";
import { findAll, type Payload } from "../codec/payloads.ts";
import { PROTOCOL } from "../codec/proposals.ts";
import { peerError } from "../negotiation/errors.ts";
import { childByInbound, drainChild, isInForce, lineageOf, withdrawChild } from "../session/children.ts";
import { because, closeAndDelete, closeQuietly, markDeleted } from "../session/lifecycle.ts";
import type { Child, Context, IkeSa } from "../session/state.ts";
import { request, respond, type Message } from "../session/transport.ts";
import { adoptRival } from "./ike-rekey.ts";
import { reportFailure } from "./rekeying.ts";

const MAX_UNKNOWN_SPIS = 16;
const MAX_SPIS_PER_REQUEST = 256;

export function requestIkeDelete(ctx: Context, sa: IkeSa): void {
  const reason = ctx.state.distrusts ? [notify("AUTHENTICATION_FAILED")] : [];
  const payloads: Payload[] = [...reason, { kind: "D", protocol: PROTOCOL.IKE, spis: [] }];
  request(ctx, sa, "INFORMATIONAL", payloads, { kind: "delete-ike" });
}

/** RFC 7296 2.21.2: AUTHENTICATION_FAILED ends an IKE SA as a Delete does. */
export function endsIkeSa(payloads: readonly Payload[]): boolean {
  const deletes = findAll(payloads, "D").some(({ protocol }) => protocol === PROTOCOL.IKE);
  return deletes || hasNotify(payloads, "AUTHENTICATION_FAILED");
}

export function onIkeDelete(ctx: Context, { sa, payloads }: Message): void {
  // Android takes any payload here for a syntax error.
  respond(ctx, sa, []);
  // RFC 7296 2.8.2: the peer has finished its own rekey, and may never answer ours.
  if (sa !== ctx.state.sa || adoptRival(ctx, sa.outstanding?.intent)) {
    return markDeleted(ctx, sa, Math.max(ctx.config.lingerMs, ...ctx.config.retransmitMs));
  }
  const { cause, detail } =
    ctx.state.role === "gateway" && hasNotify(payloads, "AUTHENTICATION_FAILED")
      ? because(
          "gateway-refused-by-device",
          "the device did not accept our certificate, our AUTH or the EAP exchange",
        )
      : because("deleted-by-peer", "the peer deleted the IKE SA");
  closeQuietly(ctx, { cause, detail, notifies: peerError(payloads, "no-ike-proposal")?.notifies });
}

export function queueDeletion({ state }: Context, { spiIn, spiOut }: Pick<Child, "spiIn" | "spiOut">): void {
  state.deletions = [...state.deletions, { spiIn, spiOut }];
  state.unsaved = true;
}

export function deleteChild(ctx: Context, child: Child, cause: ChildRemovalCause): void {
  queueDeletion(ctx, child);
  withdrawChild(ctx, child, cause);
}

/** At the end of its lifetime or volume. If no rekey has replaced it, the IKE SA ends too (RFC 7296 2.8). */
export function expireChild(ctx: Context, child: Child): void {
  const replaced = lineageOf(ctx.state, child.lineage).some((other) => other !== child && isInForce(other));
  if (replaced) deleteChild(ctx, child, "child-sa-expired");
  else closeAndDelete(ctx, because("child-sa-expired", "a child SA was not rekeyed in time"));
}

/** With any that replace them, or that they replace. */
export function deleteChildren(ctx: Context, spisIn: readonly number[]): void {
  for (const spiIn of spisIn) {
    const named = childByInbound(ctx.state, spiIn);
    const lineage = named ? lineageOf(ctx.state, named.lineage).filter(isInForce) : [];
    for (const child of lineage) deleteChild(ctx, child, "deleted");
  }
}

export function requestChildDeletes(ctx: Context): void {
  const spisIn = ctx.state.deletions.slice(0, MAX_SPIS_PER_REQUEST).map(({ spiIn }) => spiIn);
  const payload: Payload = { kind: "D", protocol: PROTOCOL.ESP, spis: spisIn };
  request(ctx, ctx.state.sa, "INFORMATIONAL", [payload], { kind: "delete-children", spisIn });
}

export function onChildDeletesAnswered(ctx: Context, { payloads }: Message, spisIn: readonly number[]): void {
  const { state } = ctx;
  state.deletions = state.deletions.filter(({ spiIn }) => !spisIn.includes(spiIn));
  for (const child of state.children) if (spisIn.includes(child.spiIn)) drainChild(ctx, child);
  const error = peerError(payloads, "no-esp-proposal");
  if (error) reportFailure(ctx, "delete-children", error);
}

/** Names our half of each pair, unless our own Delete does, and each unknown SPI in an INVALID_SPI. */
export function answerChildDeletes(ctx: Context, payloads: readonly Payload[]): Payload[] {
  const { state } = ctx;
  const named = new Set(
    findAll(payloads, "D").flatMap(({ protocol, spis }) => (protocol === PROTOCOL.ESP ? spis : [])),
  );
  const known = new Set([...state.children, ...state.deletions].map(({ spiOut }) => spiOut));
  const unknown = [...named].filter((spi) => !known.has(spi)).slice(0, MAX_UNKNOWN_SPIS);
  const deleted = state.children.filter((child) => named.has(child.spiOut) && isInForce(child));
  for (const child of deleted) {
    withdrawChild(ctx, child, "deleted-by-peer");
    drainChild(ctx, child);
  }
  const ours = state.sa.outstanding?.intent;
  if (ours?.kind === "create-child")
    ours.overtaken = [...ours.overtaken, ...unknown].slice(-MAX_UNKNOWN_SPIS);
  const spis = deleted.map(({ spiIn }) => spiIn);
  return [
    ...(spis.length > 0 ? [{ kind: "D", protocol: PROTOCOL.ESP, spis } as const] : []),
    ...unknown.map((spi) => notify("INVALID_SPI", u32(spi))),
  ];
}
