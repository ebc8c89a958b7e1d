/** All that a session does of its own accord, worked out from its state, so that no queue can go stale. */
import { formatEndpoint } from "@wlancore/ip";
import { childRequests, childTimers } from "../exchanges/child.ts";
import { requestChildDeletes, requestIkeDelete } from "../exchanges/delete.ts";
import { requestIkeRekey } from "../exchanges/ike-rekey.ts";
import { abandonMove, requestMove } from "../exchanges/mobike.ts";
import { because, closeAndDelete, closeQuietly, forgetSa, markDeleted } from "./lifecycle.ts";
import { allSas, type Chore, type Context, type IkeSa, type Outstanding } from "./state.ts";
import { request, transmit } from "./transport.ts";

/** The most urgent first. Each chore, when run, takes itself off the agenda or moves itself on. */
export function* agenda(ctx: Context): Iterable<Chore> {
  const { state } = ctx;
  for (const sa of allSas(state)) {
    yield choreOf(ctx, sa);
    // RFC 7383 2.6.
    if (sa.partialRequest) yield [sa.partialRequest.discardAtMs, () => (sa.partialRequest = undefined)];
  }
  if (state.phase === "handshake") {
    const detail = `IKE_AUTH was not over within ${ctx.config.handshakeTimeoutMs} ms`;
    yield [state.expireAtMs, () => closeQuietly(ctx, because("handshake-timeout", detail), 0)];
  }
  if (state.phase !== "established") return;
  yield [
    state.expireAtMs,
    () => closeAndDelete(ctx, because("ike-sa-expired", "the IKE SA was not rekeyed in time")),
  ];
  yield* childTimers(ctx);
  if (state.sa.outstanding) return;
  if (state.moving) yield [ctx.nowMs, () => requestMove(ctx)];
  if (state.deletions.length > 0) yield [ctx.nowMs, () => requestChildDeletes(ctx)];
  yield [state.rekeyAtMs, () => requestIkeRekey(ctx)];
  yield* childRequests(ctx);
  const checkAtMs = state.candidate ? ctx.nowMs : state.livenessAtMs;
  yield [checkAtMs, () => request(ctx, state.sa, "INFORMATIONAL", [], { kind: "liveness" })];
}

function choreOf(ctx: Context, sa: IkeSa): Chore {
  const { outstanding } = sa;
  if (sa.forgetAtMs !== undefined) return [sa.forgetAtMs, () => forgetSa(ctx, sa)];
  if (outstanding) return [outstanding.dueMs, () => retransmit(ctx, sa, outstanding)];
  return [sa.deleteAtMs, () => requestIkeDelete(ctx, sa)];
}

function retransmit(ctx: Context, sa: IkeSa, outstanding: Outstanding): void {
  if (transmit(ctx, outstanding)) return;
  if (sa !== ctx.state.sa) return markDeleted(ctx, sa, 0);
  if (abandonMove(ctx)) return;
  const peer = formatEndpoint(ctx.state.ike.path.remote);
  const detail = `${peer} did not answer ${outstanding.exchange} in ${ctx.config.retransmitMs.length} tries`;
  closeQuietly(ctx, because("peer-unreachable", detail), 0);
}
