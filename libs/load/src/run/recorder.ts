import type { LoadOptions } from "../api.ts";
import { combineChecks } from "../checks.ts";
import { atMost } from "../fleet/waits.ts";
import { Latencies, nowMs } from "../latency.ts";
import { firstExamples, noCounts, type Reading } from "../meter.ts";
import type { Check, Measurements, PhaseResult, Sample } from "../result.ts";
import { addCounts, highest, rounded, sum } from "../sums.ts";
import { MAX_SAMPLES, widen } from "../timeline.ts";
import type { Crew } from "./crew.ts";
import { UsageSampler } from "./usage.ts";

/** How long a sample waits for the core's figures. */
const USAGE_MS = 300;

/** The readings of a stretch of time. */
class Stretch {
  attempted = 0;
  established = 0;
  failed = 0;
  tunnels = 0;
  wlanSessions = 0;
  saturatedMs = 0;
  lastAttachMs = 0;
  readonly latencies = new Latencies();
  readonly startLags = new Latencies();

  add(readings: readonly Reading[]): void {
    for (const { counters, failures, latencies, startLags, lastAttachMs } of readings) {
      this.attempted += counters.attempted;
      this.established += counters.established;
      this.failed += sum(Object.values(failures), (count) => count);
      this.lastAttachMs = Math.max(this.lastAttachMs, lastAttachMs);
      this.latencies.record(latencies);
      this.startLags.record(startLags);
    }
    this.tunnels = Math.max(
      this.tunnels,
      sum(readings, (it) => it.tunnels),
    );
    this.wlanSessions = Math.max(
      this.wlanSessions,
      sum(readings, (it) => it.wlanSessions),
    );
    this.saturatedMs += highest(readings, (it) => it.saturatedMs);
  }
}

type Totals = Pick<Measurements, "counters" | "failures" | "faults" | "refusals" | "examples">;
type Recorded = Totals & Pick<Measurements, "startedAt" | "seconds" | "exchanges" | "phases" | "timeline">;

/** Reads the workers' meters once a second, and keeps what they say. */
export class Recorder {
  checks: Check[] = [];
  private totals: Totals = { counters: noCounts(), failures: {}, faults: {}, refusals: {}, examples: [] };
  private readonly exchanges = new Map<string, Latencies>();
  private readonly phases: PhaseResult[] = [];
  private timeline: Sample[] = [];
  /** Samples of a second each, until there are `width` of them. */
  private recent: Sample[] = [];
  private width = 1;
  private second = new Stretch();
  private phase = new Stretch();
  private held = { tunnels: 0, wlanSessions: 0 };
  private last?: Sample;
  private stage = "";
  private startMs?: number;
  private crew?: Crew;
  private timer?: NodeJS.Timeout;
  private ticking: Promise<void> = Promise.resolve();
  private readonly usage: UsageSampler;

  constructor(private readonly options: LoadOptions) {
    this.usage = new UsageSampler(options.core);
  }

  enter(stage: string): void {
    if (stage === this.stage) return;
    this.stage = stage;
    this.report();
  }

  addCheck(check: Check): void {
    this.checks = combineChecks([...this.checks, check]);
  }

  async start(crew: Crew): Promise<void> {
    this.crew = crew;
    await atMost(USAGE_MS, this.usage.ask());
    this.usage.sample();
    this.startMs = nowMs();
    this.schedule(this.startMs);
  }

