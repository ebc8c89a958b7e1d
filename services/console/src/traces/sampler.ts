import { lapsingCache } from "@wlancore/platform";

const MAX_WAITING_ITEMS = 200_000;
const MAX_DECISIONS = 100_000;
const MAX_PER_TRACE = 1000;
/** The longest that a flow lasts: a gateway's handshake timeout, and some. */
const WAIT_MS = 90_000;
/** How long after a flow its late parts are still taken. */
export const LATE_MS = 300_000;

/**
 * Tail sampling. A trace's parts wait here until its flow has ended, since only then is it known whether it
 * failed and whose it was. What comes after that follows the decision.
 */
export class Sampler<Item> {
  private readonly waiting = lapsingCache<string, Item[]>({
    maxSize: MAX_WAITING_ITEMS,
    sizeCalculation: (items) => items.length,
    ttl: WAIT_MS,
  });
  /** How many more items each decided trace may have. */
  private readonly room = lapsingCache<string, number>({ max: MAX_DECISIONS, ttl: LATE_MS });
  private tokens: number;
  private filledMs = 0;

  /** @param perSecond how many ordinary traces to keep; ten seconds' worth may come at once */
  constructor(private readonly perSecond: number) {
    this.tokens = perSecond * 10;
  }

  /** Gives what is to be stored now. */
  add(traceId: string, items: Item[]): Item[] {
    const room = this.room.get(traceId);
    if (room === undefined) {
      this.waiting.set(traceId, [...(this.waiting.get(traceId) ?? []), ...items].slice(0, MAX_PER_TRACE));
      return [];
    }
    this.room.set(traceId, Math.max(room - items.length, 0));
    return items.slice(0, room);
  }

  /** The flow has ended. Gives what has waited if the trace is kept, and nothing if it is not. */
  decide(traceId: string, important: boolean, nowMs: number): Item[] | undefined {
    this.tokens = Math.min(
      this.tokens + ((nowMs - this.filledMs) / 1000) * this.perSecond,
      this.perSecond * 10,
    );
    this.filledMs = nowMs;
    const keep = important || this.tokens >= 1;
    if (keep && !important) this.tokens--;
    const items = this.waiting.get(traceId) ?? [];
    this.waiting.delete(traceId);
    this.room.set(traceId, keep ? MAX_PER_TRACE - items.length : 0);
    return keep ? items : undefined;
  }
}
