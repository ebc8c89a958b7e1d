// The peak rate of completed attaches, and what is left of it when three times as many come.
import { setTimeout as pause } from "node:timers/promises";
import type { Subscriber } from "../../interop/peers/index.ts";
import type { Options } from "../options.ts";
import type { Turnout } from "../remote/crowd.ts";
import type { Door } from "../remote/doors.ts";
import { figure, sum, whole, type Row } from "../report.ts";
import { closeAll } from "../sides/side.ts";
import { describeTurnout, Stage } from "./stage.ts";

const FACTOR = 3;
/** The first is for warming up. */
const AT_ONCE = [32, 32, 64, 128];
const STEP_SECONDS = 7;
/** The start of a step, at which all begin together. */
const UNEVEN_SECONDS = 1;
/** More than one CPU completes. */
const MOST_PER_SECOND = 700;
const MEASURED_SECONDS = 24;

/** Retransmissions add to the load until the first devices give up, so the measuring begins then. */
const DOORS: Record<Door, { what: string; first: string; patienceSeconds: number }> = {
  tunnel: { what: "attaches", first: "IKE_SA_INIT", patienceSeconds: 15 },
  radius: { what: "authentications over RADIUS", first: "their first Access-Request", patienceSeconds: 10 },
};

function rateOf({ completions }: Turnout, fromSecond: number, toSecond: number): number {
  const within = completions.filter(({ atMs }) => atMs >= fromSecond * 1000 && atMs < toSecond * 1000);
  return within.length / (toSecond - fromSecond);
}

async function findPeak({ core, crowd }: Stage, door: Door, cards: Subscriber[]) {
  const steps = [];
  for (const atOnce of AT_ONCE) {
    const work = (): Promise<Turnout> => crowd.inTurn(door, cards, atOnce, STEP_SECONDS);
    const { value, cpuSeconds } = await core.meter.measure(`peak-${door}`, work, { drain: false });
    cards.splice(0, value.attempted);
    const cpuMs = (cpuSeconds * 1000) / value.completions.length;
    steps.push({ atOnce, cpuMs, rate: rateOf(value, UNEVEN_SECONDS, STEP_SECONDS) });
  }
  return steps.slice(1).sort((a, b) => b.rate - a.rate);
}

async function overloadAt(door: Door, options: Options): Promise<Row[]> {
  const stage = await Stage.start(options);
  const { core, crowd } = stage;
  const { what, first, patienceSeconds } = DOORS[door];
  const steps = await findPeak(
    stage,
    door,
    await stage.newCards(MOST_PER_SECOND * STEP_SECONDS * AT_ONCE.length),
  );
  const [peak] = steps;
  const [offered, seconds] = [FACTOR * peak.rate, patienceSeconds + MEASURED_SECONDS];
  const cards = await stage.newCards(Math.ceil(offered * seconds));

  const [{ turnout, cost, memory }, residents] = await stage.withResidents(async () => {
    const memory = [core.meter.residentMib()];
    const offering = crowd.atRate(door, cards, offered);
    await pause(patienceSeconds * 1000);
    memory.push(core.meter.residentMib());
    const measuring = (): Promise<void> => pause(MEASURED_SECONDS * 1000);
    const cost = await core.meter.measure(`overload-${door}`, measuring, { drain: false });
    memory.push(core.meter.residentMib());
    return { turnout: await offering, cost, memory };
  });
  const rate = rateOf(turnout, patienceSeconds, seconds);
  const sizes = Object.keys(memory[0]).map((name) => `${name} ${memory.map((each) => each[name]).join("/")}`);
  return [
    {
      work: `${figure(offered)} ${what} a second, ${FACTOR} times the peak, with the core on one CPU`,
      unit: "completed a second",
      ours: [rate],
      peer: [peak.rate],
      against: "the peak",
      target: { atLeast: 0.8 },
      notes: [
        `the peak is the best of ${steps.map((step) => `${figure(step.rate)} with ${step.atOnce} at once`).join(", ")}`,
        `CPU ms for each completed: ${figure((cost.cpuSeconds * 1000) / (rate * MEASURED_SECONDS))}, and ${figure(peak.cpuMs)} at the peak; the core had ${figure((100 * cost.cpuSeconds) / cost.seconds)}% of its CPU`,
        describeTurnout(turnout),
        `the core counted ${whole(await core.metric("flows_total", 'cause="overloaded"'))} requests as overloaded`,
        `resident MiB at 0, ${patienceSeconds} and ${seconds} s: ${sizes.join(", ")}; in all ${memory.map((each) => sum(Object.values(each))).join("/")}`,
        ...(await core.shed()),
      ],
    },
    {
      work: `Of the ${whole(turnout.admitted)} that got past ${first}`,
      unit: "% that did not finish",
      ours: [100 * (1 - turnout.completions.length / turnout.admitted)],
      bound: { atMost: 1 },
    },
    residents,
  ];
}

export async function overload(options: Options, names: string[]): Promise<Row[]> {
  const rows = [];
  for (const door of ["tunnel", "radius"] as const) {
    if (names.includes(`overload-${door}`)) rows.push(...(await overloadAt(door, options)));
    await closeAll();
  }
  return rows;
}
