import { concat, u16 } from "@wlancore/bytes";
import { transportChecksum } from "./checksum.ts";
import { buildPacket, PROTOCOL, type IpPacket, type PacketHeader } from "./packet.ts";

const UDP_HEADER_LENGTH = 8;

export interface UdpDatagram extends PacketHeader {
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly data: Buffer;
}

export function buildUdp(datagram: UdpDatagram): Buffer {
  const { sourcePort, destinationPort, data } = datagram;
  const segment = concat(
    u16(sourcePort),
    u16(destinationPort),
    u16(UDP_HEADER_LENGTH + data.length),
    u16(0),
    data,
  );
  // Zero would mean that there is no checksum (RFC 768).
  segment.writeUInt16BE(transportChecksum(datagram, PROTOCOL.udp, segment) || 0xffff, 6);
  return buildPacket(datagram, PROTOCOL.udp, segment);
}

/** Nothing unless the packet is one whole, undamaged UDP datagram. */
export function readUdp(packet: IpPacket): UdpDatagram | undefined {
  const segment = packet.octets.subarray(packet.payloadAt);
  if (packet.protocol !== PROTOCOL.udp || packet.fragment) return undefined;
  if (segment.length < UDP_HEADER_LENGTH || segment.readUInt16BE(4) !== segment.length) return undefined;
  const intact =
    segment.readUInt16BE(6) === 0
      ? packet.family === 4
      : transportChecksum(packet, PROTOCOL.udp, segment) === 0;
  if (!intact) return undefined;
  return {
    source: packet.source,
    destination: packet.destination,
    sourcePort: segment.readUInt16BE(0),
    destinationPort: segment.readUInt16BE(2),
    data: segment.subarray(UDP_HEADER_LENGTH),
  };
}
