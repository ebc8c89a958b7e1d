import { concat, EMPTY, u8 } from "@wlancore/bytes";
import { keyedPrf, keyLengths, prf, PRFS } from "@wlancore/transforms";
import type { CipherKeys, EspKeys, EspSuite, IkeSuite, Prf } from "@wlancore/transforms";
import { spiOctets, type IkeSpi } from "../codec/header.ts";
import { own } from "../codec/own.ts";

export const NONCE_LENGTH = 32;

/** The end that began an exchange or an IKE SA, and the other. */
export type End = "initiator" | "responder";

export interface Nonces {
  readonly ni: Buffer;
  readonly nr: Buffer;
}

/** SK_d | SK_ai | SK_ar | SK_ei | SK_er | SK_pi | SK_pr in one buffer, which is much smaller than seven. */
export interface IkeKeys {
  readonly suite: IkeSuite;
  readonly material: Buffer;
}

/** RFC 7296 2.13: Tn = prf(K, Tn-1 | S | n). */
export function prfPlus(name: Prf, key: Buffer, seed: Buffer, length: number): Buffer {
  const mac = keyedPrf(name, key);
  const blocks: Buffer[] = [];
  while (blocks.length * PRFS[name].outputLength < length) {
    blocks.push(mac(blocks.at(-1) ?? EMPTY, seed, u8(blocks.length + 1)));
  }
  return own(Buffer.concat(blocks, length));
}

/** RFC 7296 2.14: prf(Ni | Nr, g^ir). AES-XCBC takes only the first 64 bits of each nonce. */
export function initialSeed(name: Prf, { ni, nr }: Nonces, secret: Buffer): Buffer {
  const key = name === "prfaesxcbc" ? concat(ni.subarray(0, 8), nr.subarray(0, 8)) : concat(ni, nr);
  return prf(name, key, secret);
}

/** RFC 7296 2.18: prf(SK_d (old), g^ir (new) | Ni | Nr), by the old SA's PRF. */
export function rekeySeed(old: IkeKeys, { ni, nr }: Nonces, secret: Buffer): Buffer {
  return prf(old.suite.prf, skD(old), secret, ni, nr);
}

/** RFC 7296 2.14: prf+(SKEYSEED, Ni | Nr | SPIi | SPIr). */
export function deriveIkeKeys(
  suite: IkeSuite,
  skeyseed: Buffer,
  { ni, nr, spiI, spiR }: Nonces & { readonly spiI: IkeSpi; readonly spiR: IkeSpi },
): IkeKeys {
  const { encryption, integrity } = keyLengths(suite);
  const length = 3 * PRFS[suite.prf].keyLength + 2 * (encryption + integrity);
  return { suite, material: prfPlus(suite.prf, skeyseed, concat(ni, nr, spiOctets(spiI, spiR)), length) };
}

function skD({ suite, material }: IkeKeys): Buffer {
  return material.subarray(0, PRFS[suite.prf].keyLength);
}

/** SK_e and SK_a for what that end sends. */
export function messageKeys({ suite, material }: IkeKeys, sender: End): CipherKeys {
  const { encryption, integrity } = keyLengths(suite);
  const start = PRFS[suite.prf].keyLength;
  return {
    integrity: oneOfPair(material, start, integrity, sender),
    encryption: oneOfPair(material, start + 2 * integrity, encryption, sender),
  };
}

export function skP({ suite, material }: IkeKeys, signer: End): Buffer {
  const { keyLength } = PRFS[suite.prf];
  return oneOfPair(material, material.length - 2 * keyLength, keyLength, signer);
}

function oneOfPair(material: Buffer, start: number, length: number, end: End): Buffer {
  const offset = end === "initiator" ? start : start + length;
  return material.subarray(offset, offset + length);
}

/** RFC 7296 2.17: KEYMAT = prf+(SK_d, [g^ir (new) |] Ni | Nr), as the keys for what each end sends. */
export function deriveChildKeys(
  keys: IkeKeys,
  suite: EspSuite,
  { ni, nr }: Nonces,
  secret: Buffer = EMPTY,
): Record<End, EspKeys> {
  const { encryption, integrity } = keyLengths(suite);
  const length = encryption + integrity;
  const keymat = prfPlus(keys.suite.prf, skD(keys), concat(secret, ni, nr), 2 * length);
  const of = (sender: End): EspKeys => {
    const half = oneOfPair(keymat, 0, length, sender);
    return { encryption: half.subarray(0, encryption), integrity: half.subarray(encryption) };
  };
  return { initiator: of("initiator"), responder: of("responder") };
}
