const WORD_BITS = 32;
const WORDS = 32;
const LAST_WORD = WORDS - 1;

/** The word that holds the highest number is only partly in use, so it does not count. */
export const REPLAY_WINDOW = (WORDS - 1) * WORD_BITS;

/** The anti-replay window of RFC 4303 3.4.3, as the ring of RFC 6479: advancing clears words and shifts nothing. */
export class ReplayWindow {
  /** Made for the first packet, since many SAs never see one. */
  private ring: Int32Array | undefined;
  private top = 0;

  /** The highest number marked so far. */
  get highest(): number {
    return this.top;
  }

  isFresh(sequence: number): boolean {
    if (sequence > this.top) return true;
    if (sequence < 1 || sequence <= this.top - REPLAY_WINDOW) return false;
    return ((this.ring?.[wordOf(sequence) & LAST_WORD] ?? 0) & bitOf(sequence)) === 0;
  }

  /** Only for a fresh number whose packet has proved authentic. */
  mark(sequence: number): void {
    const ring = (this.ring ??= new Int32Array(WORDS));
    const word = wordOf(sequence);
    const entered = Math.min(word - wordOf(this.top), WORDS);
    for (let i = 0; i < entered; i++) ring[(word - i) & LAST_WORD] = 0;
    ring[word & LAST_WORD] = (ring[word & LAST_WORD] ?? 0) | bitOf(sequence);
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
  return 1 << (sequence & (WORD_BITS - 1));
}
