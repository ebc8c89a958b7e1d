import { setTimeout as pause } from "node:timers/promises";

/** Ends early, and quietly, at the signal. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return pause(Math.max(0, ms), undefined, { signal }).catch(() => undefined);
}

/** Waits for the work, but no longer than this. */
export async function atMost(ms: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, ms)))]);
  clearTimeout(timer);
}

const AT_ONCE = 64;
const SLOW_MS = 2500;
const SLOW_IN_A_ROW = 128;
const HURRIED_MS = 20;

/**
 * Works through the items a few at a time, so that no socket overflows. Once the other end has plainly stopped
 * answering it waits little between them, or a dead gateway would hold a large run for an hour.
 */
export async function inTurns<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
  const queue = items.values();
  const unfinished: Promise<void>[] = [];
  let slowInARow = 0;
  const lane = async (): Promise<void> => {
    for (const item of queue) {
      const startMs = performance.now();
      const done = work(item).then(() => {
        slowInARow = performance.now() - startMs > SLOW_MS ? slowInARow + 1 : 0;
      });
      if (slowInARow >= SLOW_IN_A_ROW) unfinished.push(done);
      await (slowInARow >= SLOW_IN_A_ROW ? atMost(HURRIED_MS, done) : done);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
  await Promise.all(unfinished);
}
