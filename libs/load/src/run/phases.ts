import type { LoadOptions } from "../api.ts";
import { sleep } from "../fleet/waits.ts";
import { nowMs } from "../latency.ts";
import { searchWave, stepsOf, type Wave } from "../plan/schedule.ts";
import type { PhaseResult } from "../result.ts";
import type { Scenario } from "../scenario.ts";
import { meetsThresholds } from "../verdict.ts";
import type { Crew } from "./crew.ts";
import type { Recorder } from "./recorder.ts";

/** A search ends when it knows the rate this closely. */
const PRECISION = 1.05;
/** Lets the target finish with one step's releases before the next step. */
const REST_MS = 1000;

export async function playScenario(options: LoadOptions, crew: Crew, recorder: Recorder): Promise<void> {
  const { scenario, signal, shard } = options;
  const play = (wave: Wave, offered: number, leastSeconds: number): Promise<PhaseResult> =>
    recorder.measure(wave.name, offered / (shard?.count ?? 1), async (startMs) => {
      await crew.all("play", wave, startMs);
      await sleep(startMs + leastSeconds * 1000 - nowMs(), signal);
    });
  const dismiss = async ({ devices }: Wave): Promise<void> => {
    await crew.all("examine", devices);
    await crew.all("release", devices);
  };

  for (const { phase, wave } of stepsOf(scenario)) {
    if (signal?.aborted) return;
    const timed = phase.kind === "hold" || phase.kind === "churn";
    await play(wave, wave.seconds > 0 ? wave.count / wave.seconds : 0, timed ? wave.seconds : 0);
    if (phase.kind !== "spike") continue;
    await sleep(phase.seconds * 1000, signal);
    await dismiss(wave);
  }

  const { search, thresholds } = scenario;
  if (!search) return;
  const tried: Trial[] = [];
  for (let rate; (rate = nextRate(search, tried)) !== undefined && !signal?.aborted;) {
    if (tried.length > 0) await sleep(REST_MS, signal);
    const wave = searchWave(`search ${tried.length + 1}`, rate, search.seconds);
    tried.push({ rate, met: meetsThresholds(await play(wave, rate, 0), thresholds) });
    await dismiss(wave);
  }
}

export interface Trial {
  readonly rate: number;
  readonly met: boolean;
}

/** Doubles until a step misses, then halves the gap. A first step that misses is tried again: both ends were cold. */
export function nextRate(
  search: NonNullable<Scenario["search"]>,
  tried: readonly Trial[],
): number | undefined {
  const { fromRate, toRate, steps } = search;
  if (tried.length >= steps) return undefined;
  const good = Math.max(0, ...tried.filter(({ met }) => met).map(({ rate }) => rate));
  if (good === 0) return tried.length < 2 ? fromRate : undefined;
  const bad = Math.min(...tried.filter(({ met, rate }) => !met && rate > good).map(({ rate }) => rate));
  if (bad === Infinity) return good < toRate ? Math.min(2 * good, toRate) : undefined;
  return bad / good > PRECISION ? (good + bad) / 2 : undefined;
}
