// Whether memory levels off under an overload that lasts. The same subscribers come again, so sessions do not pile up.
import { setTimeout as pause } from "node:timers/promises";
import type { Options } from "../options.ts";
import type { Door } from "../remote/doors.ts";
import { figure, median, sum, type Row } from "../report.ts";
import { FACTOR, findPeak } from "./peak.ts";
import { describeTurnout, Stage } from "./stage.ts";

const SUBSCRIBERS = 3000;
/** The first third fills what is kept for minutes, such as the memory of ended authentications. */
const SECONDS = 360;
const SAMPLES = 36;
const MOST_GROWTH_PERCENT = 10;

type Sample = Record<string, number>;

function byThird(samples: Sample[], read: (sample: Sample) => number): number[] {
  const third = samples.length / 3;
  return [0, 1, 2].map((i) => median(samples.slice(i * third, (i + 1) * third).map(read)));
}

async function sustain(door: Door, options: Options): Promise<Row[]> {
  const stage = await Stage.start(options);
  const offered = FACTOR * (await findPeak(stage, door)).rate;
  const cards = await stage.newCards(SUBSCRIBERS);
  const seconds = options.quick ? SAMPLES : SECONDS;
  const offering = stage.crowd.atRate(door, cards, offered, Math.ceil(offered * seconds));
  const samples: Sample[] = [];
  while (samples.length < SAMPLES) {
    await pause((seconds * 1000) / SAMPLES);
    samples.push(stage.core.meter.residentMib());
  }
  const turnout = await offering;

  const names = Object.keys(samples[0]);
  const thirds = names.map((name) => byThird(samples, (sample) => sample[name]));
  const growth = ([, middle, last]: number[]): number => 100 * (last / middle - 1);
  const total = byThird(samples, (sample) => sum(Object.values(sample)));
  return [
    {
      work: `${seconds} s of ${figure(offered)} a second at the ${door} door, ${FACTOR} times the peak`,
      unit: "% that resident memory grew from the middle third to the last, in the process that grew most",
      ours: [Math.max(...thirds.map(growth))],
      bound: { atMost: MOST_GROWTH_PERCENT },
      notes: [
        `median MiB by third: ${names.map((name, i) => `${name} ${thirds[i].join("/")}`).join(", ")}; in all ${total.join("/")}`,
        `${figure(turnout.completions.length / seconds)} completed a second: ${describeTurnout(turnout)}`,
      ],
    },
  ];
}

export const lastingTunnel = (options: Options): Promise<Row[]> => sustain("tunnel", options);
export const lastingRadius = (options: Options): Promise<Row[]> => sustain("radius", options);
