import { concat } from "@wlancore/bytes";
import { get32, get8 } from "@wlancore/ip";

/** What shares the NAT-T port (RFC 3948 2). */
export type DatagramKind = "esp" | "ike" | "bare-ike" | "keepalive";

const NON_ESP_MARKER = Buffer.alloc(4);

export const NAT_KEEPALIVE: Buffer = Buffer.of(0xff);

/** @param bareIke IKEv2 may come with no marker, and is then known by its version and length (RFC 7296 3.1) */
export function classifyDatagram(buffer: Buffer, at: number, length: number, bareIke: boolean): DatagramKind {
  if (bareIke && length >= 28 && get8(buffer, at + 17) >> 4 >= 2 && get32(buffer, at + 24) === length)
    return "bare-ike";
  if (length === 1 && buffer[at] === NAT_KEEPALIVE[0]) return "keepalive";
  return length >= NON_ESP_MARKER.length && get32(buffer, at) === 0 ? "ike" : "esp";
}

export function addMarker(ikeMessage: Buffer): Buffer {
  return concat(NON_ESP_MARKER, ikeMessage);
}

export function stripMarker(datagram: Buffer): Buffer {
  return datagram.subarray(NON_ESP_MARKER.length);
}
