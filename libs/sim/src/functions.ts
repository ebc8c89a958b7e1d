import { xor } from "@wlancore/bytes";

export interface AkaOutputs {
  readonly res: Buffer;
  readonly ck: Buffer;
  readonly ik: Buffer;
  readonly ak: Buffer;
}

/** The functions of TS 33.102 6.3, bound to one subscriber's keys. */
export interface AkaFunctions {
  /** MAC-A */
  f1(rand: Buffer, sqn: Buffer, amf: Buffer): Buffer;
  /** MAC-S */
  f1Star(rand: Buffer, sqn: Buffer, amf: Buffer): Buffer;
  f2345(rand: Buffer): AkaOutputs;
  /** The AK that conceals the card's SQN in AUTS. */
  f5Star(rand: Buffer): Buffer;
}

export interface GsmOutputs {
  readonly sres: Buffer;
  readonly kc: Buffer;
}

export const SRES_LENGTH = 4;
const KC_LENGTH = 8;

/** Conversions c2 and c3 of TS 33.102 6.8.1.2. */
export function convertToGsm(res: Buffer, ck: Buffer, ik: Buffer): GsmOutputs {
  return { sres: fold(res, SRES_LENGTH), kc: xor(fold(ck, KC_LENGTH), fold(ik, KC_LENGTH)) };
}

/** The XOR of all pieces of `length` octets, the last one padded with zeros. */
function fold(octets: Buffer, length: number): Buffer {
  const folded = Buffer.alloc(length);
  octets.forEach((octet, i) => folded.writeUInt8(folded.readUInt8(i % length) ^ octet, i % length));
  return folded;
}
