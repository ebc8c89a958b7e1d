import { concat } from "@wlancore/bytes";
import type { Identity } from "../api/common.ts";

/** RFC 7296 3.5. */
export const ID_TYPE = { FQDN: 2, RFC822_ADDR: 3, KEY_ID: 11 } as const;
export const ID_HEADER_LENGTH = 4;

export function fqdnIdentity(name: string): Identity {
  return { type: ID_TYPE.FQDN, data: Buffer.from(name) };
}

export function naiIdentity(nai: string): Identity {
  return { type: ID_TYPE.RFC822_ADDR, data: Buffer.from(nai) };
}

export function encodeIdentity({ type, data }: Identity): Buffer {
  return concat(Buffer.of(type, 0, 0, 0), data);
}

export function decodeIdentity(body: Buffer): Identity {
  return { type: body.readUInt8(0), data: body.subarray(ID_HEADER_LENGTH) };
}
