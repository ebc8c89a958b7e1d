import { Pace } from "./pace.ts";
import { Refusal } from "./refusal.ts";

/** Enough for aaa and the HSS to share commits, and few enough for each to be answered well inside its deadline. */
const AT_ONCE = 64;
/** One that takes longer while others are quick waits for a slow HSS or PGW, which must delay no other device. */
const TURN_MS = 1000;
/** A device that has waited this long would give up before its attach is done. */
const PATIENCE_MS = 8000;
const MAX_NEWCOMERS = 1000;

interface Waiter {
  sinceMs: number;
  resolve: () => void;
  reject: (refusal: Refusal) => void;
}

/** Bounds the steps of authentications that the core works on at once. Those under way go before new ones. */
export class Turns {
  private readonly underWay: Waiter[] = [];
  private readonly newcomers: Waiter[] = [];
  private readonly pace = new Pace();
  private open = 0;
  /** A quick step earns one, and a slow one spends it to give its turn away. If all are slow, more would not help. */
  private credit = AT_ONCE;

  /** @param firstServed of the newcomers. Where not all can be served, the newest has the most patience left. */
  constructor(private readonly firstServed: "oldest" | "newest") {}

  get waiting(): number {
    return this.underWay.length + this.newcomers.length;
  }

  async take<T>(newcomer: boolean, work: () => Promise<T>): Promise<T> {
    if (this.open < AT_ONCE) this.open++;
    else
      await new Promise<void>((resolve, reject) => {
        (newcomer ? this.newcomers : this.underWay).push({ sinceMs: Date.now(), resolve, reject });
        if (this.newcomers.length > MAX_NEWCOMERS)
          this.shedOldest(`${MAX_NEWCOMERS} newer ones wait for a turn`);
      });
    const turn = { slow: false, held: true };
    const lapse = setTimeout(() => {
      turn.slow = true;
      if (this.credit === 0) return;
      this.credit--;
      turn.held = false;
      this.passOn();
    }, TURN_MS);
    try {
      await this.pace.beat(newcomer ? "first" : "later");
      return await work();
    } finally {
      clearTimeout(lapse);
      if (!turn.slow) this.credit = Math.min(this.credit + 1, AT_ONCE);
      if (turn.held) this.passOn();
    }
  }

  private passOn(): void {
    while (Date.now() - (this.newcomers[0]?.sinceMs ?? Infinity) > PATIENCE_MS)
      this.shedOldest(`it waited ${PATIENCE_MS / 1000} s for its turn`);
    const next =
      this.underWay.shift() ??
      (this.firstServed === "oldest" ? this.newcomers.shift() : this.newcomers.pop());
    if (next) next.resolve();
    else this.open--;
  }

  private shedOldest(why: string): void {
    this.newcomers.shift()?.reject(new Refusal("overloaded", `the authentication did not begin: ${why}`));
  }
}
