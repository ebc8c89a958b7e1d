import { fail, ok, type Random, type Result } from "@wlancore/bytes";
import { readPacket, type IpPacket, type PacketCause } from "@wlancore/ip";
import { createProtection, type EspKeys, type EspSuite, type Protection } from "@wlancore/transforms";
import { encodeEsp, HEADER_LENGTH, NEXT_HEADER, readContents } from "./packet.ts";
import { ReplayWindow } from "./replay.ts";

const HALF = 2 ** 32;

export type SealCause = "child-sa-expired";
export type OpenCause = "malformed-esp" | "replayed-esp" | "bad-esp-icv" | "dummy-esp" | PacketCause;

/** An extended number stops where a double stops being exact: 285 years at a million packets a second. */
function lastSequence({ esn }: EspSuite): number {
  return esn ? Number.MAX_SAFE_INTEGER : HALF - 1;
}

function nextHeaderOf(packet: Buffer): number {
  return (packet[0] ?? 0) >> 4 === 6 ? NEXT_HEADER.ipv6 : NEXT_HEADER.ipv4;
}

/** The sending half of a child SA, in tunnel mode. */
export class OutboundSa {
  private readonly protection: Protection;

  /** @param sequence the last number used under these keys */
  constructor(
    private readonly spi: number,
    private readonly suite: EspSuite,
    keys: EspKeys,
    private readonly random: Random,
    private sequence = 0,
  ) {
    this.protection = createProtection(suite, keys);
  }

  get sequencesLeft(): number {
    return lastSequence(this.suite) - this.sequence;
  }

  /** Takes an IP packet. The sequence number never cycles (RFC 4303 3.3.3). */
  seal(packet: Buffer): Result<Buffer, SealCause> {
    if (this.sequencesLeft <= 0) return fail("child-sa-expired", "the SA has used its last sequence number");
    const sequenceLow = ++this.sequence >>> 0;
    const high = Math.floor(this.sequence / HALF);
    const iv = this.ivFor(high, sequenceLow);
    const header = { spi: this.spi, sequenceLow, sequenceHigh: this.suite.esn ? high : undefined, iv };
    return ok(encodeEsp(this.protection, header, { payload: packet, nextHeader: nextHeaderOf(packet) }));
  }

  /** A counter never repeats (RFC 4106 3.1), but CBC needs an IV that cannot be foreseen (RFC 3602 3). */
  private ivFor(high: number, low: number): Buffer {
    const { aead, ivLength } = this.protection;
    if (!aead) return this.random(ivLength);
    const iv = Buffer.allocUnsafe(ivLength);
    iv.writeUInt32BE(high, 0);
    iv.writeUInt32BE(low, 4);
    return iv;
  }
}

/** The receiving half of a child SA, in tunnel mode. */
export class InboundSa {
  private readonly protection: Protection;
  private readonly window = new ReplayWindow();

  constructor(
    private readonly suite: EspSuite,
    keys: EspKeys,
  ) {
    this.protection = createProtection(suite, keys);
  }

  /** It grows with each authentic packet that is newer than all before, whatever that holds. */
  get highestSequence(): number {
    return this.window.highest;
  }

  get sequencesLeft(): number {
    return lastSequence(this.suite) - this.window.highest;
  }

  /** RFC 4303 3.4: replay check, then integrity, and only then does the window move. */
  open(packet: Buffer): Result<IpPacket, OpenCause> {
    const { ivLength, icvLength } = this.protection;
    if (packet.length < HEADER_LENGTH + ivLength + icvLength)
      return fail("malformed-esp", "the packet is cut short");
    const { esn } = this.suite;
    const sequence = esn ? this.window.extend(packet.readUInt32BE(4)) : packet.readUInt32BE(4);
    if (!this.window.isFresh(sequence)) return fail("replayed-esp", "the sequence number is used or too old");
    const plaintext = this.protection.unprotect(
      packet,
      HEADER_LENGTH,
      esn ? Math.floor(sequence / HALF) : undefined,
    );
    if (!plaintext) return fail("bad-esp-icv", "the packet is damaged, or was sealed with other keys");
    this.window.mark(sequence);
    return innerPacket(plaintext);
  }
}

function innerPacket(plaintext: Buffer): Result<IpPacket, OpenCause> {
  const contents = readContents(plaintext);
  if (!contents) return fail("malformed-esp", "the padding is wrong");
  if (contents.nextHeader === NEXT_HEADER.none) return fail("dummy-esp", "the packet is only there as cover");
  if (contents.nextHeader !== nextHeaderOf(contents.payload)) {
    return fail("malformed-esp", "the next header does not name the inner packet's IP version");
  }
  // This also leaves off any TFC padding (RFC 4303 2.7).
  return readPacket(contents.payload);
}
