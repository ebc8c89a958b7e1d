import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED, seededRandom } from "#test/random.ts";
import {
  createProtection,
  ENCRYPTIONS,
  INTEGRITIES,
  isAead,
  keyLengths,
  nameById,
  namesOf,
} from "./index.ts";
import type { CipherSuite } from "./index.ts";

const random = seededRandom("protection");
const suites = namesOf(ENCRYPTIONS).flatMap((encryption): CipherSuite[] =>
  isAead(encryption)
    ? [{ encryption }]
    : namesOf(INTEGRITIES).map((integrity) => ({ encryption, integrity })),
);

test.each(suites)("$encryption with $integrity opens only what it protected", (suite) => {
  const lengths = keyLengths(suite);
  const keys = { encryption: random(lengths.encryption), integrity: random(lengths.integrity) };
  const protection = createProtection(suite, keys);
  const check = (blocks: number, at: number, high: number | undefined): void => {
    const plaintext = random(blocks * protection.blockLength);
    const message = protection.protect(random(8), random(protection.ivLength), plaintext, high);
    expect(message).toHaveLength(8 + protection.ivLength + plaintext.length + protection.icvLength);
    expect(protection.unprotect(message, 8, high)).toEqual(plaintext);
    expect(protection.unprotect(message, 8, (high ?? 0) + 1)).toBeUndefined();
    expect(protection.unprotect(message.subarray(0, at % message.length), 8, high)).toBeUndefined();
    message[at % message.length] ^= 1;
    expect(protection.unprotect(message, 8, high)).toBeUndefined();
  };
  const property = fc.property(fc.nat(20), fc.nat(), fc.option(fc.nat(9), { nil: undefined }), check);
  fc.assert(property, { ...SEEDED, numRuns: 30 });
});

test("a suite or keys that cannot work are a bug", () => {
  const keys = { encryption: random(16), integrity: random(0) };
  expect(() => createProtection({ encryption: "aes128" }, keys)).toThrow("takes an integrity algorithm");
  expect(() => createProtection({ encryption: "aes128gcm16" }, keys)).toThrow("keys of 20 and 0 octets");
});

test("a cipher is known by its ID together with its key length", () => {
  expect(nameById(ENCRYPTIONS, 20, 256)).toBe("aes256gcm16");
  expect(nameById(ENCRYPTIONS, 3)).toBe("3des");
  expect(nameById(ENCRYPTIONS, 12)).toBeUndefined();
  expect(nameById(ENCRYPTIONS, 28, 256)).toBeUndefined();
});
