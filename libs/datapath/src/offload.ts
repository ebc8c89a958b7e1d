/** The work that the kernel leaves to a network card, as the virtio-net header asks for it (virtio 1.2, 5.1.6). */
import { foldSum, get16, get32, get8, IP_HEADER_LENGTH, PROTOCOL, put16, put32, sumOf } from "@wlancore/ip";
import type { PacketView } from "@wlancore/ip";

/** The places of its fields, which are little-endian. */
export const VIRTIO = {
  flags: 0,
  gsoType: 1,
  headerLength: 2,
  gsoSize: 4,
  sumFrom: 6,
  sumOffset: 8,
  length: 10,
} as const;
export const NEEDS_CHECKSUM = 1;
export const GSO = { none: 0, tcp4: 1, tcp6: 4, udp: 5, ecn: 0x80 } as const;

export const TCP = { sequenceAt: 4, lengthAt: 12, flagsAt: 13, checksumAt: 16, headerLength: 20 } as const;
export const TCP_FLAG = { fin: 0x01, psh: 0x08, ack: 0x10, cwr: 0x80 } as const;
export const UDP = { lengthAt: 4, checksumAt: 6, headerLength: 8 } as const;

function getLittle16(buffer: Buffer, at: number): number {
  return get8(buffer, at) | (get8(buffer, at + 1) << 8);
}

/** Of the IP header and the TCP or UDP header together. 0 for any other packet, or if it is cut short. */
export function headersLength({ buffer, at, end, protocol, payloadAt, fragmentAt }: PacketView): number {
  const isTcp = protocol === PROTOCOL.tcp;
  if (fragmentAt || (!isTcp && protocol !== PROTOCOL.udp)) return 0;
  const own = isTcp ? (get8(buffer, payloadAt + TCP.lengthAt) >> 4) * 4 : UDP.headerLength;
  return (isTcp && own < TCP.headerLength) || payloadAt + own > end ? 0 : payloadAt + own - at;
}

/** Of the pseudo-header (RFC 768, RFC 8200 8.1), less its length. */
export function addressSum({ buffer, sourceAt, addressLength, protocol }: PacketView): number {
  return sumOf(buffer, sourceAt, sourceAt + 2 * addressLength, protocol);
}

/** Gives the IP header at `at` a new length, and IPv4 its checksum. */
export function setIpLength(buffer: Buffer, at: number, length: number): void {
  const first = get8(buffer, at);
  if (first >> 4 === 6) return put16(buffer, at + 4, length - IP_HEADER_LENGTH[6]);
  put16(buffer, at + 2, length);
  put16(buffer, at + 10, 0);
  put16(buffer, at + 10, ~sumOf(buffer, at, at + (first & 0x0f) * 4));
}

/** As a network card does: the field holds the pseudo-header's sum. To UDP, zero would mean that there is none. */
export function finishChecksum(buffer: Buffer, from: number, end: number, checksumAt: number): void {
  put16(buffer, checksumAt, sumOf(buffer, from, end) ^ 0xffff || 0xffff);
}

/** What is still to be done to a packet. Places count from the packet's start. */
export class Offload {
  /** Each segment has these headers and up to this much of the data. Both are 0 if it is not to be split. */
  headersLength = 0;
  segmentSize = 0;
  /** `checksumAt` is 0 if the checksum is finished. */
  sumFrom = 0;
  checksumAt = 0;
  private pseudoSum = 0;

