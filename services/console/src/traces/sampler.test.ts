import { expect, test } from "vitest";
import { Sampler } from "./sampler.ts";

test("parts wait for the decision, and later ones follow it", () => {
  const sampler = new Sampler<string>(0);
  for (const id of ["kept", "dropped"]) expect(sampler.add(id, ["early"])).toEqual([]);
  expect([sampler.decide("kept", true, 0), sampler.decide("dropped", false, 0)]).toEqual([
    ["early"],
    undefined,
  ]);
  expect([sampler.add("kept", ["late"]), sampler.add("dropped", ["late"])]).toEqual([["late"], []]);
  expect(sampler.add("kept", Array(5000).fill("flood"))).toHaveLength(998);
});

test("ordinary traces are kept up to the rate, after a burst of ten seconds' worth", () => {
  const sampler = new Sampler<string>(2);
  const kept = (nowMs: number) =>
    Array.from({ length: 100 }, (_, i) => sampler.decide(`${nowMs} ${i}`, false, nowMs)).filter(Boolean)
      .length;
  expect([kept(0), kept(1000), kept(1_000_000)]).toEqual([20, 2, 20]);
});
