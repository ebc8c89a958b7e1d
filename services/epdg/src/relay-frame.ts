/** One datagram between two gateways: MAC (16), kind, sender, flags, device's port (2), length and text of its address, datagram. */
import { createHmac, type KeyObject } from "node:crypto";
import { isIP } from "node:net";
import { secretsEqual } from "@wlancore/bytes";
import type { Endpoint } from "@wlancore/ip";

const MAC_LENGTH = 16;
const HEADER_LENGTH = 6;
const KINDS = ["esp", "ike", "bare-ike", "to-device"] as const;

export interface Frame {
  kind: (typeof KINDS)[number];
  sender: number;
  /** Which of the two ports the device uses. Replicas may number them differently. */
  onIkePort: boolean;
  device: Endpoint;
  datagram: Buffer;
}

function mac(key: KeyObject, body: Buffer): Buffer {
  return createHmac("sha256", key).update(body).digest().subarray(0, MAC_LENGTH);
}

export function encodeFrame(key: KeyObject, { kind, sender, onIkePort, device, datagram }: Frame): Buffer {
  const { address, port } = device;
  const header = [KINDS.indexOf(kind), sender, Number(onIkePort), port >> 8, port & 0xff, address.length];
  const body = Buffer.concat([Buffer.from(header), Buffer.from(address, "latin1"), datagram]);
  return Buffer.concat([mac(key, body), body]);
}

/** Nothing unless a holder of the key made it. */
export function decodeFrame(key: KeyObject, octets: Buffer): Frame | undefined {
  const body = octets.subarray(MAC_LENGTH);
  if (body.length < HEADER_LENGTH || !secretsEqual(mac(key, body), octets.subarray(0, MAC_LENGTH)))
    return undefined;
  const kind = KINDS[body.readUInt8(0)];
  const end = HEADER_LENGTH + body.readUInt8(5);
  const address = body.toString("latin1", HEADER_LENGTH, end);
  if (!kind || end > body.length || !isIP(address)) return undefined;
  return {
    kind,
    sender: body.readUInt8(1),
    onIkePort: body.readUInt8(2) === 1,
    device: { address, port: body.readUInt16BE(3) },
    datagram: body.subarray(end),
  };
}
