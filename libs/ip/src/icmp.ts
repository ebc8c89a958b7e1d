import { concat, u16, u32 } from "@wlancore/bytes";
import { familyOf } from "./address.ts";
import { checksum, transportChecksum } from "./checksum.ts";
import { buildPacket, icmpProtocol, isLaterFragment, PROTOCOL } from "./packet.ts";
import { HEADER_LENGTH } from "./view.ts";
import type { Addressed, IpPacket, PacketHeader } from "./packet.ts";

/** Type and code as one number (RFC 792, RFC 4443). */
const KIND = {
  4: { request: 0x0800, reply: 0x0000, tooBig: 0x0304 },
  6: { request: 0x8000, reply: 0x8100, tooBig: 0x0200 },
} as const;

const ICMP_HEADER_LENGTH = 8;
const ICMPV4_ERRORS = new Set([3, 4, 5, 11, 12]);
/** RFC 1812 4.3.2.3, RFC 4443 2.4 (c) */
const MAX_ERROR_LENGTH = { 4: 576, 6: 1280 } as const;

export interface Echo extends PacketHeader {
  readonly kind: "request" | "reply";
  readonly id: number;
  readonly sequence: number;
  readonly data: Buffer;
}

export function buildEcho(echo: Echo): Buffer {
  const kind = KIND[familyOf(echo.source)][echo.kind];
  return buildIcmp(echo, kind, concat(u16(echo.id), u16(echo.sequence), echo.data));
}

/** Nothing unless the packet is one whole, undamaged echo request or reply. */
export function readEcho(packet: IpPacket): Echo | undefined {
  const message = readIcmp(packet);
  const kind = (["request", "reply"] as const).find(
    (it) => KIND[packet.family][it] === message?.readUInt16BE(0),
  );
  if (!message || !kind) return undefined;
  return {
    source: packet.source,
    destination: packet.destination,
    kind,
    id: message.readUInt16BE(4),
    sequence: message.readUInt16BE(6),
    data: message.subarray(ICMP_HEADER_LENGTH),
  };
}

/**
 * Tells the sender the MTU, or nothing where an error is forbidden (RFC 1812 4.3.2.7, RFC 4443 2.4 (e)). It
 * bears the packet's destination as its source, which the sender's selectors and routes are sure to accept.
 */
export function buildTooBig(packet: IpPacket, mtu: number): Buffer | undefined {
  const { family, source, destination, octets } = packet;
  if (isIcmpError(packet) || (family === 4 && isLaterFragment(packet))) return undefined;
  if (![source, destination].every(isUnicast)) return undefined;
  const quote = octets.subarray(0, MAX_ERROR_LENGTH[family] - HEADER_LENGTH[family] - ICMP_HEADER_LENGTH);
  return buildIcmp(
    { source: destination, destination: source },
    KIND[family].tooBig,
    concat(u32(mtu), quote),
  );
}

/** The MTU that a too-big error reports; nothing for any other packet. */
export function readTooBig(packet: IpPacket): number | undefined {
  const message = readIcmp(packet);
  if (message?.readUInt16BE(0) !== KIND[packet.family].tooBig) return undefined;
  return packet.family === 4 ? message.readUInt16BE(6) : message.readUInt32BE(4);
}

function isUnicast(address: Buffer): boolean {
  return (
    address.readUInt8(0) < (familyOf(address) === 4 ? 224 : 0xff) && address.some((octet) => octet !== 0)
  );
}

function isIcmpError(packet: IpPacket): boolean {
  if (packet.protocol !== icmpProtocol(packet.family) || isLaterFragment(packet)) return false;
  const type = packet.octets[packet.payloadAt] ?? 0;
  return packet.family === 4 ? ICMPV4_ERRORS.has(type) : type < 128;
}

function buildIcmp(header: PacketHeader, kind: number, body: Buffer): Buffer {
  const message = concat(u16(kind), u16(0), body);
  message.writeUInt16BE(icmpChecksum(header, message), 2);
  return buildPacket(header, icmpProtocol(familyOf(header.source)), message);
}

function readIcmp(packet: IpPacket): Buffer | undefined {
  if (packet.protocol !== icmpProtocol(packet.family) || packet.fragment) return undefined;
  const message = packet.octets.subarray(packet.payloadAt);
  return message.length >= ICMP_HEADER_LENGTH && icmpChecksum(packet, message) === 0 ? message : undefined;
}

function icmpChecksum(ends: Addressed, message: Buffer): number {
  return familyOf(ends.source) === 4 ? checksum(message) : transportChecksum(ends, PROTOCOL.icmpv6, message);
}
