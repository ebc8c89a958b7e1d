const WINDOW_MS = 1000;

/** Lets so many events pass in a second, and those with one key only once. */
export class Throttle {
  private readonly passed = new Set<number | symbol>();
  private startMs = -Infinity;

  constructor(private readonly perSecond: number) {}

  allows(nowMs: number, key: number | symbol = Symbol()): boolean {
    if (hasElapsed(this.startMs, nowMs)) {
      this.passed.clear();
      this.startMs = nowMs;
    }
    if (this.passed.size >= this.perSecond || this.passed.has(key)) return false;
    this.passed.add(key);
    return true;
  }
}

/** Whether a second lies between the two, even if the clock was set back. */
export function hasElapsed(sinceMs: number, nowMs: number): boolean {
  return Math.abs(nowMs - sinceMs) >= WINDOW_MS;
}
