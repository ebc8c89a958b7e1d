import { expect, test } from "vitest";
import { seededRandom } from "#test/random.ts";
import { looksChosen } from "./examination.ts";

test("patterns and text look chosen, and random keys do not", () => {
  const chosen = [
    "11".repeat(16),
    "00112233445566778899aabbccddeeff",
    Buffer.from("Our operator key").toString("hex"),
  ];
  expect(chosen.map((hex) => looksChosen(Buffer.from(hex, "hex")))).toEqual([true, true, true]);
  const random = seededRandom("keys");
  expect(Array.from({ length: 10_000 }, () => random(16)).filter(looksChosen)).toEqual([]);
});
