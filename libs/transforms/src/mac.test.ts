import { fromHex } from "@wlancore/bytes";
import { expect, test } from "vitest";
import { testVectors } from "#test/vectors.ts";
import { INTEGRITIES, namesOf, prf, PRFS } from "./index.ts";

testVectors("aes-xcbc-mac-96.json", ({ key, message, mac, mac96 }) => {
  const output = prf(INTEGRITIES.aesxcbc.prf, fromHex(key), fromHex(message));
  expect(output.toString("hex")).toBe(mac);
  expect(output.toString("hex", 0, INTEGRITIES.aesxcbc.icvLength)).toBe(mac96);
});

testVectors("aes-xcbc-prf-128.json", ({ key, message, output }) => {
  expect(prf("prfaesxcbc", fromHex(key), fromHex(message)).toString("hex")).toBe(output);
});

test.each(namesOf(PRFS))("%s joins its parts, and leaves them unchanged", (name) => {
  const key = Buffer.from("key");
  const data = Buffer.alloc(32, 7);
  const whole = prf(name, key, data);
  expect(whole).toHaveLength(PRFS[name].outputLength);
  expect(prf(name, key, data.subarray(0, 5), data.subarray(5))).toEqual(whole);
  expect(data).toEqual(Buffer.alloc(32, 7));
});
