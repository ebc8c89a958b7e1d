// Honest devices and established tunnels during a flood of IKE_SA_INIT.
import { setTimeout as pause } from "node:timers/promises";
import { FLOODS, startFlooder } from "../../interop/flooder.ts";
import type { Options } from "../options.ts";
import { figure, whole, type Row } from "../report.ts";
import { describeTurnout, Stage } from "./stage.ts";

const SECONDS = 20;
/** The flood has this long to take what it can. */
const HEAD_START_SECONDS = 2;
const HONEST_PER_SECOND = 5;

const KINDS = [
  { ...FLOODS.forged, perSecond: 3000, from: "1,000 addresses that never answer" },
  { ...FLOODS.reachable, perSecond: 1500, from: "one address that returns each cookie" },
];

export async function flood(options: Options): Promise<Row[]> {
  const stage = await Stage.start(options);
  const { core, crowd } = stage;
  const flooder = await startFlooder(core.network);
  const rows: Row[] = [];
  for (const { from, ...kind } of KINDS) {
    const cards = await stage.newCards(HONEST_PER_SECOND * (SECONDS - 2 * HEAD_START_SECONDS));
    const before = core.meter.residentMib();
    const work = () =>
      Promise.all([
        flooder.flood({ ...kind, gateway: core.network.core.ipv4, seconds: SECONDS }),
        pause(HEAD_START_SECONDS * 1000).then(() => crowd.atRate("tunnel", cards, HONEST_PER_SECOND)),
      ]);
    const [{ value, split, seconds }, residents] = await stage.withResidents(() =>
      core.meter.measure(`flood-${kind.sources.length}`, work, { drain: false }),
    );
    const [{ sent, cookies, accepted }, turnout] = value;
    const honest: Row = {
      work: `${figure(sent / SECONDS)} IKE_SA_INIT a second for ${SECONDS} s from ${from}, with the core on one CPU`,
      unit: "honest attaches that failed",
      ours: [turnout.attempted - turnout.completions.length],
      bound: { atMost: 0 },
      notes: [
        describeTurnout(turnout),
        await core.failures(),
        `the flood got ${whole(cookies)} cookies and ${whole(accepted)} key exchanges`,
        `the epdg used ${figure((100 * split.epdg) / seconds)}% of the CPU, and went from ${before.epdg} to ${core.meter.residentMib().epdg} MiB`,
      ],
    };
    rows.push(honest, residents);
  }
  return rows;
}
