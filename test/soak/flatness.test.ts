import { expect, test } from "vitest";
import { MIB, trendsOf, type Reading } from "./flatness.ts";

function isFlat(kind: Reading["kind"], mibAt: (minute: number) => number): boolean {
  const samples = Array.from({ length: 30 }, (_, minute) => [
    { of: "aaa", kind, bytes: mibAt(minute) * MIB },
  ]);
  return trendsOf(samples)[0].flat;
}

test("a cache that fills early is flat, and so is one high reading", () => {
  expect(isFlat("heap", (minute) => 30 + Math.min(minute, 10))).toBe(true);
  expect(isFlat("heap", (minute) => (minute === 29 ? 90 : 30))).toBe(true);
});

test("a steady leak is not", () => {
  expect(isFlat("heap", (minute) => 30 + 0.11 * minute)).toBe(false);
  expect(isFlat("resident", (minute) => 100 + 1.3 * minute)).toBe(false);
  expect(isFlat("database", (minute) => 20 + 0.3 * minute)).toBe(false);
});
