import { isDeepStrictEqual } from "node:util";
import { fail, ok, type Result } from "@wlancore/bytes";
import { combineChecks, isDeviceCheck } from "./checks.ts";
import { sumLatencies } from "./latency.ts";
import { firstExamples } from "./meter.ts";
import type { LoadResult, Measurements, PhaseResult } from "./result.ts";
import { addCounts, combineRecords, groupBy, highest, rounded, sum } from "./sums.ts";
import { overlay, widen, widthOf } from "./timeline.ts";
import { conclude } from "./verdict.ts";

/** Makes one result of the shards of one scenario, and judges it afresh. They are lined up by their clocks. */
export function mergeResults(results: readonly LoadResult[]): Result<LoadResult, "bad-load-result"> {
  const [first] = results.toSorted((a, b) => a.startedAt.localeCompare(b.startedAt));
  const refuse = (why: string): Result<never, "bad-load-result"> => fail("bad-load-result", why);
  if (!first) return refuse("there is no result to merge");
  const planOf = ({ scenario, shards }: LoadResult): unknown =>
    JSON.parse(JSON.stringify([scenario, shards.count]));
  if (!results.every((each) => isDeepStrictEqual(planOf(each), planOf(first)))) {
    return refuse("these are not shards of one run: their scenarios, seeds or numbers of shards differ");
  }
  const included = results.flatMap(({ shards }) => shards.included).sort((a, b) => a - b);
  const twice = included.find((index, at) => index === included[at - 1]);
  if (twice !== undefined) return refuse(`shard ${twice}/${first.shards.count} is there twice`);

  const delay = ({ startedAt }: LoadResult): number =>
    (Date.parse(startedAt) - Date.parse(first.startedAt)) / 1000;
  const width = highest(results, ({ timeline }) => widthOf(timeline));
  const each = <Key extends keyof LoadResult>(key: Key): LoadResult[Key][] => results.map((it) => it[key]);
  const measurements: Measurements = {
    ...first,
    target: [...new Set(each("target"))].join(", "),
    seconds: rounded(highest(results, (it) => delay(it) + it.seconds)),
    interrupted: each("interrupted").includes(true),
    shards: { count: first.shards.count, included },
    workers: sum(results, (it) => it.workers),
    devices: sum(results, (it) => it.devices),
    counters: addCounts(...each("counters")),
    failures: addCounts(...each("failures")),
    faults: addCounts(...each("faults")),
    refusals: addCounts(...each("refusals")),
    examples: firstExamples(each("examples").flat()),
    limits: [...groupBy(each("limits").flat(), ({ apn }) => apn).values()].map(([limits]) => limits),
    exchanges: combineRecords(each("exchanges"), sumLatencies),
    phases: [...groupBy(each("phases").flat(), ({ name }) => name).values()].map(mergePhase),
    timeline: overlay(results.map((it) => widen(it.timeline, width, Math.round(delay(it))))),
    warnings: [...new Set(each("warnings").flat())],
  };
  const checks = results.flatMap(({ verdict }) => verdict.checks).filter(({ name }) => isDeviceCheck(name));
  return ok(conclude(measurements, combineChecks(checks), true));
}

function mergePhase(parts: [PhaseResult, ...PhaseResult[]]): PhaseResult {
  return {
    name: parts[0].name,
    offeredPerSecond: rounded(sum(parts, (it) => it.offeredPerSecond)),
    fromMs: Math.min(...parts.map((it) => it.fromMs)),
    untilMs: highest(parts, (it) => it.untilMs),
    attempted: sum(parts, (it) => it.attempted),
    established: sum(parts, (it) => it.established),
    latencyMs: sumLatencies(parts.map((it) => it.latencyMs)),
    startLagMs: sumLatencies(parts.map((it) => it.startLagMs)),
    saturatedSeconds: highest(parts, (it) => it.saturatedSeconds),
  };
}
