// Devices that come and stay, for `loadIn`.
import { setTimeout as pause } from "node:timers/promises";
import type { Subscriber } from "../../interop/peers/index.ts";
import { Doors, type Door, type Target } from "./doors.ts";

export interface Turnout {
  attempted: number;
  admitted: number;
  /** For each that got in, when it did, from the start, and how long it had taken. */
  completions: { atMs: number; tookMs: number }[];
  failures: Record<string, number>;
  /** For what share of the time the devices were running, or waiting for a CPU. */
  busy: number;
}

let doors: Doors;

export function aim(target: Target): void {
  doors = new Doors(target);
}

async function counting(
  door: Door,
  play: (attempt: (card: Subscriber) => Promise<void>, elapsedMs: () => number) => Promise<unknown>,
): Promise<Turnout> {
  const turnout: Omit<Turnout, "admitted" | "busy"> = { attempted: 0, completions: [], failures: {} };
  const [beganMs, before] = [performance.now(), doors.admitted];
  const elapsedMs = (): number => performance.now() - beganMs;
  const loop = performance.eventLoopUtilization();
  await play(async (card) => {
    const startMs = elapsedMs();
    turnout.attempted++;
    const result = await doors[door](card);
    if (result.ok) turnout.completions.push({ atMs: elapsedMs(), tookMs: elapsedMs() - startMs });
    else turnout.failures[result.cause] = (turnout.failures[result.cause] ?? 0) + 1;
  }, elapsedMs);
  return {
    ...turnout,
    admitted: doors.admitted - before,
    busy: performance.eventLoopUtilization(loop).utilization,
  };
}

/** Closed loop: as one ends the next begins, so the core sets the rate. */
export function inTurn(door: Door, cards: Subscriber[], atOnce: number, seconds: number): Promise<Turnout> {
  const waiting = cards.values();
  return counting(door, (attempt, elapsedMs) => {
    const work = async (): Promise<void> => {
      for (const card of waiting) {
        await attempt(card);
        if (elapsedMs() > seconds * 1000) return;
      }
      throw new Error("the cards ran out");
    };
    return Promise.all(Array.from({ length: atOnce }, work));
  });
}

/** Open loop: none waits for another. With a `count` above that of the cards, each comes again in turn. */
export function atRate(
  door: Door,
  cards: Subscriber[],
  perSecond: number,
  count = cards.length,
): Promise<Turnout> {
  return counting(door, async (attempt, elapsedMs) => {
    const attempts = [];
    for (let index = 0; index < count; index++) {
      const earlyMs = (index * 1000) / perSecond - elapsedMs();
      if (earlyMs > 0) await pause(earlyMs);
      attempts.push(attempt(cards[index % cards.length]));
    }
    await Promise.all(attempts);
  });
}
