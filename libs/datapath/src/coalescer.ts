import { foldSum, get16, get32, get8, IP_HEADER_LENGTH, PROTOCOL, put16, sumOf } from "@wlancore/ip";
import type { PacketView } from "@wlancore/ip";
import { PIECE } from "./addon.ts";
import { arena, HEADERS, MAX_JOBS } from "./arena.ts";
import {
  addressSum,
  GSO,
  headersLength,
  NEEDS_CHECKSUM,
  setIpLength,
  TCP,
  TCP_FLAG,
  UDP,
  VIRTIO,
} from "./offload.ts";
import { SUM_UNKNOWN } from "./port.ts";

/** The kernel's limit for UDP. */
const MAX_SEGMENTS = 64;
const MAX_LENGTH = 0xffff;

function same(a: number, b: number, from: number, to: number): boolean {
  for (let i = from; i < to; i++) if (arena[a + i] !== arena[b + i]) return false;
  return true;
}

function putLittle16(at: number, value: number): void {
  arena[at] = value;
  arena[at + 1] = value >> 8;
}

/** The kernel does not check a merged packet's checksum, so a damaged segment has to go alone. */
function isIntact(packet: PacketView, sum: number): boolean {
  const { at, payloadAt, end } = packet;
  const length = end - payloadAt;
  if (packet.protocol === PROTOCOL.udp) {
    if (get16(arena, payloadAt + UDP.lengthAt) !== length) return false;
    if (get16(arena, payloadAt + UDP.checksumAt) === 0) return false;
  }
  const own =
    sum === SUM_UNKNOWN ? sumOf(arena, payloadAt, end) : sum + (sumOf(arena, at, payloadAt) ^ 0xffff);
  return foldSum(own + addressSum(packet) + length) === 0xffff;
}

/**
 * Lays out the writes to a TUN device that has virtio-net headers. Segments of one flow that follow each other
 * become one write, as GRO would make them. No data is copied, and nothing changes its order.
 */
export class Coalescer {
  readonly pieces = new Int32Array(2 * MAX_JOBS * PIECE.words);
  private count = 0;
  private writes = 0;

  // The write being made: its first packet, and what the next must be like.
  private segments = 0;
  private extensible = false;
  private at = 0;
  private protocol = 0;
  private ipLength = 0;
  private headers = 0;
  private segmentSize = 0;
  private length = 0;
  private pseudoSum = 0;

  constructor(private readonly mergesUdp: boolean) {}

  /** A packet in the arena. At most MAX_JOBS come before `finish`. */
  add(packet: PacketView, sum: number): void {
    const headers = this.mergeableHeaders(packet);
    const data = packet.length - headers;
    const mergeable = headers > 0 && data > 0 && isIntact(packet, sum);
    const flags = packet.protocol === PROTOCOL.tcp ? get8(arena, packet.payloadAt + TCP.flagsAt) : 0;
    if (mergeable && this.extensible && this.continues(packet, headers, data)) {
      this.addPiece(packet.at + headers, data);
      this.length += data;
      if (flags & TCP_FLAG.psh) arena[this.at + this.ipLength + TCP.flagsAt] = flags;
    } else {
      this.endWrite();
      this.addPiece(HEADERS.at + this.writes * VIRTIO.length, VIRTIO.length);
      this.addPiece(packet.at, packet.length);
      this.at = packet.at;
      this.protocol = packet.protocol;
      this.ipLength = packet.payloadAt - packet.at;
      this.headers = headers;
      this.segmentSize = data;
      this.length = packet.length;
      this.pseudoSum = mergeable ? addressSum(packet) : 0;
    }
    this.segments++;
    this.extensible =
      mergeable && data === this.segmentSize && !(flags & TCP_FLAG.psh) && this.segments < MAX_SEGMENTS;
  }

  /** Returns how many pieces there are to write, and starts afresh. */
  finish(): number {
    this.endWrite();
    const { count } = this;
    this.count = this.writes = 0;
    return count;
  }

  /** 0 for what is never merged: IP options, extension headers, and TCP flags that mean more than data. */
  private mergeableHeaders(packet: PacketView): number {
    const { at, payloadAt, protocol } = packet;
    if (payloadAt - at !== (packet.family === 4 ? IP_HEADER_LENGTH[4] : IP_HEADER_LENGTH[6])) return 0;
    const wanted =
      protocol === PROTOCOL.tcp
        ? (get8(arena, payloadAt + TCP.flagsAt) & ~TCP_FLAG.psh) === TCP_FLAG.ack
        : this.mergesUdp;
    return wanted ? headersLength(packet) : 0;
  }

  /** Whether splitting the merged packet would give this one back. */
  private continues(packet: PacketView, headers: number, data: number): boolean {
    const { at: first, ipLength } = this;
    const { at } = packet;
    if (headers !== this.headers || data > this.segmentSize || this.length + data > MAX_LENGTH) return false;
    if (packet.family === 6) {
      if (!same(first, at, 0, 4) || !same(first, at, 6, ipLength + 4)) return false;
    } else {
      if (!same(first, at, 0, 2) || !same(first, at, 6, 10) || !same(first, at, 12, ipLength + 4))
        return false;
      // RFC 6864 4.1: the ID means something only if the packet may be fragmented.
      if (packet.mayFragment && get16(arena, at + 4) !== ((get16(arena, first + 4) + this.segments) & 0xffff))
        return false;
    }
    if (this.protocol === PROTOCOL.udp) return true;
    const sequenceAt = ipLength + TCP.sequenceAt;
    return (
      get32(arena, at + sequenceAt) === ((get32(arena, first + sequenceAt) + this.length - headers) | 0) &&
      same(first, at, sequenceAt + 4, ipLength + TCP.flagsAt) &&
      same(first, at, ipLength + TCP.flagsAt + 1, ipLength + TCP.checksumAt) &&
      same(first, at, ipLength + TCP.checksumAt + 2, headers)
    );
  }

  private addPiece(at: number, length: number): void {
    const row = this.count++ * PIECE.words;
    this.pieces[row + PIECE.at] = at;
    this.pieces[row + PIECE.length] = length;
    this.pieces[row + PIECE.packets] = 0;
  }

  private endWrite(): void {
    if (this.segments === 0) return;
    const header = HEADERS.at + this.writes++ * VIRTIO.length;
    if (this.segments > 1) this.describeMerged(header);
    else for (let i = 0; i < VIRTIO.length; i++) arena[header + i] = 0;
    this.pieces[(this.count - 1) * PIECE.words + PIECE.packets] = this.segments;
    this.segments = 0;
    this.extensible = false;
  }

  private describeMerged(header: number): void {
    const { at, ipLength, length } = this;
    const isTcp = this.protocol === PROTOCOL.tcp;
    const checksumOffset = isTcp ? TCP.checksumAt : UDP.checksumAt;
    setIpLength(arena, at, length);
    if (!isTcp) put16(arena, at + ipLength + UDP.lengthAt, length - ipLength);
    put16(arena, at + ipLength + checksumOffset, foldSum(this.pseudoSum + length - ipLength));
    arena[header + VIRTIO.flags] = NEEDS_CHECKSUM;
    arena[header + VIRTIO.gsoType] = isTcp
      ? ipLength === IP_HEADER_LENGTH[4]
        ? GSO.tcp4
        : GSO.tcp6
      : GSO.udp;
    putLittle16(header + VIRTIO.headerLength, this.headers);
    putLittle16(header + VIRTIO.gsoSize, this.segmentSize);
    putLittle16(header + VIRTIO.sumFrom, ipLength);
    putLittle16(header + VIRTIO.sumOffset, checksumOffset);
  }
}
