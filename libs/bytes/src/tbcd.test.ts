import { expect, test } from "vitest";
import { decodeTbcd, encodeTbcd, fromHex } from "./index.ts";

test.each([
  ["", ""],
  ["1234", "2143"],
  ["12345", "2143f5"],
])("the digits %j are %j in TBCD", (digits, hex) => {
  expect([encodeTbcd(digits), decodeTbcd(fromHex(hex))]).toEqual([fromHex(hex), digits]);
});

test("only a last filler is left out", () => {
  expect(decodeTbcd(fromHex("f1a2ff"))).toBe("1f2af");
});
