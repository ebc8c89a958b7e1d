/** The most that pacing delays a packet, on each descriptor that it is read from. */
export const REST_MICROSECONDS = 250;
/** Wakings within a millisecond that start it. */
const BUSY = 4;
/** A batch of so many octets was worth waking for. */
export const LARGE_BATCH = 32 * 1024;
/** After a rest that gathered nothing, as between a request and its answer, there is none for this long. */
const BACK_OFF_MS = 4;

/**
 * Interrupt moderation. Waking for a packet costs more than carrying it, so a descriptor that is woken often for
 * little is read at short intervals instead. A quiet one is read at once, and so is one with much to give.
 */
export class Pacer {
  private resting = false;
  private sinceMs = 0;
  private wakings = 0;
  private backOffMs = -Infinity;

  /** Returns how long to rest after so many reads. `full` means that they made a large batch, or left some. */
  after(reads: number, full: boolean, nowMs: number): number {
    if (nowMs !== this.sinceMs) this.wakings = 0;
    this.sinceMs = nowMs;
    if (this.resting && reads < 2) this.backOffMs = nowMs;
    const busy = this.resting || ++this.wakings >= BUSY;
    this.resting = busy && !full && Math.abs(nowMs - this.backOffMs) >= BACK_OFF_MS;
    return this.resting ? REST_MICROSECONDS : 0;
  }
}
