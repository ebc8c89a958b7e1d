import { createCipheriv } from "node:crypto";
import { SEEDED, seededRandom } from "#test/random.ts";
import { fromHex, ok } from "@wlancore/bytes";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  decryptTemporaryIdentity,
  encryptTemporaryIdentity,
  parseNai,
  type TemporaryIdentity,
} from "./index.ts";

const random = seededRandom("temporary");
const KEYS = Array.from({ length: 16 }, (_, indicator) => ({ indicator, key: random(16) }));
const KEY = { indicator: 9, key: random(16) };
const HOME = [{ mcc: "214", mnc: "07" }];
const IDENTITY: TemporaryIdentity = { imsi: "214070123456789", method: "aka", kind: "pseudonym" };
const UNKNOWN = { cause: "unknown-temporary-identity" };

test("the bits are tag, key indicator and encrypted IMSI", () => {
  const block = createCipheriv("aes-128-ecb", KEY.key, null).update(
    fromHex("f2140701234567890000000000000000"),
  );
  const bits = ((((54n << 4n) | 9n) << 128n) | BigInt(`0x${block.toString("hex")}`)) << 6n;
  const expected = fromHex(bits.toString(16)).toString("base64").slice(0, 23);
  expect(encryptTemporaryIdentity(IDENTITY, KEY, (length) => Buffer.alloc(length))).toBe(expected);
});

test("any IMSI comes back under any of 16 keys, from a name that is new each time", () => {
  const identity = fc.record({
    imsi: fc.stringMatching(/^21407\d{1,10}$/),
    method: fc.constantFrom("sim", "aka", "aka-prime"),
    kind: fc.constantFrom("pseudonym", "reauth"),
  });
  const property = fc.property(identity, fc.constantFrom(...KEYS), ({ imsi, method, kind }, key) => {
    const username = encryptTemporaryIdentity({ imsi, method, kind }, key, random);
    expect(decryptTemporaryIdentity(username, KEYS, HOME)).toEqual(ok({ imsi, method, kind }));
    expect(parseNai(username)).toMatchObject({ value: { user: { method, kind } } });
    expect(encryptTemporaryIdentity({ imsi, method, kind }, key, random)).not.toBe(username);
  });
  fc.assert(property, SEEDED);
});

test("a dropped key, a replaced key and a foreign IMSI are unknown", () => {
  const username = encryptTemporaryIdentity(IDENTITY, KEY, random);
  expect(decryptTemporaryIdentity(username, [], HOME)).toMatchObject(UNKNOWN);
  expect(decryptTemporaryIdentity(username, KEYS, HOME)).toMatchObject(UNKNOWN);
  expect(decryptTemporaryIdentity(username, [KEY], [{ mcc: "214", mnc: "08" }])).toMatchObject(UNKNOWN);
  expect(decryptTemporaryIdentity(username, [KEY], [])).toEqual(ok(IDENTITY));
});

test("a made-up name is unknown", () => {
  const name = fc.oneof(fc.string(), fc.stringMatching(/^[0-9][A-Za-z0-9+/]{22}$/));
  fc.assert(
    fc.property(name, (username) => {
      expect(decryptTemporaryIdentity(username, KEYS, HOME)).toMatchObject(UNKNOWN);
    }),
    SEEDED,
  );
});
