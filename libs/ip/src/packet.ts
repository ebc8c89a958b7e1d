import { fail, ok, type Failure, type Result } from "@wlancore/bytes";
import { familyOf, type Address, type Family } from "./address.ts";
import { checksum } from "./checksum.ts";

export const PROTOCOL = { icmp: 1, tcp: 6, udp: 17, icmpv6: 58, sctp: 132 } as const;
export const HEADER_LENGTH = { 4: 20, 6: 40 } as const;

export const IPV4_DONT_FRAGMENT = 0x4000;
export const IPV4_MORE_FRAGMENTS = 0x2000;
export const IPV6_FRAGMENT = 44;
export const IPV6_FRAGMENT_LENGTH = 8;

/** Hop-by-hop options, routing, fragment and destination options (RFC 8200 4). */
const IPV6_EXTENSIONS = new Set([0, 43, IPV6_FRAGMENT, 60]);
const MAX_EXTENSIONS = 8;
const HOP_LIMIT = 64;

export interface Addressed {
  readonly source: Address;
  readonly destination: Address;
}

export interface Fragment {
  readonly id: number;
  /** Of its data in the whole, in octets. */
  readonly offset: number;
  readonly more: boolean;
  /** Where its data starts in this packet. */
  readonly dataAt: number;
  /** Where the octet is that names the protocol (IPv4) or the fragment header (IPv6). */
  readonly namedAt: number;
}

/** A checked packet. Its buffers are views of what was read. */
export interface IpPacket extends Addressed {
  /** Without whatever followed the packet. */
  readonly octets: Buffer;
  readonly family: Family;
  /** What follows the extension headers, and where it starts. */
  readonly protocol: number;
  readonly payloadAt: number;
  /** Whether a router may fragment it. */
  readonly mayFragment: boolean;
  readonly fragment: Fragment | undefined;
}

export type PacketCause = "malformed-ip";

export function readPacket(octets: Buffer): Result<IpPacket, PacketCause> {
  const version = (octets[0] ?? 0) >> 4;
  if (version !== 4 && version !== 6) return malformed("is neither IPv4 nor IPv6");
  if (octets.length < HEADER_LENGTH[version]) return malformed("is shorter than its header");
  const length = version === 4 ? octets.readUInt16BE(2) : HEADER_LENGTH[6] + octets.readUInt16BE(4);
  if (length > octets.length) return malformed("is shorter than its length field says");
  const whole = length === octets.length ? octets : octets.subarray(0, length);
  return version === 4 ? readIpv4(whole) : readIpv6(whole);
}

function readIpv4(octets: Buffer): Result<IpPacket, PacketCause> {
  const payloadAt = ((octets[0] ?? 0) & 0x0f) * 4;
  if (payloadAt < HEADER_LENGTH[4] || payloadAt > octets.length) return malformed("has a bad header length");
  if (checksum(octets.subarray(0, payloadAt)) !== 0) return malformed("has a bad header checksum");
  const flags = octets.readUInt16BE(6);
  const offset = (flags & 0x1fff) * 8;
  const more = (flags & IPV4_MORE_FRAGMENTS) !== 0;
  if (offset + octets.length > 0xffff) return malformed("is a fragment beyond 65,535 octets");
  return ok({
    octets,
    family: 4,
    source: octets.subarray(12, 16),
    destination: octets.subarray(16, 20),
    protocol: octets.readUInt8(9),
    payloadAt,
    mayFragment: (flags & IPV4_DONT_FRAGMENT) === 0,
    fragment:
      more || offset > 0
        ? { id: octets.readUInt16BE(4), offset, more, dataAt: payloadAt, namedAt: 9 }
        : undefined,
  });
}

function readIpv6(octets: Buffer): Result<IpPacket, PacketCause> {
  let namedAt = 6;
  let at: number = HEADER_LENGTH[6];
  let fragment: Fragment | undefined;
  // Behind the fragment header of a later fragment there is only data.
  for (let count = 0; IPV6_EXTENSIONS.has(octets.readUInt8(namedAt)) && !fragment?.offset; count++) {
    const isFragment = octets[namedAt] === IPV6_FRAGMENT;
    const end = at + (isFragment ? IPV6_FRAGMENT_LENGTH : ((octets[at + 1] ?? 0) + 1) * 8);
    if (end > octets.length) return malformed("ends inside an extension header");
    if (count === MAX_EXTENSIONS || (isFragment && fragment))
      return malformed("has too many extension headers");
    if (isFragment) {
      const field = octets.readUInt16BE(at + 2);
      fragment = {
        id: octets.readUInt32BE(at + 4),
        offset: field & ~7,
        more: (field & 1) === 1,
        dataAt: end,
        namedAt,
      };
    }
    namedAt = at;
    at = end;
  }
  return ok({
    octets,
    family: 6,
    source: octets.subarray(8, 24),
    destination: octets.subarray(24, 40),
    protocol: octets.readUInt8(namedAt),
    payloadAt: at,
    mayFragment: false,
    fragment,
  });
}

function malformed(what: string): Failure<PacketCause> {
  return fail("malformed-ip", `the packet ${what}`);
}

export function isLaterFragment({ fragment }: IpPacket): boolean {
  return fragment !== undefined && fragment.offset > 0;
}

export function icmpProtocol(family: Family): number {
  return family === 4 ? PROTOCOL.icmp : PROTOCOL.icmpv6;
}

export interface PacketHeader extends Addressed {
  /** For IPv4; an IPv6 packet is never fragmented on its way. */
  readonly dontFragment?: boolean;
}

/** Throws if the payload is too long for IP. */
export function buildPacket(header: PacketHeader, protocol: number, payload: Buffer): Buffer {
  const family = familyOf(header.source);
  const fixed = Buffer.alloc(HEADER_LENGTH[family] - 2 * header.source.length);
  if (family === 4) {
    fixed[0] = 0x45;
    fixed.writeUInt16BE(header.dontFragment ? IPV4_DONT_FRAGMENT : 0, 6);
    fixed.set([HOP_LIMIT, protocol], 8);
  } else {
    fixed[0] = 0x60;
    fixed.set([protocol, HOP_LIMIT], 6);
  }
  return finishHeader(Buffer.concat([fixed, header.source, header.destination, payload]));
}

/** Writes the length, and the checksum of IPv4, into a packet that is otherwise complete. */
export function finishHeader(octets: Buffer): Buffer {
  const first = octets.readUInt8(0);
  if (first >> 4 === 6) {
    octets.writeUInt16BE(octets.length - HEADER_LENGTH[6], 4);
  } else {
    octets.writeUInt16BE(octets.length, 2);
    octets.writeUInt16BE(0, 10);
    octets.writeUInt16BE(checksum(octets.subarray(0, (first & 0x0f) * 4)), 10);
  }
  return octets;
}
