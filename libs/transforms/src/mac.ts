import { createCipheriv, createHmac, createSecretKey } from "node:crypto";
import { ecb } from "@noble/ciphers/aes.js";
import { concat, xor } from "@wlancore/bytes";
import { PRFS, type Prf } from "./tables.ts";

/** A keyed function of the parts, joined. */
export type Mac = (...parts: readonly Buffer[]) => Buffer;

const BLOCK = 16;
const ZERO_BLOCK = Buffer.alloc(BLOCK);
const XCBC_CONSTANTS = concat(...[1, 2, 3].map((octet) => Buffer.alloc(BLOCK, octet)));

/** For many uses of one key. */
export function keyedPrf(name: Prf, key: Buffer): Mac {
  const { mac } = PRFS[name];
  return mac === "xcbc" ? xcbc(xcbcKey(key)) : hmac(mac, key);
}

export function prf(name: Prf, key: Buffer, ...parts: readonly Buffer[]): Buffer {
  return keyedPrf(name, key)(...parts);
}

function hmac(hash: string, key: Buffer): Mac {
  const secret = createSecretKey(key);
  return (...parts) => {
    const state = createHmac(hash, secret);
    for (const part of parts) state.update(part);
    return state.digest();
  };
}

/** RFC 4434 2: a short key is padded with zeros, and a long one is hashed under the zero key. */
function xcbcKey(key: Buffer): Buffer {
  return key.length > BLOCK ? xcbc(ZERO_BLOCK)(key) : Buffer.concat([key], BLOCK);
}

/** RFC 3566 4: CBC-MAC under K1, with K2 mixed into a full last block, or K3 into a padded one. */
function xcbc(key: Buffer): Mac {
  const derived = ecb(key, { disablePadding: true }).encrypt(XCBC_CONSTANTS);
  const k1 = createSecretKey(derived.subarray(0, BLOCK));
  const k2 = derived.subarray(BLOCK, 2 * BLOCK);
  const k3 = derived.subarray(2 * BLOCK);
  return (...parts) => {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const blocks = Buffer.concat(parts, Math.max(1, Math.ceil(length / BLOCK)) * BLOCK);
    const padded = length < blocks.length;
    if (padded) blocks[length] = 0x80;
    const last = blocks.subarray(-BLOCK);
    last.set(xor(last, padded ? k3 : k2));
    return createCipheriv("aes-128-cbc", k1, ZERO_BLOCK).update(blocks).subarray(-BLOCK);
  };
}