  /** From the virtio-net header at that place in the packet's buffer. False if it does not suit the packet. */
  read(packet: PacketView, at: number): boolean {
    const { buffer } = packet;
    const type = get8(buffer, at + VIRTIO.gsoType) & ~GSO.ecn;
    const partial = (get8(buffer, at + VIRTIO.flags) & NEEDS_CHECKSUM) !== 0;
    this.headersLength = this.segmentSize = 0;
    this.sumFrom = getLittle16(buffer, at + VIRTIO.sumFrom);
    this.checksumAt = partial ? this.sumFrom + getLittle16(buffer, at + VIRTIO.sumOffset) : 0;
    if (type === GSO.none) return this.checksumAt + 2 <= packet.length;

    const isTcp = packet.protocol === PROTOCOL.tcp;
    this.headersLength = headersLength(packet);
    this.segmentSize = getLittle16(buffer, at + VIRTIO.gsoSize);
    this.sumFrom = packet.payloadAt - packet.at;
    this.checksumAt = this.sumFrom + (isTcp ? TCP.checksumAt : UDP.checksumAt);
    // The kernel's own sum knows the final destination behind a routing header.
    this.pseudoSum = partial
      ? get16(buffer, packet.at + this.checksumAt) + ((packet.end - packet.payloadAt) ^ 0xffff)
      : addressSum(packet);
    const expected = isTcp ? (packet.family === 4 ? GSO.tcp4 : GSO.tcp6) : GSO.udp;
    return type === expected && this.headersLength > 0 && this.segmentSize > 0;
  }

  segmentCount(packet: PacketView): number {
    return this.segmentSize && packet.length > this.headersLength
      ? Math.ceil((packet.length - this.headersLength) / this.segmentSize)
      : 1;
  }

  /** Where a segment's data is, in the packet's buffer. */
  dataAt(packet: PacketView, index: number): number {
    return packet.at + this.headersLength + index * this.segmentSize;
  }

  /** With its headers. The first is the longest. */
  segmentLength(packet: PacketView, index: number): number {
    if (this.segmentSize === 0) return packet.length;
    return this.headersLength + Math.min(this.segmentSize, packet.end - this.dataAt(packet, index));
  }

  /** Writes a segment's headers to another place in the packet's buffer, but for finishing the checksum. */
  writeHeaders(packet: PacketView, index: number, at: number): void {
    if (this.segmentSize === 0) return;
    const { buffer } = packet;
    const length = this.segmentLength(packet, index);
    const payloadAt = at + this.sumFrom;
    buffer.copyWithin(at, packet.at, packet.at + this.headersLength);
    if (packet.family === 4) put16(buffer, at + 4, get16(buffer, at + 4) + index);
    setIpLength(buffer, at, length);
    put16(buffer, at + this.checksumAt, foldSum(this.pseudoSum + length - this.sumFrom));
    if (packet.protocol === PROTOCOL.udp)
      return put16(buffer, payloadAt + UDP.lengthAt, length - this.sumFrom);
    const sequenceAt = payloadAt + TCP.sequenceAt;
    put32(buffer, sequenceAt, (get32(buffer, sequenceAt) + index * this.segmentSize) | 0);
    const isLast = this.dataAt(packet, index + 1) >= packet.end;
    const withheld = (index > 0 ? TCP_FLAG.cwr : 0) | (isLast ? 0 : TCP_FLAG.fin | TCP_FLAG.psh);
    buffer[payloadAt + TCP.flagsAt] = get8(buffer, payloadAt + TCP.flagsAt) & ~withheld;
  }

  /** Copies of the packet's segments, finished. For the few that need more than sealing. `spareAt` is free room. */
  finish(packet: PacketView, spareAt: number): Buffer[] {
    const { buffer } = packet;
    return Array.from({ length: this.segmentCount(packet) }, (_, index) => {
      const segment = Buffer.allocUnsafe(this.segmentLength(packet, index));
      this.writeHeaders(packet, index, spareAt);
      segment.set(buffer.subarray(spareAt, spareAt + this.headersLength));
      buffer.copy(segment, this.headersLength, this.dataAt(packet, index));
      if (this.checksumAt) finishChecksum(segment, this.sumFrom, segment.length, this.checksumAt);
      return segment;
    });
  }
}

/** For a packet that is complete. */
export const NO_OFFLOAD = new Offload();
