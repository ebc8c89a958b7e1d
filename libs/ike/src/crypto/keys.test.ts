import { concat, fromHex } from "@wlancore/bytes";
import { prf, PRFS, type IkeSuite, type Prf } from "@wlancore/transforms";
import { expect, test } from "vitest";
import { testVectors } from "#test/vectors.ts";
import { deriveChildKeys, deriveIkeKeys, initialSeed, messageKeys, prfPlus, rekeySeed, skP } from "./keys.ts";

testVectors("ikev2-kdf.json", (vector) => {
  const name = `prf${vector.hash.replace("-", "").toLowerCase()}` as Prf;
  const suite: IkeSuite = { encryption: "aes128", integrity: "sha1", prf: name, group: "modp2048" };
  const inputs = { ni: fromHex(vector.ni), nr: fromHex(vector.nr), spiI: vector.spiI, spiR: vector.spiR };
  const expectStartOf = (expected: string, ...parts: Buffer[]): void => {
    const actual = concat(...parts).toString("hex");
    const length = Math.min(actual.length, expected.length);
    expect(actual.slice(0, length)).toBe(expected.slice(0, length));
  };

  const skeyseed = initialSeed(name, inputs, fromHex(vector.gir));
  expect(skeyseed.toString("hex")).toBe(vector.skeyseed);
  const seed = fromHex(vector.ni + vector.nr + vector.spiI + vector.spiR);
  expect(prfPlus(name, skeyseed, seed, vector.dkm.length / 2).toString("hex")).toBe(vector.dkm);

  const keys = deriveIkeKeys(suite, skeyseed, inputs);
  const [i, r] = [messageKeys(keys, "initiator"), messageKeys(keys, "responder")];
  const skD = keys.material.subarray(0, PRFS[name].keyLength);
  const skPs = [skP(keys, "initiator"), skP(keys, "responder")];
  expectStartOf(vector.dkm, skD, i.integrity, r.integrity, i.encryption, r.encryption, ...skPs);

  for (const [expected, secret] of [[vector.childDkm], [vector.childDkmDh, fromHex(vector.girNew)]]) {
    const { initiator, responder } = deriveChildKeys(keys, { ...suite, esn: false }, inputs, secret);
    expectStartOf(
      expected,
      initiator.encryption,
      initiator.integrity,
      responder.encryption,
      responder.integrity,
    );
  }
  expect(rekeySeed(keys, inputs, fromHex(vector.girNew)).toString("hex")).toBe(vector.skeyseedRekey);
});

test("AES-XCBC keys SKEYSEED with 64 bits of each nonce", () => {
  const [ni, nr, secret] = [Buffer.alloc(32, 1), Buffer.alloc(32, 2), Buffer.alloc(128, 3)];
  const key = fromHex("01010101010101010202020202020202");
  expect(initialSeed("prfaesxcbc", { ni, nr }, secret)).toEqual(prf("prfaesxcbc", key, secret));
});
