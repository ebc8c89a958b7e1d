import { concat } from "@wlancore/bytes";

/** What shares the NAT-T port (RFC 3948 2). */
export type DatagramKind = "esp" | "ike" | "keepalive";

const NON_ESP_MARKER = Buffer.alloc(4);

export const NAT_KEEPALIVE: Buffer = Buffer.of(0xff);

export function classifyDatagram(datagram: Buffer): DatagramKind {
  if (datagram.length === 1 && datagram[0] === NAT_KEEPALIVE[0]) return "keepalive";
  return datagram.length >= NON_ESP_MARKER.length && datagram.readUInt32BE(0) === 0 ? "ike" : "esp";
}

/** IKEv2 with no marker, told from ESP by the version and the length in its header (RFC 7296 3.1). */
export function isBareIke(datagram: Buffer): boolean {
  return (
    datagram.length >= 28 && datagram.readUInt8(17) >> 4 >= 2 && datagram.readUInt32BE(24) === datagram.length
  );
}

export function addMarker(ikeMessage: Buffer): Buffer {
  return concat(NON_ESP_MARKER, ikeMessage);
}

export function stripMarker(datagram: Buffer): Buffer {
  return datagram.subarray(NON_ESP_MARKER.length);
}
