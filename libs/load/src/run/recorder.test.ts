import { expect, onTestFinished, test, vi } from "vitest";
import { Meter } from "../meter.ts";
import { scenarioOf } from "../testing/runs.ts";
import { MAX_SAMPLES } from "../timeline.ts";
import type { Crew } from "./crew.ts";
import { Recorder } from "./recorder.ts";

test("the timeline of a long run stays bounded, and loses no attach", async () => {
  const meter = new Meter();
  const reading = meter.read();
  reading.counters.established = 8;
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const recorder = new Recorder({ scenario: scenarioOf({}), target: {} });
  await recorder.start({ all: async () => [reading] } as unknown as Crew);
  await vi.advanceTimersByTimeAsync(2501_000);
  const { timeline, counters } = await recorder.finish();
  expect(timeline.length).toBeLessThan(MAX_SAMPLES);
  expect(timeline.map(({ second }) => second)).toEqual(timeline.map((_, index) => 4 * (index + 1)));
  expect(timeline.reduce((sum, it) => sum + 4 * it.establishedPerSecond, 0)).toBe(counters.established);
});
