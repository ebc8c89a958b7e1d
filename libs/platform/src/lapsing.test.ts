import { expect, onTestFinished, test, vi } from "vitest";
import { lapsingCache } from "./lapsing.ts";

test("what has lapsed is let go of, though nobody asks for it", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const perf = { now: () => Date.now() };
  const cache = lapsingCache<string, number>({ max: 10, ttl: 15_000, ttlResolution: 0, perf });
  cache.set("old", 1);
  vi.advanceTimersByTime(10_000);
  cache.set("new", 2);
  vi.advanceTimersByTime(10_000);
  expect([cache.size, cache.get("new")]).toEqual([1, 2]);
});
