import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { breaks, formatSurface, parseSurface, type Surface } from "./surface.ts";

export const BASELINE = join(import.meta.dirname, "baseline");

/** An addition fails too, until `vitest run -u compat` has stored it. That stores no break. */
export async function holdAgainstBaseline(name: string, surface: Surface): Promise<void> {
  const file = join(BASELINE, `${name}.tsv`);
  expect(Object.keys(surface).length).toBeGreaterThan(0);
  if (existsSync(file)) expect(breaks(parseSurface(readFileSync(file, "utf8")), surface)).toEqual([]);
  await expect(formatSurface(surface)).toMatchFileSnapshot(file);
}
