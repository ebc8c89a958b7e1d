import type { Result } from "@wlancore/bytes";
import { seededRandom } from "#test/random.ts";
import { decodePacket, signRequest, type Attribute, type Packet } from "../index.ts";

export const SECRET = "correct horse";
export const random = seededRandom("radius");

export function valueOf<T>(result: Result<T>): T {
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}

export function decoded(datagram: Buffer): Packet {
  return valueOf(decodePacket(datagram));
}

export function requestOf(code: number, ...attributes: Attribute[]) {
  return valueOf(signRequest({ code, attributes }, 7, SECRET, random));
}
