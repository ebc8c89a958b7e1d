// Devices that were in before the trouble began, and go about their business, for `loadIn`.
import { setTimeout as pause } from "node:timers/promises";
import type { Result } from "@wlancore/bytes";
import { checked } from "@wlancore/platform/config";
import type { Tunnel, WlanSession } from "@wlancore/ue";
import type { Subscriber } from "../../interop/peers/index.ts";
import { Doors, type Target } from "./doors.ts";

const LIVENESS_MS = 3000;

/** By kind, how long each that succeeded took, and how many failed. */
export type Business = Record<string, { tookMs: number[]; failed: number }>;

const [busy, idle, sessions] = [[] as Tunnel[], [] as Tunnel[], [] as WlanSession[]];
let stopper = new AbortController();

/** Half of the tunnels stay idle, since only those check for liveness. */
export async function moveIn(target: Target, cards: Subscriber[]): Promise<void> {
  const doors = new Doors(target);
  for (const [index, card] of cards.entries()) {
    (index % 2 ? idle : busy).push(checked(await doors.tunnel(card, LIVENESS_MS)));
    sessions.push(checked(await doors.radius(card)));
    checked(await sessions[index].startAccounting());
  }
}

export const stop = (): void => stopper.abort();

/** Until `stop`, for ten minutes at most. */
export async function live(host: string): Promise<{ business: Business; tunnels: number; lost: number }> {
  const { signal } = (stopper = new AbortController());
  const limit = setTimeout(stop, 600_000);
  const business: Business = {};
  async function inRounds<T>(
    kind: string,
    gapMs: number,
    all: T[],
    act: (one: T) => Promise<Result<unknown>>,
  ) {
    const record = (business[kind] = { tookMs: [] as number[], failed: 0 });
    for (let turn = 0; !signal.aborted; turn++) {
      const beganMs = performance.now();
      if ((await act(all[turn % all.length])).ok) record.tookMs.push(performance.now() - beganMs);
      else record.failed++;
      await pause(gapMs);
    }
  }
  await Promise.all([
    inRounds("pings", 50, busy, (tunnel) => tunnel.ping(host, { count: 1 })),
    inRounds("child SA rekeys", 1000, busy, (tunnel) => tunnel.rekeyChildSa()),
    inRounds("IKE SA rekeys", 1000, busy, (tunnel) => tunnel.rekeyIkeSa()),
    inRounds("accounting updates", 1000, sessions, (session) => session.updateAccounting()),
  ]);
  clearTimeout(limit);
  const tunnels = [...busy, ...idle];
  return { business, tunnels: tunnels.length, lost: tunnels.filter(({ isOpen }) => !isOpen).length };
}
