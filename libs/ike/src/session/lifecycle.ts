/** How a session is established and closed, and how it gains and loses IKE SAs. */
import type { CloseCause } from "../api/causes.ts";
import type { TunnelConfiguration, TunnelOutput } from "../api/common.ts";
import { removeChild } from "./children.ts";
import { allSas, keysOf, lifetimeFromNow, localSpi, type Context, type IkeSa } from "./state.ts";

/** Beyond this many IKE SAs beside the current one, the oldest is forgotten. */
const MAX_OTHER_SAS = 4;

export type Closure = Omit<Extract<TunnelOutput, { kind: "closed" }>, "kind" | "notifies"> &
  Partial<Pick<Extract<TunnelOutput, { kind: "closed" }>, "notifies">>;

/** A closure for a reason of the library's own. */
export function because(cause: CloseCause, detail: string): Closure {
  return { cause, detail };
}

export function establish(ctx: Context, configuration: TunnelConfiguration): void {
  const { state } = ctx;
  state.phase = "established";
  state.unsaved = true;
  Object.assign(state, lifetimeFromNow(ctx, ctx.config.ikeLifetime));
  ctx.emit({ kind: "established", suite: keysOf(state.sa).suite, configuration, mobike: state.mobike });
}

/** For an IKE SA that the peer still holds: it gets a Delete, once any request of ours is answered. */
export function closeAndDelete(ctx: Context, closure: Closure, delayMs = 0): void {
  if (announceClosure(ctx, closure)) ctx.state.sa.deleteAtMs = ctx.nowMs + delayMs;
}

/** For an IKE SA that the peer has given up, or never will hear of again. */
export function closeQuietly(ctx: Context, closure: Closure, lingerMs = ctx.config.lingerMs): void {
  announceClosure(ctx, closure);
  for (const sa of allSas(ctx.state)) markDeleted(ctx, sa, lingerMs);
}

function announceClosure(
  ctx: Context,
  { cause, detail, notifies = [], backoffMs, redirect }: Closure,
): boolean {
  const { state } = ctx;
  if (state.phase === "closed") return false;
  state.phase = "closed";
  for (const child of state.children) removeChild(ctx, child, "ike-sa-closed");
  ctx.emit({ kind: "closed", cause, detail, notifies, backoffMs, redirect });
  return true;
}

export function markDeleted(ctx: Context, sa: IkeSa, lingerMs: number): void {
  sa.outstanding = undefined;
  sa.deleteAtMs = undefined;
  sa.forgetAtMs = ctx.nowMs + (sa.lastResponse ? lingerMs : 0);
}

export function addSa(ctx: Context, sa: IkeSa): void {
  const [oldest, ...younger] = ctx.state.otherSas;
  if (oldest && younger.length + 1 >= MAX_OTHER_SAS) forgetSa(ctx, oldest);
  ctx.state.otherSas = [...ctx.state.otherSas, sa];
  ctx.emit({ kind: "spi-added", spi: localSpi(sa) });
}

/** To forget the current IKE SA is the end of the session. */
export function forgetSa(ctx: Context, sa: IkeSa): void {
  const { state } = ctx;
  const gone = sa === state.sa ? allSas(state) : [sa];
  state.otherSas = state.otherSas.filter((other) => !gone.includes(other));
  for (const each of gone) ctx.emit({ kind: "spi-removed", spi: localSpi(each) });
  if (sa !== state.sa) return;
  state.phase = "finished";
  ctx.emit({ kind: "finished" });
}
