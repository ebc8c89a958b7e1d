// A quick, seeded share of `npm run fuzz`, its findings, and each parser's limits.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { bundle, FAMILIES } from "./engine/bundle.ts";
import { BOUNDS, watched } from "./engine/watch.ts";
import { FINDINGS } from "./findings.ts";

const MUTANTS = 50;
const ROWS = readFileSync(new URL("../../docs/limits.md", import.meta.url), "utf8").split("\n");

const written = (limit: number): string =>
  limit % 2 ** 20 === 0 ? `${limit / 2 ** 20} MiB` : limit.toLocaleString("en");

describe.each(FAMILIES)("%s", async (family) => {
  const file = await bundle(family, false);

  test(`findings, seeds and mutants pass, and input past a limit is refused within ${BOUNDS.heapMib} MiB of heap`, async () => {
    const { failures, limits } = await watched(file, "share", [MUTANTS, FINDINGS[family]?.() ?? []]);
    expect(failures).toEqual([]);
    expect(limits).toEqual(limits.map((limit) => ({ ...limit, accepted: [true, false, false] })));
    const stated = ROWS.filter((row) => row.includes(`(\`${family}\`)`)).join();
    expect(stated, "its row in docs/limits.md").not.toBe("");
    for (const { most } of limits)
      expect(stated.match(/\d[\d,]*\d( MiB)?|\d( MiB)?/g)).toContain(written(most));
  }, 120_000);
});
