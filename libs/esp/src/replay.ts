const WORD_BITS = 32;
const WORDS = 32;

/** The word that holds the highest number is only partly in use, so it does not count. */
export const REPLAY_WINDOW = (WORDS - 1) * WORD_BITS;

/** The anti-replay window of RFC 4303 3.4.3, as the ring of RFC 6479: advancing clears words and shifts nothing. */
export class ReplayWindow {
  private readonly ring = new Int32Array(WORDS);
  private top = 0;

  /** The highest number marked so far. */
  get highest(): number {
    return this.top;
  }

  isFresh(sequence: number): boolean {
    if (sequence > this.top) return true;
    if (sequence < 1 || sequence <= this.top - REPLAY_WINDOW) return false;
    return ((this.ring[wordOf(sequence) % WORDS] ?? 0) & bitOf(sequence)) === 0;
  }

  /** Only for a fresh number whose packet has proved authentic. */
  mark(sequence: number): void {
    const word = wordOf(sequence);
    const entered = Math.min(word - wordOf(this.top), WORDS);
    for (let i = 0; i < entered; i++) this.ring[(word - i) % WORDS] = 0;
    this.ring[word % WORDS] = (this.ring[word % WORDS] ?? 0) | bitOf(sequence);
    this.top = Math.max(this.top, sequence);
  }

  /** RFC 4303 A2.2: the first number from the bottom of the window on that ends in these 32 bits. */
  extend(low: number): number {
    const bottom = Math.max(0, this.top - REPLAY_WINDOW + 1);
    return bottom + ((low - bottom) >>> 0);
  }
}

function wordOf(sequence: number): number {
  return Math.floor(sequence / WORD_BITS);
}

function bitOf(sequence: number): number {
  return 1 << (sequence % WORD_BITS);
}
