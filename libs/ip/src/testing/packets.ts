import { concat, u16 } from "@wlancore/bytes";
import { transportChecksum } from "../checksum.ts";
import { addressOf, buildPacket, buildUdp, PacketView, PROTOCOL, readPacket } from "../index.ts";
import type { IpPacket, PacketHeader } from "../index.ts";

export const V4 = { source: addressOf("10.45.0.2"), destination: addressOf("10.45.0.1") };
export const V6 = { source: addressOf("2001:db8:0:1::2"), destination: addressOf("2001:db8::1") };
export const FAMILIES = [
  { family: 4, ends: V4 },
  { family: 6, ends: V6 },
];

export function checked(octets: Buffer | undefined): IpPacket {
  const packet = readPacket(octets ?? Buffer.alloc(0));
  if (!packet.ok) throw new Error(packet.detail);
  return packet.value;
}

/** In the midst of other octets, as on the packet path. */
export function viewOf(octets: Buffer): PacketView {
  const view = new PacketView();
  const flaw = view.read(concat(Buffer.alloc(3, 0xff), octets, Buffer.alloc(8, 0x13)), 3, 3 + octets.length);
  if (flaw) throw new Error(flaw);
  return view;
}

export function udp(ends: PacketHeader, destinationPort: number, data: Buffer): Buffer {
  return buildUdp({ ...ends, sourcePort: 4000, destinationPort, data });
}

export function tcp(ends: PacketHeader, flags: number, options: Buffer): Buffer {
  const segment = concat(u16(4000), u16(5060), Buffer.alloc(16, 0), options);
  segment.set([(segment.length / 4) << 4, flags], 12);
  segment.writeUInt16BE(transportChecksum(ends, PROTOCOL.tcp, segment), 16);
  return buildPacket(ends, PROTOCOL.tcp, segment);
}
