import { concat, fail, ok, secretsEqual, u16, unsigned, xor, type Result } from "@wlancore/bytes";
import type { Algorithm } from "./algorithm.ts";
import type { AkaFunctions, GsmOutputs } from "./functions.ts";
import { SQN_LENGTH } from "./sqn.ts";

export interface Quintuplet {
  readonly rand: Buffer;
  readonly xres: Buffer;
  readonly ck: Buffer;
  readonly ik: Buffer;
  readonly autn: Buffer;
}

export interface Triplet extends GsmOutputs {
  readonly rand: Buffer;
}

export interface Autn {
  /** SQN xor AK */
  readonly concealedSqn: Buffer;
  readonly amf: number;
  readonly mac: Buffer;
}

/** Set in the AMF of a vector made for EAP-AKA' (TS 33.402 6.1). */
export const AMF_SEPARATION_BIT = 0x8000;

export const RAND_LENGTH = 16;
const AMF_LENGTH = 2;
/** MAC-S is computed over this, whatever the vector's AMF was (TS 33.102 6.3.3). */
const RESYNC_AMF = u16(0);

export const NO_USIM = fail("no-usim", "a 2G SIM cannot run AKA");

/** TS 33.102 6.3.2. RAND has 16 octets. */
export function makeQuintuplet(
  { aka }: Algorithm,
  input: { readonly rand: Buffer; readonly sqn: number; readonly amf: number },
): Result<Quintuplet, "no-usim"> {
  if (!aka) return NO_USIM;
  const { rand } = input;
  const sqn = unsigned(input.sqn, SQN_LENGTH);
  const amf = u16(input.amf);
  const { res, ck, ik, ak } = aka.f2345(rand);
  return ok({ rand, xres: res, ck, ik, autn: concat(xor(sqn, ak), amf, aka.f1(rand, sqn, amf)) });
}

/** Uses no SQN. RAND has 16 octets. */
export function makeTriplet(algorithm: Algorithm, rand: Buffer): Triplet {
  return { rand, ...algorithm.a3a8(rand) };
}

/** Undefined when the octets end before the MAC. */
export function parseAutn(autn: Buffer): Autn | undefined {
  if (autn.length <= SQN_LENGTH + AMF_LENGTH) return undefined;
  return {
    concealedSqn: autn.subarray(0, SQN_LENGTH),
    amf: autn.readUInt16BE(SQN_LENGTH),
    mac: autn.subarray(SQN_LENGTH + AMF_LENGTH),
  };
}

export function hasSeparationBit(autn: Buffer): boolean {
  return ((parseAutn(autn)?.amf ?? 0) & AMF_SEPARATION_BIT) !== 0;
}

export function makeAuts(aka: AkaFunctions, rand: Buffer, cardSqn: number): Buffer {
  const sqn = unsigned(cardSqn, SQN_LENGTH);
  return concat(xor(sqn, aka.f5Star(rand)), aka.f1Star(rand, sqn, RESYNC_AMF));
}

/** Gives the card's SQN, if the card made this AUTS in answer to this RAND (TS 33.102 6.3.5). */
export function checkAuts(
  { aka }: Algorithm,
  rand: Buffer,
  auts: Buffer,
): Result<number, "no-usim" | "resync-failed"> {
  if (!aka) return NO_USIM;
  if (rand.length !== RAND_LENGTH || auts.length <= SQN_LENGTH)
    return fail("resync-failed", "RAND or AUTS has the wrong length");
  const sqn = xor(auts.subarray(0, SQN_LENGTH), aka.f5Star(rand)).readUIntBE(0, SQN_LENGTH);
  return secretsEqual(auts, makeAuts(aka, rand, sqn))
    ? ok(sqn)
    : fail("resync-failed", "the MAC-S in AUTS is wrong, so the SQN was left as it is");
}
