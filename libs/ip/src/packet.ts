import { fail, ok, type Result } from "@wlancore/bytes";
import { familyOf, type Address, type Family } from "./address.ts";
import { checksum } from "./checksum.ts";
import { HEADER_LENGTH, IPV4_DONT_FRAGMENT, IPV4_MORE_FRAGMENTS, PacketView } from "./view.ts";

export const PROTOCOL = { icmp: 1, tcp: 6, udp: 17, icmpv6: 58, sctp: 132 } as const;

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
  const view = new PacketView();
  const flaw = view.read(octets);
  return flaw === undefined ? ok(packetOf(view)) : fail("malformed-ip", `the packet ${flaw}`);
}

/** A copy of the packet in view, which outlasts the view and its buffer. */
export function keepPacket(view: PacketView): IpPacket {
  return packetOf(view, Buffer.from(view.buffer.subarray(view.at, view.end)));
}

function packetOf(view: PacketView, octets = view.buffer.subarray(view.at, view.end)): IpPacket {
  const { at, family, protocol, mayFragment, addressLength } = view;
  const destinationAt = view.destinationAt - at;
  return {
    octets,
    family,
    source: octets.subarray(destinationAt - addressLength, destinationAt),
    destination: octets.subarray(destinationAt, destinationAt + addressLength),
    protocol,
    payloadAt: view.payloadAt - at,
    mayFragment,
    fragment: view.fragmentAt ? fragmentOf(view) : undefined,
  };
}

function fragmentOf(view: PacketView): Fragment {
  const { buffer, at, fragmentAt, fragmentOffset: offset } = view;
  const field = buffer.readUInt16BE(fragmentAt);
  const namedAt = view.fragmentNamedAt - at;
  if (view.family === 6) {
    const id = buffer.readUInt32BE(fragmentAt + 2);
    return { id, offset, more: (field & 1) === 1, dataAt: fragmentAt + 6 - at, namedAt };
  }
  const more = (field & IPV4_MORE_FRAGMENTS) !== 0;
  return { id: buffer.readUInt16BE(at + 4), offset, more, dataAt: view.payloadAt - at, namedAt };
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
