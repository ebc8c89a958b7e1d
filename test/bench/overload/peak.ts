// The highest rate of completed attaches that a core reaches, when it sets the rate itself.
import type { Subscriber } from "../../interop/peers/index.ts";
import type { Turnout } from "../remote/crowd.ts";
import type { Door } from "../remote/doors.ts";
import { figure } from "../report.ts";
import type { Stage } from "./stage.ts";

/** An overload is this many times the peak. */
export const FACTOR = 3;
/** The first also warms the core up. */
const AT_ONCE = [32, 32, 128, 64];
const STEP_SECONDS = 7;
/** The start of a step, at which all begin together. */
const UNEVEN_SECONDS = 1;
/** More than one CPU completes. */
const MOST_PER_SECOND = 700;

export function rateOf({ completions }: Turnout, fromSecond: number, toSecond: number): number {
  const within = completions.filter(({ atMs }) => atMs >= fromSecond * 1000 && atMs < toSecond * 1000);
  return within.length / (toSecond - fromSecond);
}

export interface Peak {
  rate: number;
  cpuMs: number;
  how: string;
}

/** @param returning subscribers who come again in turn, in place of new ones */
export async function findPeak(stage: Stage, door: Door, returning?: Subscriber[]): Promise<Peak> {
  const length = MOST_PER_SECOND * STEP_SECONDS * AT_ONCE.length;
  const cards = returning
    ? Array.from({ length }, (_, i) => returning[i % returning.length])
    : await stage.newCards(length);
  const steps = [];
  for (const atOnce of AT_ONCE) {
    const work = (): Promise<Turnout> => stage.crowd.inTurn(door, cards, atOnce, STEP_SECONDS);
    const { value, cpuSeconds, seconds } = await stage.core.meter.measure(`peak-${door}`, work, {
      drain: false,
    });
    cards.splice(0, value.attempted);
    const { length } = value.completions;
    const rate = Math.max(length / seconds, rateOf(value, UNEVEN_SECONDS, STEP_SECONDS));
    steps.push({ atOnce, rate, cpuMs: (cpuSeconds * 1000) / length });
  }
  const how = `the best of ${steps.map(({ rate, atOnce }) => `${figure(rate)} with ${atOnce} at once`).join(", ")}`;
  return { ...steps.toSorted((a, b) => b.rate - a.rate)[0], how };
}
