import { createHash } from "node:crypto";
import { concat, EMPTY, fail, ok, u16, u8, xor, type Random, type Result } from "@wlancore/bytes";
import { attribute, find, type HasAttributes } from "./attributes.ts";
import { Attr } from "./dictionary.ts";
import type { Attribute, Packet } from "./packet.ts";

export type Secret = string | Buffer;

/** Named as the access point sees them. */
export interface MppeKeys {
  readonly recv: Buffer;
  readonly send: Buffer;
}

const BLOCK = 16;
const SALT_LENGTH = 2;
const MPPE_KEY_LENGTH = 32;
export const MAX_PASSWORD_LENGTH = 128;

export function md5(...parts: Secret[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash("md5")).digest();
}

/** RFC 2865 5.2 */
export function hideUserPassword(password: Buffer, authenticator: Buffer, secret: Secret): Attribute {
  return attribute(Attr.UserPassword, chain("hide", padded(password), authenticator, secret));
}

export function revealUserPassword(request: Packet, secret: Secret): Result<Buffer, "radius-malformed"> {
  const hidden = find(request, Attr.UserPassword) ?? EMPTY;
  if (!isWholeBlocks(hidden) || hidden.length > MAX_PASSWORD_LENGTH) {
    return fail("radius-malformed", "User-Password is missing, or has an impossible length");
  }
  const password = chain("reveal", hidden, request.authenticator, secret);
  return ok(password.subarray(0, password.findLastIndex((octet) => octet !== 0) + 1));
}

/** RFC 4187 7: the first 32 octets of the MSK are the receive key, the next 32 the send key. */
export function mppeKeysOf(msk: Buffer): MppeKeys {
  return { recv: msk.subarray(0, MPPE_KEY_LENGTH), send: msk.subarray(MPPE_KEY_LENGTH, 2 * MPPE_KEY_LENGTH) };
}

/** For the Access-Accept that answers `request` (RFC 2548 2.4.2, 2.4.3). */
export function hideMppeKeys(keys: MppeKeys, request: Packet, secret: Secret, random: Random): Attribute[] {
  const hide = (key: Buffer, salt: Buffer): Buffer => {
    const plain = padded(concat(u8(key.length), key));
    return concat(salt, chain("hide", plain, concat(request.authenticator, salt), secret));
  };
  // Salts have their top bit set, and differ within a packet.
  const salt = random(SALT_LENGTH).readUInt16BE() | 0x8000;
  return [
    attribute(Attr.MsMppeSendKey, hide(keys.send, u16(salt))),
    attribute(Attr.MsMppeRecvKey, hide(keys.recv, u16(salt ^ 1))),
  ];
}

export function revealMppeKeys(
  response: HasAttributes,
  request: Packet,
  secret: Secret,
): Result<MppeKeys, "radius-no-mppe-keys"> {
  const reveal = (value = EMPTY): Buffer | undefined => {
    const [salt, hidden] = [value.subarray(0, SALT_LENGTH), value.subarray(SALT_LENGTH)];
    if (!isWholeBlocks(hidden)) return undefined;
    const plain = chain("reveal", hidden, concat(request.authenticator, salt), secret);
    const length = plain.readUInt8();
    return length < plain.length ? plain.subarray(1, 1 + length) : undefined;
  };
  const recv = reveal(find(response, Attr.MsMppeRecvKey));
  const send = reveal(find(response, Attr.MsMppeSendKey));
  if (recv && send) return ok({ recv, send });
  return fail("radius-no-mppe-keys", "MS-MPPE-Recv-Key or MS-MPPE-Send-Key is missing or malformed");
}

/** b(1) = MD5(secret | seed), b(i) = MD5(secret | c(i-1)), c(i) = p(i) xor b(i) */
function chain(direction: "hide" | "reveal", input: Buffer, seed: Buffer, secret: Secret): Buffer {
  const output: Buffer[] = [];
  let previous = seed;
  for (let offset = 0; offset < input.length; offset += BLOCK) {
    const block = input.subarray(offset, offset + BLOCK);
    const result = xor(block, md5(secret, previous));
    output.push(result);
    previous = direction === "hide" ? result : block;
  }
  return concat(...output);
}

function padded(value: Buffer): Buffer {
  return Buffer.concat([value], Math.max(1, Math.ceil(value.length / BLOCK)) * BLOCK);
}

function isWholeBlocks({ length }: Buffer): boolean {
  return length > 0 && length % BLOCK === 0;
}
