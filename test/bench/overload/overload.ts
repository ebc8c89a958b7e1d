// What is left of the peak rate of completed attaches when three times as many come.
import { setTimeout as pause } from "node:timers/promises";
import type { Options } from "../options.ts";
import type { Door } from "../remote/doors.ts";
import { figure, sum, whole, type Row } from "../report.ts";
import { FACTOR, findPeak, rateOf, type Peak } from "./peak.ts";
import { describeTurnout, Stage } from "./stage.ts";

/** An overload that completes this much more than the peak gives the peak for a second one. */
const SURPASSED = 1.15;
const MEASURED_SECONDS = 20;

/** Retransmissions add to the load until the first devices give up, so the measuring begins then. */
const DOORS: Record<Door, { what: string; first: string; patienceSeconds: number }> = {
  tunnel: { what: "attaches", first: "IKE_SA_INIT", patienceSeconds: 15 },
  radius: { what: "authentications over RADIUS", first: "their first Access-Request", patienceSeconds: 10 },
};

async function offer(stage: Stage, door: Door, peak: Peak): Promise<{ reached: Peak; rows: Row[] }> {
  const { core, crowd } = stage;
  const { what, first, patienceSeconds } = DOORS[door];
  await core.failures();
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
  const cpuMs = (cost.cpuSeconds * 1000) / (rate * MEASURED_SECONDS);
  const sizes = Object.keys(memory[0]).map((name) => `${name} ${memory.map((each) => each[name]).join("/")}`);
  const rows: Row[] = [
    {
      work: `${figure(offered)} ${what} a second, ${FACTOR} times the peak, with the core on one CPU`,
      unit: "completed a second",
      ours: [rate],
      peer: [peak.rate],
      against: "the peak",
      target: { atLeast: 0.8 },
      notes: [
        `the peak is ${peak.how}`,
        `CPU ms for each completed: ${figure(cpuMs)}, and ${figure(peak.cpuMs)} at the peak; the core had ${figure((100 * cost.cpuSeconds) / cost.seconds)}% of its CPU`,
        describeTurnout(turnout),
        await core.failures(),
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
  if (rate > SURPASSED * peak.rate) rows[0].notes?.push("NOT A FAIR FIGURE: the peak was found too low");
  return { reached: { rate, cpuMs, how: `what a first overload completed, above ${peak.how}` }, rows };
}

async function overloadAt(door: Door, options: Options): Promise<Row[]> {
  const stage = await Stage.start(options);
  const peak = await findPeak(stage, door);
  const { reached, rows } = await offer(stage, door, peak);
  return reached.rate > SURPASSED * peak.rate ? (await offer(stage, door, reached)).rows : rows;
}

export const overloadTunnel = (options: Options): Promise<Row[]> => overloadAt("tunnel", options);
export const overloadRadius = (options: Options): Promise<Row[]> => overloadAt("radius", options);
