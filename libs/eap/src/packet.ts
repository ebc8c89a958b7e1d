import { EMPTY, Malformed, Reader, concat, decoding, u16, u8, type Result } from "@wlancore/bytes";
import type { EapMethod } from "./types.ts";

export const EAP_TYPE = {
  identity: 1,
  notification: 2,
  nak: 3,
  md5: 4,
  gtc: 6,
  tls: 13,
  sim: 18,
  aka: 23,
  "aka-prime": 50,
} as const;

export interface TypedPacket {
  readonly code: "request" | "response";
  readonly identifier: number;
  readonly type: number;
  readonly data: Buffer;
}

/** RFC 3748 4. */
export type EapPacket =
  | TypedPacket
  | { readonly code: "success"; readonly identifier: number }
  | { readonly code: "failure"; readonly identifier: number };

/** In the order of their numbers, from 1. */
const CODES = ["request", "response", "success", "failure"] as const;
const METHODS: readonly EapMethod[] = ["sim", "aka", "aka-prime"];
const HEADER_LENGTH = 4;
/** No RADIUS packet holds more. */
const MAX_LENGTH = 4096;

export function methodOf(type: number): EapMethod | undefined {
  return METHODS.find((method) => EAP_TYPE[method] === type);
}

export function encodeEap(packet: EapPacket): Buffer {
  const body = "type" in packet ? concat(u8(packet.type), packet.data) : EMPTY;
  const code = CODES.indexOf(packet.code) + 1;
  return concat(u8(code), u8(packet.identifier), u16(HEADER_LENGTH + body.length), body);
}

/** The EAP-Failure that answers a response, however damaged that is. */
export function eapFailureFor(response: Buffer | undefined): Buffer {
  return encodeEap({ code: "failure", identifier: response?.[1] ?? 0 });
}

/** RFC 3748 4.1: a response has its request's type, or is a Nak while the method is not yet agreed. */
export function answersType({ type }: TypedPacket, requested: number, agreed: boolean): boolean {
  return type === requested || (type === EAP_TYPE.nak && !agreed);
}

/** Octets beyond the Length field are a lower layer's padding, and are ignored. */
export function decodeEap(octets: Buffer): Result<EapPacket, "malformed-eap"> {
  return decoding("malformed-eap", () => {
    const reader = new Reader(octets, "the EAP packet");
    const code = CODES[reader.u8() - 1];
    const identifier = reader.u8();
    const length = reader.u16();
    if (!code) throw new Malformed("the EAP packet has an unknown code");
    if (length > MAX_LENGTH) throw new Malformed(`the EAP packet is longer than ${MAX_LENGTH} octets`);
    const body = new Reader(reader.take(length - HEADER_LENGTH), "the EAP packet's body");
    if (code === "success" || code === "failure") return { code, identifier };
    return { code, identifier, type: body.u8(), data: body.rest() };
  });
}
