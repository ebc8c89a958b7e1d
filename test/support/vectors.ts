import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";

/** One test for each published case in `$WLANCORE_VECTORS/FILE`, or one reported skip when that is unset. */
export function testVectors(file: string, check: (vector: any) => void): void {
  const folder = process.env.WLANCORE_VECTORS;
  if (!folder) {
    test.skip(`${file}: WLANCORE_VECTORS is unset`, () => {});
    return;
  }
  const { cases } = JSON.parse(readFileSync(join(folder, file), "utf8"));
  cases.forEach((vector: any, index: number) => test(`${file}, case ${index + 1}`, () => check(vector)));
}
