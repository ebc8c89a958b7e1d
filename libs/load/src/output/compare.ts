import { isDeepStrictEqual } from "node:util";
import type { LoadResult } from "../result.ts";
import { highest, rounded } from "../sums.ts";
import { number } from "./format.ts";
import { columns } from "./text.ts";

interface Side {
  readonly name: string;
  readonly startedAt: string;
  readonly ok: boolean;
}

/** Null where a run has no such figure or check. */
export interface Comparison {
  readonly before: Side;
  readonly after: Side;
  readonly figures: readonly {
    readonly name: string;
    readonly before: number | null;
    readonly after: number | null;
    readonly changePercent: number | null;
  }[];
  readonly checks: readonly {
    readonly name: string;
    readonly before: boolean | null;
    readonly after: boolean | null;
  }[];
  /** Why the two may not be comparable. */
  readonly warnings: readonly string[];
}

function figuresOf(result: LoadResult): Map<string, number> {
  const { latencyMs, timeline } = result;
  const processes = new Set(timeline.flatMap((sample) => Object.keys(sample.processes)));
  const percentiles = latencyMs.count > 0 ? (["p50", "p90", "p99", "max"] as const) : [];
  const figures: (readonly [string, number | null])[] = [
    ["attempted", result.attempted],
    ["established", result.established],
    ["attaches a second", result.attachesPerSecond],
    ["highest rate", result.highestRate],
    ...percentiles.map((key) => [`latency ${key}, ms`, latencyMs[key]] as const),
    ["peak tunnels", result.peakTunnels],
    ["child SAs established", result.childSas.established],
    ["child SAs refused", result.childSas.refused],
    ["IKE SAs evicted", result.ikeSas.evicted],
    ["retransmissions", result.counters.retransmissions],
    ["packets lost", result.counters.packetsSent > 0 ? result.counters.packetsLost : null],
    ...Object.entries(result.failures).map(([cause, count]) => [`failed as ${cause}`, count] as const),
    ...Object.entries(result.exchanges).map(([name, { p99 }]) => [`${name} p99, ms`, p99] as const),
    ...[...processes].map((name) => {
      const peak = highest(timeline, (sample) => sample.processes[name]?.residentBytes ?? 0);
      return [`${name} peak memory, MB`, Math.round(peak / 1e6)] as const;
    }),
  ];
  return new Map(figures.flatMap(([name, value]) => (value === null ? [] : [[name, value]])));
}

function paired<T>(
  before: Map<string, T>,
  after: Map<string, T>,
): { name: string; before: T | null; after: T | null }[] {
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].map((name) => ({
    name,
    before: before.get(name) ?? null,
    after: after.get(name) ?? null,
  }));
}

export function compareResults(before: LoadResult, after: LoadResult): Comparison {
  const side = ({ scenario, startedAt, verdict }: LoadResult): Side => ({
    name: scenario.name,
    startedAt,
    ok: verdict.ok,
  });
  const checksOf = ({ verdict }: LoadResult): Map<string, boolean> =>
    new Map(verdict.checks.map((it) => [it.name, it.ok]));
  const planOf = ({ scenario }: LoadResult): unknown => JSON.parse(JSON.stringify(scenario));
  return {
    before: side(before),
    after: side(after),
    figures: paired(figuresOf(before), figuresOf(after)).map((row) => ({
      ...row,
      changePercent:
        row.before && row.after !== null ? rounded((100 * row.after) / row.before - 100, 1) : null,
    })),
    checks: paired(checksOf(before), checksOf(after)),
    warnings: [
      ...(isDeepStrictEqual(planOf(before), planOf(after)) ? [] : ["The two runs have different scenarios."]),
      ...Object.entries({ first: before, second: after }).flatMap(([which, { bottleneck }]) =>
        bottleneck === null ? [] : `The tester was the bottleneck of the ${which} run.`,
      ),
    ],
  };
}

/** Of the checks, only those that differ. */
export function comparisonText({ before, after, figures, checks, warnings }: Comparison): string {
  const figure = (value: number | null): string => (value === null ? "-" : number(value, 2));
  const outcome = (ok: boolean | null): string => (ok === null ? "-" : ok ? "passed" : "FAILED");
  const change = (percent: number | null): string =>
    percent ? `${percent > 0 ? "+" : ""}${number(percent, 1)}%` : "";
  const rows = [
    ["", before.name, after.name, "change"],
    ["started", before.startedAt.replace(/\.\d+/, ""), after.startedAt.replace(/\.\d+/, ""), ""],
    ["verdict", outcome(before.ok), outcome(after.ok), ""],
    ...checks
      .filter((it) => it.before !== it.after)
      .map((it) => [it.name, outcome(it.before), outcome(it.after), ""]),
    ...figures.map((it) => [it.name, figure(it.before), figure(it.after), change(it.changePercent)]),
  ];
  return [columns(rows, true), ...warnings].join("\n\n");
}
