/** Who arrives when. Devices are numbered through the scenario: first those of the ramps, then of the spikes. */
import type { Phase, Scenario } from "../scenario.ts";
import { sum } from "../sums.ts";
import { draw } from "./draw.ts";

export interface Range {
  readonly first: number;
  readonly size: number;
}

/** Arrivals that go round a range of devices. */
export interface Wave {
  readonly name: string;
  readonly devices: Range;
  /** How many of the range to pass over at first. */
  readonly skip: number;
  readonly count: number;
  readonly seconds: number;
  /** The rate at the end, over the rate at the start. */
  readonly growth: number;
}

export interface Step {
  readonly phase: Phase;
  readonly wave: Wave;
}

export function deviceCount({ phases, search }: Scenario): number {
  if (search) return searchWave("", search.toRate, search.seconds).count;
  return sum(phases, (phase) => ("ues" in phase ? phase.ues : 0));
}

export function stepsOf({ phases }: Scenario): Step[] {
  let [ramped, churned] = [0, 0];
  let nextInSpike = sum(phases, (phase) => (phase.kind === "ramp" ? phase.ues : 0));
  return phases.map((phase, index) => {
    const wave = { name: `${phase.kind} ${index + 1}`, skip: 0, growth: 1 };
    switch (phase.kind) {
      case "ramp": {
        const { ues, rate, toRate = rate } = phase;
        const devices = { first: ramped, size: ues };
        ramped += ues;
        const seconds = (2 * ues) / (rate + toRate);
        return { phase, wave: { ...wave, devices, count: ues, seconds, growth: toRate / rate } };
      }
      case "spike": {
        const devices = { first: nextInSpike, size: phase.ues };
        nextInSpike += phase.ues;
        return { phase, wave: { ...wave, devices, count: phase.ues, seconds: phase.withinSeconds } };
      }
      default: {
        const { seconds } = phase;
        const [skip, count] = [churned, phase.kind === "churn" ? Math.round(phase.rate * seconds) : 0];
        churned += count;
        return { phase, wave: { ...wave, devices: { first: 0, size: ramped }, skip, count, seconds } };
      }
    }
  });
}

export function searchWave(name: string, rate: number, seconds: number): Wave {
  const count = Math.ceil(rate * seconds);
  return { name, devices: { first: 0, size: count }, skip: 0, count, seconds: count / rate, growth: 1 };
}

/**
 * In order of time. A Poisson process with a known count is that many uniform draws, sorted, so the rate that
 * is offered is exactly the scenario's.
 */
export function* arrivalsOf(
  { seed, arrivals }: Pick<Scenario, "seed" | "arrivals">,
  { name, devices, skip, count, seconds, growth }: Wave,
): Generator<{ atMs: number; device: number }> {
  let share = 0;
  for (let index = 0; index < count; index++) {
    if (arrivals === "even") share = index / count;
    else share = 1 - (1 - share) * draw(seed, name, index) ** (1 / (count - index));
    const time = growth === 1 ? share : (Math.sqrt(1 + share * (growth ** 2 - 1)) - 1) / (growth - 1);
    yield { atMs: time * seconds * 1000, device: devices.first + ((skip + index) % devices.size) };
  }
}
