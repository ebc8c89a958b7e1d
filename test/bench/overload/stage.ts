// A lab on one CPU, and all that loads it on another, so that the devices' own work takes nothing from the core.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { loadIn, RADIUS_SECRET, type Subscriber } from "../../interop/peers/index.ts";
import type { Remote } from "../../interop/peers/remote.ts";
import type { Options } from "../options.ts";
import type * as Crowd from "../remote/crowd.ts";
import type * as Residents from "../remote/residents.ts";
import { figure, percentile, whole, type Row } from "../report.ts";
import { startOurs, type Ours } from "../sides/ours.ts";
import { APN, cardsOf, hostOf, onClose } from "../sides/side.ts";

const RESIDENTS = 20;
const HOST = hostOf(100);

/** What this process starts from now on inherits it. */
function pin(cpus: string): void {
  execFileSync("taskset", ["--cpu-list", "--pid", cpus, String(process.pid)]);
}

export class Stage {
  private nextCard = RESIDENTS + 1;

  private constructor(
    readonly core: Ours,
    readonly crowd: Remote<typeof Crowd>,
    private readonly residents: Remote<typeof Residents>,
  ) {}

  static async start(options: Options): Promise<Stage> {
    const [, allowed] = /^Cpus_allowed_list:\s*(.*)/m.exec(readFileSync("/proc/self/status", "utf8"))!;
    const cpus = allowed.split(/[-,]/);
    if (cpus.length < 2) throw new Error("it takes two CPUs");
    onClose(async () => pin(allowed));
    pin(cpus[0]);
    const core = await startOurs(options);
    pin(cpus[cpus.length - 1]);

    const { network, ca } = core;
    await network.core.ip(`address replace ${HOST} dev lo`);
    await core.provision(RESIDENTS);
    const target = { host: network.core.ipv4, ca, apn: APN, secret: RADIUS_SECRET };
    const stage = new Stage(
      core,
      await loadIn<typeof Crowd>(network.device, new URL("../remote/crowd.ts", import.meta.url)),
      await loadIn<typeof Residents>(network.device, new URL("../remote/residents.ts", import.meta.url)),
    );
    await stage.crowd.aim(target);
    await stage.residents.moveIn(target, cardsOf(1, RESIDENTS));
    return stage;
  }

  /** Subscribers that have not been seen. */
  async newCards(count: number): Promise<Subscriber[]> {
    const cards = cardsOf(this.nextCard, count);
    await this.core.provision((this.nextCard += count) - 1);
    return cards;
  }

  /** The residents are busy for as long as `work` lasts. Gives the row that says how they fared. */
  async withResidents<T>(work: () => Promise<T>): Promise<[T, Row]> {
    const living = this.residents.live(HOST);
    const value = await work().finally(() => this.residents.stop());
    const { business, tunnels, lost } = await living;
    const kinds = Object.entries(business);
    const row: Row = {
      work: `Meanwhile, ${tunnels} established tunnels and WLAN sessions`,
      unit: "tunnels lost and requests failed",
      ours: [kinds.reduce((total, [, { failed }]) => total + failed, lost)],
      bound: { atMost: 0 },
      notes: kinds.map(
        ([kind, { tookMs, failed }]) =>
          `${kind}: ${whole(tookMs.length)} answered, ${failed} not; p99 ${figure(percentile(tookMs, 0.99))} ms`,
      ),
    };
    return [value, row];
  }
}

export function describeTurnout({ attempted, completions, failures, busy }: Crowd.Turnout): string {
  const took = completions.map(({ tookMs }) => tookMs);
  const times = [0.5, 0.99].map((share) => `p${share * 100} ${figure(percentile(took, share))} ms`);
  const causes = Object.entries(failures).map(([cause, count]) => `; ${whole(count)} saw ${cause}`);
  return `${whole(completions.length)} of ${whole(attempted)} got in, ${times.join(", ")}${causes.join("")}; the devices were busy ${Math.round(busy * 100)}% of the time`;
}
