// Whether memory levels off under an overload that lasts. The same subscribers come again, so sessions do not pile up.
import { setTimeout as pause } from "node:timers/promises";
import type { Options } from "../options.ts";
import type { Door } from "../remote/doors.ts";
import { figure, median, sum, type Row } from "../report.ts";
import { FACTOR, findPeak, rateOf } from "./peak.ts";
import { describeTurnout, Stage } from "./stage.ts";

const SUBSCRIBERS = 3000;
/** The first third fills what is kept for minutes, such as the memory of ended authentications. */
const SECONDS = 360;
const FILL_SECONDS = 30;
const SAMPLES = 36;
const MOST_GROWTH_PERCENT = 10;

type Sample = Record<string, number>;

function byThird(samples: Sample[], read: (sample: Sample) => number): number[] {
  const third = samples.length / 3;
  return [0, 1, 2].map((i) => median(samples.slice(i * third, (i + 1) * third).map(read)));
}

async function sustain(door: Door, options: Options): Promise<Row[]> {
  const stage = await Stage.start(options);
  const cards = await stage.newCards(SUBSCRIBERS);
  // From here on each attach also ends an earlier session, at the peak as in the overload.
  await stage.crowd.inTurn(door, Array(10).fill(cards).flat(), 32, FILL_SECONDS);
  const peak = await findPeak(stage, door, cards);
  const offered = FACTOR * peak.rate;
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
      ],
    },
    {
      work: "The same run",
      unit: "completed a second",
      ours: [rateOf(turnout, 0, seconds)],
      peer: [peak.rate],
      against: "the peak",
      target: { atLeast: 0.8 },
      notes: [
        `the peak is ${peak.how}`,
        `by third: ${[0, 1, 2].map((i) => figure(rateOf(turnout, (i * seconds) / 3, ((i + 1) * seconds) / 3))).join(", ")}`,
        describeTurnout(turnout),
        await stage.core.failures(),
        ...(await stage.core.shed()),
      ],
    },
  ];
}

export const lastingTunnel = (options: Options): Promise<Row[]> => sustain("tunnel", options);
export const lastingRadius = (options: Options): Promise<Row[]> => sustain("radius", options);
