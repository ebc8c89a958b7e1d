import { generateKeyPairSync, getDiffieHellman } from "node:crypto";
import { expect, test } from "vitest";
import { seededRandom } from "#test/random.ts";
import { generateKeyPair, GROUPS, namesOf, sharedSecret } from "./index.ts";

const random = seededRandom("groups");
const refused = { ok: false, cause: "invalid-ke-value" };

test.each(namesOf(GROUPS))("%s: interleaved exchanges agree, each on a fresh secret", (group) => {
  const [a, b, c] = [1, 2, 3].map(() => generateKeyPair(group, random));
  const secret = sharedSecret(a, b.publicValue);
  expect(secret.ok).toBe(true);
  expect(a.publicValue).toHaveLength(GROUPS[group].publicLength);
  expect(sharedSecret(c, b.publicValue)).not.toEqual(secret);
  expect(sharedSecret(b, a.publicValue)).toEqual(secret);
});

test.each(namesOf(GROUPS))("%s refuses zero and a value of the wrong length", (group) => {
  const own = generateKeyPair(group, random);
  expect(sharedSecret(own, Buffer.alloc(own.publicValue.length))).toMatchObject(refused);
  expect(sharedSecret(own, own.publicValue.subarray(1))).toMatchObject(refused);
});

test("an x25519 public value is the one that OpenSSL makes for the key", () => {
  const { d, x } = generateKeyPairSync("x25519").privateKey.export({ format: "jwk" });
  expect(
    generateKeyPair("x25519", () => Buffer.from(d!, "base64url")).publicValue.toString("base64url"),
  ).toBe(x);
});

test("MODP refuses 1, p-1 and p", () => {
  const own = generateKeyPair("modp2048", random);
  const p = getDiffieHellman("modp14").getPrime();
  for (const value of [Buffer.alloc(256).fill(1, 255), Buffer.from(p).fill(0xfe, 255), p]) {
    expect(sharedSecret(own, value)).toMatchObject(refused);
  }
});

test("MODP keeps the leading zeros of values and secrets", () => {
  const peer = generateKeyPair("modp768", random);
  const pairs = Array.from({ length: 1000 }, () => generateKeyPair("modp768", random));
  const secrets = pairs.map((pair) => sharedSecret(peer, pair.publicValue)).map((it) => it.ok && it.value);
  for (const values of [pairs.map((pair) => pair.publicValue), secrets]) {
    expect(values.every((value) => value && value.length === 96)).toBe(true);
    expect(values.some((value) => value && value[0] === 0)).toBe(true);
  }
});

test.each(["ecp256", "ecp384", "ecp521"] as const)("%s refuses a point off the curve", (group) => {
  const { publicValue } = generateKeyPair(group, random);
  publicValue[publicValue.length - 1] ^= 1;
  expect(sharedSecret(generateKeyPair(group, random), publicValue)).toMatchObject(refused);
});
