import { sumLatencies } from "./latency.ts";
import type { Sample } from "./result.ts";
import { combineRecords, groupBy, highest, rounded, sum } from "./sums.ts";

export const TESTER = "tester";
/** A longer run has fewer, wider samples. */
export const MAX_SAMPLES = 1200;

type Rate = "attemptedPerSecond" | "establishedPerSecond" | "failedPerSecond";

/** The seconds that a sample covers. One may cover more, if the tester was held up. */
export function widthOf(timeline: readonly Sample[]): number {
  return Math.min(...timeline.map(({ second }, index) => second - (timeline[index - 1]?.second ?? 0)));
}

/** Joins samples into ones of `width` seconds. @param shift seconds by which to move them first */
export function widen(timeline: readonly Sample[], width: number, shift = 0): Sample[] {
  const spans = timeline.map((sample, index) => ({
    sample,
    seconds: sample.second - (timeline[index - 1]?.second ?? 0),
  }));
  const groups = groupBy(spans, ({ sample }) => Math.ceil((sample.second + shift) / width) * width);
  return [...groups].map(([second, group]) => {
    const samples = group.map(({ sample }) => sample);
    const covered = Math.max(
      width,
      sum(group, (it) => it.seconds),
    );
    const rate = (key: Rate): number => rounded(sum(group, (it) => it.sample[key] * it.seconds) / covered);
    return {
      second,
      attemptedPerSecond: rate("attemptedPerSecond"),
      establishedPerSecond: rate("establishedPerSecond"),
      failedPerSecond: rate("failedPerSecond"),
      tunnels: highest(samples, (it) => it.tunnels),
      wlanSessions: highest(samples, (it) => it.wlanSessions),
      latencyMs: sumLatencies(samples.map((it) => it.latencyMs)),
      processes: combineRecords(
        samples.map((it) => it.processes),
        (uses) => ({
          cores: rounded(sum(uses, (it) => it.cores) / uses.length, 3),
          residentBytes: highest(uses, (it) => it.residentBytes),
        }),
      ),
    };
  });
}

/** Adds up the timelines of testers that ran side by side. They all saw the same core. */
export function overlay(timelines: readonly (readonly Sample[])[]): Sample[] {
  const groups = [...groupBy(timelines.flat(), ({ second }) => second)].sort(([a], [b]) => a - b);
  return groups.map(([second, samples]) => {
    const total = (key: Rate | "tunnels" | "wlanSessions"): number => rounded(sum(samples, (it) => it[key]));
    return {
      second,
      attemptedPerSecond: total("attemptedPerSecond"),
      establishedPerSecond: total("establishedPerSecond"),
      failedPerSecond: total("failedPerSecond"),
      tunnels: total("tunnels"),
      wlanSessions: total("wlanSessions"),
      latencyMs: sumLatencies(samples.map((it) => it.latencyMs)),
      processes: combineRecords(
        samples.map((it) => it.processes),
        (uses, name) => {
          const join = name === TESTER ? sum : highest;
          return { cores: join(uses, (it) => it.cores), residentBytes: join(uses, (it) => it.residentBytes) };
        },
      ),
    };
  });
}
