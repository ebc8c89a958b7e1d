const MAX_WAITING = 4096;
const MAX_PER_SOURCE = 1024;
/** A device that has waited this long would give up before its attach is done. */
const PATIENCE_MS = 8000;

export interface Handshake {
  /** The initiator's SPI and endpoint. */
  readonly key: string;
  readonly source: string;
  readonly sinceMs: number;
}

/**
 * Sources take turns, so that a busy one delays only itself. Of a source the newest goes first: when not all can be
 * served, that is the one whose device will wait longest for the rest.
 */
export class WaitingRoom<Waiter extends Handshake> {
  /** Both oldest first. */
  private readonly all = new Map<string, Waiter>();
  private readonly bySource = new Map<string, Waiter[]>();

  constructor(private readonly shed: (waiter: Waiter) => void) {}

  get size(): number {
    return this.all.size;
  }

  has(key: string): boolean {
    return this.all.has(key);
  }

  isFullFor(source: string): boolean {
    return (this.bySource.get(source)?.length ?? 0) >= MAX_PER_SOURCE;
  }

  /** @param waiter one that is not here yet */
  add(waiter: Waiter): void {
    const queue = this.bySource.get(waiter.source) ?? [];
    queue.push(waiter);
    this.bySource.set(waiter.source, queue);
    this.all.set(waiter.key, waiter);
    const [oldest = waiter] = this.all.values();
    if (queue.length > MAX_PER_SOURCE) this.shedOldestOf(waiter.source);
    else if (this.all.size > MAX_WAITING) this.shedOldestOf(oldest.source);
  }

  next(mayGo: (source: string) => boolean): Waiter | undefined {
    for (const [source, queue] of this.bySource) {
      const waiter = mayGo(source) ? queue.pop() : undefined;
      if (!waiter) continue;
      this.all.delete(waiter.key);
      this.bySource.delete(source);
      if (queue.length > 0) this.bySource.set(source, queue);
      return waiter;
    }
    return undefined;
  }

  expire(nowMs: number): void {
    for (const { source, sinceMs } of this.all.values()) {
      if (nowMs - sinceMs <= PATIENCE_MS) return;
      this.shedOldestOf(source);
    }
  }

  private shedOldestOf(source: string): void {
    const queue = this.bySource.get(source) ?? [];
    const waiter = queue.shift();
    if (queue.length === 0) this.bySource.delete(source);
    if (!waiter) return;
    this.all.delete(waiter.key);
    this.shed(waiter);
  }
}