  /** Measures the attaches of `play`, which is given its planned start. */
  async measure(
    name: string,
    offered: number,
    play: (startMs: number) => Promise<unknown>,
  ): Promise<PhaseResult> {
    this.enter(name);
    await this.collect();
    const stretch = (this.phase = new Stretch());
    const fromMs = nowMs();
    await play(fromMs);
    await this.collect();
    const result = {
      name,
      offeredPerSecond: rounded(offered),
      fromMs,
      untilMs: stretch.lastAttachMs || nowMs(),
      attempted: stretch.attempted,
      established: stretch.established,
      latencyMs: stretch.latencies.summary(),
      startLagMs: stretch.startLags.summary(),
      saturatedSeconds: rounded(stretch.saturatedMs / 1000),
    };
    this.phases.push(result);
    return result;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  async finish(): Promise<Recorded> {
    this.stop();
    await this.ticking;
    const { startMs = nowMs() } = this;
    await this.tick(Math.max((this.last?.second ?? 0) + 1, Math.ceil((nowMs() - startMs) / 1000)));
    this.flush();
    return {
      ...this.totals,
      startedAt: new Date(startMs).toISOString(),
      seconds: rounded((nowMs() - startMs) / 1000),
      exchanges: Object.fromEntries([...this.exchanges].map(([name, each]) => [name, each.summary()])),
      phases: this.phases,
      timeline: this.timeline,
    };
  }

  private schedule(startMs: number): void {
    const second = Math.max((this.last?.second ?? 0) + 1, Math.ceil((nowMs() - startMs) / 1000));
    const next = (): void => {
      if (this.timer) this.schedule(startMs);
    };
    // A worker that has ended fails the run's own next call too.
    const tick = (): void => void (this.ticking = this.tick(second).then(next, () => undefined));
    this.timer = setTimeout(tick, Math.max(0, startMs + second * 1000 - nowMs()));
  }

  private async tick(second: number): Promise<void> {
    const asked = atMost(USAGE_MS, this.usage.ask());
    await this.collect();
    const { attempted, established, failed, tunnels, wlanSessions, latencies } = this.second;
    this.second = new Stretch();
    await asked;
    const seconds = second - (this.last?.second ?? 0);
    this.last = {
      second,
      attemptedPerSecond: rounded(attempted / seconds),
      establishedPerSecond: rounded(established / seconds),
      failedPerSecond: rounded(failed / seconds),
      tunnels,
      wlanSessions,
      latencyMs: latencies.summary(),
      processes: this.usage.sample(),
    };
    const [oldest] = this.recent;
    if (oldest && Math.ceil(oldest.second / this.width) < Math.ceil(second / this.width)) this.flush();
    this.recent.push(this.last);
    this.report();
  }

  private flush(): void {
    const doneSeconds = this.timeline.at(-1)?.second ?? 0;
    const recent = this.recent.splice(0).map((it) => ({ ...it, second: it.second - doneSeconds }));
    this.timeline.push(...widen(recent, this.width, doneSeconds));
    if (this.timeline.length < MAX_SAMPLES || (this.timeline.at(-1)?.second ?? 0) % (2 * this.width) !== 0)
      return;
    this.width *= 2;
    this.timeline = widen(this.timeline, this.width);
  }

  async collect(): Promise<void> {
    const readings = (await this.crew?.all("read")) ?? [];
    const all = [this.totals, ...readings];
    this.totals = {
      counters: addCounts(...all.map((it) => it.counters)),
      failures: addCounts(...all.map((it) => it.failures)),
      faults: addCounts(...all.map((it) => it.faults)),
      refusals: addCounts(...all.map((it) => it.refusals)),
      examples: firstExamples(all.flatMap((it) => it.examples)),
    };
    this.checks = combineChecks([...this.checks, ...readings.flatMap((it) => Object.values(it.checks))]);
    for (const [name, times] of readings.flatMap((it) => Object.entries(it.exchanges))) {
      this.exchanges.set(name, (this.exchanges.get(name) ?? new Latencies()).record(times));
    }
    this.second.add(readings);
    this.phase.add(readings);
    this.held = {
      tunnels: sum(readings, (it) => it.tunnels),
      wlanSessions: sum(readings, (it) => it.wlanSessions),
    };
  }

  private report(): void {
    const { totals, last, startMs } = this;
    this.options.onProgress?.({
      stage: this.stage,
      seconds: startMs === undefined ? 0 : Math.floor((nowMs() - startMs) / 1000),
      attempted: totals.counters.attempted,
      established: totals.counters.established,
      failed: sum(Object.values(totals.failures), (count) => count),
      ...this.held,
      attachesPerSecond: last?.establishedPerSecond ?? 0,
      p99Ms: last?.latencyMs.count ? last.latencyMs.p99 : null,
    });
  }
}
