import { ecb } from "@noble/ciphers/aes.js";
import { concat, fail, fromHex, ok, type Random, type Result } from "@wlancore/bytes";
import { imsiInPlmn, isImsi, type Plmn } from "./plmn.ts";
import { LEADING_DIGIT, parseUsername, type Method, type TemporaryKind } from "./username.ts";

// TS 33.234 6.4.1: a tag of 6 bits, a key indicator of 4 and one AES block, as 23 characters of base64.

export const MAX_IDENTITY_KEYS = 16;
export const IDENTITY_KEY_LENGTH = 16;

export interface IdentityKey {
  /** 0 to 15. */
  readonly indicator: number;
  /** Kpseu */
  readonly key: Buffer;
}

export interface TemporaryIdentity {
  readonly imsi: string;
  readonly method: Method;
  readonly kind: TemporaryKind;
}

const COMPRESSED_IMSI_LENGTH = 8;
const RANDOM_LENGTH = 8;
const FORMAT = /^[A-Za-z\d+/]{23}$/;

/** Gives a username, different each time. */
export function encryptTemporaryIdentity(
  { imsi, method, kind }: TemporaryIdentity,
  { indicator, key }: IdentityKey,
  random: Random,
): string {
  if (!isImsi(imsi)) throw new RangeError("not an IMSI");
  if (indicator < 0 || indicator >= MAX_IDENTITY_KEYS) throw new RangeError("a key indicator has 4 bits");
  const paddedImsi = concat(fromHex(imsi.padStart(2 * COMPRESSED_IMSI_LENGTH, "f")), random(RANDOM_LENGTH));
  const encrypted = ecb(key, { disablePadding: true }).encrypt(paddedImsi);
  // With 12 zero bits in front, the 132 bits after the tag fill whole octets, and two characters come off again.
  const encoded = concat(Buffer.of(0, indicator), encrypted).toString("base64");
  return LEADING_DIGIT[method][kind] + encoded.slice(2);
}

/**
 * The tag is not protected: anyone can turn a pseudonym into a re-authentication identity for the same IMSI.
 *
 * @param homePlmns the sanity check wants the IMSI in one of these; if there are none, any IMSI passes
 */
export function decryptTemporaryIdentity(
  username: string,
  keys: readonly IdentityKey[],
  homePlmns: readonly Plmn[],
): Result<TemporaryIdentity, "unknown-temporary-identity"> {
  const user = parseUsername(username);
  if (!FORMAT.test(username) || (user.kind !== "pseudonym" && user.kind !== "reauth"))
    return fail("unknown-temporary-identity", "the username does not have the form of a temporary identity");

  const octets = Buffer.from(`AA${username.slice(1)}`, "base64");
  const indicator = octets.readUInt8(1);
  const found = keys.find((key) => key.indicator === indicator);
  if (!found) return fail("unknown-temporary-identity", `identity key ${indicator} is not held`);

  const paddedImsi = Buffer.from(
    ecb(found.key, { disablePadding: true }).decrypt(Buffer.from(octets.subarray(2))),
  );
  const imsi = paddedImsi.toString("hex", 0, COMPRESSED_IMSI_LENGTH).replace(/^f+/, "");
  const sane = homePlmns.length === 0 ? isImsi(imsi) : homePlmns.some((plmn) => imsiInPlmn(imsi, plmn));
  return sane
    ? ok({ imsi, method: user.method, kind: user.kind })
    : fail("unknown-temporary-identity", `identity key ${indicator} yields no IMSI of this network`);
}
