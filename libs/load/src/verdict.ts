/** Draws the figures and the verdict from what was measured. */
import { sumLatencies } from "./latency.ts";
import type { Check, LoadResult, Measurements, PhaseResult } from "./result.ts";
import type { Scenario } from "./scenario.ts";
import { groupBy, highest, rounded, sum } from "./sums.ts";

type Figures = Omit<LoadResult, "verdict">;

/** The tester was the bottleneck of a phase if it had no time to spare for this share of it, */
const SATURATED_SHARE = 0.5;
/** or if its own lateness is over this, and over half of the latency. */
const NOTABLE_LAG_MS = 20;

/**
 * @param deviceChecks those that were made device by device
 * @param merged a shard is judged by itself, but a merge stands for the whole run
 */
export function conclude(
  measurements: Measurements,
  deviceChecks: readonly Check[],
  merged = false,
): LoadResult {
  const { counters, phases, timeline, scenario } = measurements;
  const busy = phases.filter(({ attempted }) => attempted > 0);
  const met = scenario.search && busy.filter((phase) => meetsThresholds(phase, scenario.thresholds));
  const highestRate = met ? highest(met, (it) => it.offeredPerSecond) : null;
  const best = met?.find(({ offeredPerSecond }) => offeredPerSecond === highestRate);
  const peakTunnels = highest(timeline, (it) => it.tunnels);
  const tenth = (tunnels: number): number =>
    Math.ceil((Math.ceil((10 * tunnels) / peakTunnels) * peakTunnels) / 10);
  const byTunnels = groupBy(
    timeline.filter(({ latencyMs, tunnels }) => latencyMs.count > 0 && tunnels > 0),
    ({ tunnels }) => tenth(tunnels),
  );
  const figures = {
    ...measurements,
    attempted: counters.attempted,
    established: counters.established,
    attachesPerSecond: busy.length > 0 ? rounded(counters.established / secondsOf(busy)) : 0,
    latencyMs: sumLatencies((best ? [best] : phases).map((it) => it.latencyMs)),
    childSas: { established: counters.childSasEstablished, refused: counters.childSasRefused },
    ikeSas: { evicted: counters.ikeSasEvicted },
    peakTunnels,
    latencyByTunnels: [...byTunnels]
      .map(([upTo, samples]) => ({ upTo, latencyMs: sumLatencies(samples.map((it) => it.latencyMs)) }))
      .sort((a, b) => a.upTo - b.upTo),
    highestRate,
    bottleneck: bottleneckOf(highestRate === null ? busy : decisiveSteps(busy, highestRate)),
  };
  const checks = [...completeness(figures, merged), ...deviceChecks, ...thresholdChecks(figures)];
  return { ...figures, verdict: { ok: checks.every(({ ok }) => ok), checks } };
}

/** For one step of a search. */
export function meetsThresholds(phase: PhaseResult, thresholds: Scenario["thresholds"]): boolean {
  const { p50Ms = Infinity, p99Ms = Infinity, failureShare } = thresholds;
  const { attempted, established, latencyMs } = phase;
  const fewFailed = established > 0 && attempted - established <= failureShare * attempted;
  return fewFailed && latencyMs.p50 <= p50Ms && latencyMs.p99 <= p99Ms;
}

export function phaseSeconds({ fromMs, untilMs }: PhaseResult): number {
  return Math.max(1, untilMs - fromMs) / 1000;
}

/** The phases of merged shards may overlap. */
function secondsOf(phases: readonly PhaseResult[]): number {
  let reachedMs = 0;
  const ms = sum(
    phases.toSorted((a, b) => a.fromMs - b.fromMs),
    ({ fromMs, untilMs }) => {
      const more = Math.max(0, untilMs - Math.max(fromMs, reachedMs));
      reachedMs = Math.max(reachedMs, untilMs);
      return more;
    },
  );
  return Math.max(1, ms) / 1000;
}

/** The slowest step that missed is the one that set the result. */
function decisiveSteps(steps: readonly PhaseResult[], highestRate: number): PhaseResult[] {
  const missed = steps.filter(({ offeredPerSecond }) => offeredPerSecond > highestRate);
  return missed.sort((a, b) => a.offeredPerSecond - b.offeredPerSecond).slice(0, 1);
}

function bottleneckOf(phases: readonly PhaseResult[]): string | null {
  for (const phase of phases) {
    const { name, saturatedSeconds, startLagMs, latencyMs } = phase;
    if (saturatedSeconds >= Math.max(1, SATURATED_SHARE * phaseSeconds(phase))) {
      return `in ${name} a worker had no time to spare for ${rounded(saturatedSeconds, 1)} s`;
    }
    if (startLagMs.p99 > Math.max(NOTABLE_LAG_MS, latencyMs.p99 / 2)) {
      return `in ${name} it began attaches up to ${Math.round(startLagMs.p99)} ms late (p99)`;
    }
  }
  return null;
}

function runCheck(name: string, ok: boolean, detail: string): Check {
  return { name, ok, detail, examined: 1, broken: ok ? 0 : 1, devices: [] };
}

function completeness({ interrupted, shards }: Figures, merged: boolean): Check[] {
  const { count, included } = shards;
  const partial = merged && included.length < count;
  return [
    ...(interrupted ? [runCheck("completed", false, "the run was interrupted")] : []),
    ...(partial
      ? [runCheck("all-shards", false, `only shards ${included.join(", ")} of ${count} are here`)]
      : []),
  ];
}

function thresholdChecks(figures: Figures): Check[] {
  const { scenario, counters, latencyMs, attempted, established, highestRate, shards, examples } = figures;
  const { thresholds } = scenario;
  const atMost = (name: string, value: number, bound: number | undefined, unit: "ms" | "%"): Check[] => {
    const show = (it: number): string => (unit === "%" ? `${rounded(it * 100, 3)}%` : `${rounded(it)} ms`);
    return bound === undefined
      ? []
      : [runCheck(name, value <= bound, `${show(value)}; at most ${show(bound)}`)];
  };
  if (highestRate !== null) {
    const least = thresholds.attachesPerSecond ?? scenario.search?.fromRate ?? 0;
    const detail = `${highestRate} a second meet the thresholds; at least ${least}`;
    return [runCheck("highest-rate", highestRate > 0 && highestRate >= rounded(least), detail)];
  }
  const share = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);
  const failed = attempted - established;
  const devices = examples.flatMap(({ kind, imsi, cause, detail }) =>
    kind === "failures" ? { imsi, detail: `${cause}: ${detail}` } : [],
  );
  const least = rounded(((thresholds.attachesPerSecond ?? 0) * shards.included.length) / shards.count);
  const { attachesPerSecond: rate } = figures;
  return [
    ...atMost("attach-failures", share(failed, attempted), thresholds.failureShare, "%").map((check) =>
      check.ok
        ? { ...check, examined: attempted }
        : { ...check, examined: attempted, broken: failed, devices },
    ),
    ...atMost("latency-p50", latencyMs.p50, thresholds.p50Ms, "ms"),
    ...atMost("latency-p99", latencyMs.p99, thresholds.p99Ms, "ms"),
    ...(least > 0 ? [runCheck("attach-rate", rate >= least, `${rate} a second; at least ${least}`)] : []),
    ...atMost(
      "retransmissions",
      share(counters.retransmissions, counters.requests),
      thresholds.retransmissionShare,
      "%",
    ),
    ...atMost(
      "packet-loss",
      share(counters.packetsLost, counters.packetsSent),
      thresholds.packetLossShare,
      "%",
    ),
  ];
}
