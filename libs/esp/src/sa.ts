/** The two halves of a child SA in tunnel mode, less the cipher, which their caller runs over whole batches. */
import { get32, get8, put32, type Family, type PacketCause, type PacketView } from "@wlancore/ip";
import { framingOf, type EspSuite, type Framing } from "@wlancore/transforms";
import { HEADER_LENGTH, NEXT_HEADER, paddedLength, payloadEnd, writeTrailer } from "./packet.ts";
import { ReplayWindow } from "./replay.ts";

const HALF = 2 ** 32;

export type OpenCause = "malformed-esp" | "replayed-esp" | "bad-esp-icv" | "dummy-esp" | PacketCause;

export type FillRandom = (buffer: Buffer, at: number, length: number) => void;

/**
 * Up to 2³⁰, so that V8 keeps the count off the heap. An extended number stops where a double stops being exact:
 * 285 years at a million packets a second.
 */
function sequencesAfter(sequence: number, esn: boolean): number {
  return Math.min((esn ? Number.MAX_SAFE_INTEGER : HALF - 1) - sequence, 2 ** 30) | 0;
}

/** The half of a sequence number that is not sent. */
export function highHalf(sequence: number): number {
  return Math.floor(sequence / HALF);
}

export class OutboundSa {
  private readonly framing: Framing;
  private readonly esn: boolean;

  /** @param sequence the last number used under these keys */
  constructor(
    private readonly spi: number,
    suite: EspSuite,
    private readonly fillRandom: FillRandom,
    private sequence = 0,
  ) {
    this.framing = framingOf(suite);
    this.esn = suite.esn;
  }

  get sequencesLeft(): number {
    return sequencesAfter(this.sequence, this.esn);
  }

  /** Where in an ESP packet the inner one starts. */
  get innerOffset(): number {
    return HEADER_LENGTH + this.framing.ivLength;
  }

  sealedLength(innerLength: number): number {
    return this.innerOffset + paddedLength(this.framing, innerLength) + this.framing.icvLength;
  }

  /**
   * Writes header, IV and trailer around the place of an inner packet, and returns the sequence number. That
   * never cycles (RFC 4303 3.3.3), so this throws if none is left.
   */
  frame(buffer: Buffer, at: number, innerLength: number, family: Family): number {
    if (this.sequencesLeft <= 0) throw new RangeError("the SA has used its last sequence number");
    const { framing } = this;
    const sequence = ++this.sequence;
    put32(buffer, at, this.spi | 0);
    put32(buffer, at + 4, sequence | 0);
    // A counter never repeats (RFC 4106 3.1), but CBC needs an IV that cannot be foreseen (RFC 3602 3).
    if (framing.aead) {
      put32(buffer, at + HEADER_LENGTH, highHalf(sequence));
      put32(buffer, at + HEADER_LENGTH + 4, sequence | 0);
    } else {
      this.fillRandom(buffer, at + HEADER_LENGTH, framing.ivLength);
    }
    const innerAt = at + this.innerOffset;
    const nextHeader = family === 4 ? NEXT_HEADER.ipv4 : NEXT_HEADER.ipv6;
    writeTrailer(buffer, innerAt + innerLength, innerAt + paddedLength(framing, innerLength), nextHeader);
    return sequence;
  }
}

/** RFC 4303 3.4: `screen`, then the cipher, and only then does `accept` move the window. */
export class InboundSa {
  readonly framing: Framing;
  private readonly esn: boolean;
  private readonly window = new ReplayWindow();

  constructor(suite: EspSuite) {
    this.framing = framingOf(suite);
    this.esn = suite.esn;
  }

  /** It grows with each authentic packet that is newer than all before, whatever that holds. */
  get highestSequence(): number {
    return this.window.highest;
  }

  get sequencesLeft(): number {
    return sequencesAfter(this.window.highest, this.esn);
  }

  sequenceOf(buffer: Buffer, at: number): number {
    const low = get32(buffer, at + 4) >>> 0;
    return this.esn ? this.window.extend(low) : low;
  }

  /** Why the packet is not worth decrypting, if it is not. */
  screen(length: number, sequence: number): OpenCause | undefined {
    if (length < HEADER_LENGTH + this.framing.ivLength + this.framing.icvLength) return "malformed-esp";
    return this.window.isFresh(sequence) ? undefined : "replayed-esp";
  }

  /** For an authentic packet. False if one earlier in its batch has used the number, or left it behind. */
  accept(sequence: number): boolean {
    const fresh = this.window.isFresh(sequence);
    if (fresh) this.window.mark(sequence);
    return fresh;
  }

  /** Points the view at what a decrypted packet carries, without any TFC padding (RFC 4303 2.7). */
  readInner(buffer: Buffer, at: number, length: number, view: PacketView): OpenCause | undefined {
    const innerAt = at + HEADER_LENGTH + this.framing.ivLength;
    const textEnd = at + length - this.framing.icvLength;
    const end = payloadEnd(buffer, innerAt, textEnd);
    if (end < 0) return "malformed-esp";
    const nextHeader = get8(buffer, textEnd - 1);
    if (nextHeader === NEXT_HEADER.none) return "dummy-esp";
    if (nextHeader !== (get8(buffer, innerAt) >> 4 === 6 ? NEXT_HEADER.ipv6 : NEXT_HEADER.ipv4))
      return "malformed-esp";
    return view.read(buffer, innerAt, end) === undefined ? undefined : "malformed-ip";
  }
}
