/** The checks that look into our own core. */
import { messageOf } from "@wlancore/bytes";
import type { Core, CoreCounts, CoreSession } from "../api.ts";
import { deviceCheck, type CheckName, type Offender } from "../checks.ts";
import type { Holding } from "../fleet/station.ts";
import { sleep } from "../fleet/waits.ts";
import type { Check, Example } from "../result.ts";
import { groupBy, sum } from "../sums.ts";

const POLL_MS = 250;
/** Traces reach their store in batches. */
const TRACE_DELAY_MS = 1500;
const EVERYONE = "(the core)";

export class Audit {
  readonly warnings = new Set<string>();
  private before?: { counts: CoreCounts; others: string };

  /**
   * @param patienceMs how long the core may take to catch up, from when it last got any nearer
   * @param kinds the sessions whose end the core is told of
   */
  constructor(
    private readonly core: Core,
    private readonly imsis: ReadonlySet<string>,
    private readonly patienceMs: number,
    private readonly kinds: readonly CoreSession["kind"][],
  ) {}

  async begin(): Promise<void> {
    try {
      this.before = { counts: await this.core.counts(), others: this.othersOf(await this.core.sessions()) };
    } catch (error) {
      this.warnings.add(
        `The core gave no counts before the run, so none are compared after it: ${messageOf(error)}`,
      );
    }
  }

  async agreement(holdings: () => Promise<Holding[]>, signal: AbortSignal | undefined): Promise<Check> {
    let examined = 0;
    const find = async (): Promise<Offender[]> => {
      const held = await holdings();
      examined = held.length;
      const listed = groupBy(await this.core.sessions(), ({ imsi }) => imsi);
      return held.flatMap(({ imsi, ...ours }) => {
        const sessions: readonly CoreSession[] = listed.get(imsi) ?? [];
        const tunnels = sessions.filter(({ kind }) => kind === "tunnel");
        const theirs = {
          tunnels: tunnels.length,
          childSas: sum(tunnels, ({ childSas }) => childSas),
          wlanSessions: this.kinds.includes("wlan") ? sessions.length - tunnels.length : ours.wlanSessions,
        };
        const [core, device] = [describe(theirs), describe(ours)];
        return core === device ? [] : { imsi, detail: `the core lists ${core}; the device holds ${device}` };
      });
    };
    return { ...(await this.settle("core-agrees", find, signal)), examined };
  }

  /** @param provisioned whether the core knows which subscribers are the test's */
  leftovers(provisioned: boolean): Promise<Check> {
    return this.settle("nothing-left", async () => {
      const all = await this.core.sessions();
      const ours = all.filter(({ imsi }) => this.imsis.has(imsi));
      const left = ours.filter(({ kind }) => this.kinds.includes(kind));
      if (ours.length > 0)
        return left.map(({ imsi, kind, id }) => ({ imsi, detail: `its ${kind} session ${id} is left` }));
      const remnants = provisioned ? await this.core.remnants() : [];
      if (remnants.length > 0)
        return remnants.map(({ imsi, kind }) => ({ imsi, detail: `its ${kind} is left` }));
      return this.surplus(all);
    });
  }

  /** Looks up the trace of each. */
  async traced(examples: readonly Example[]): Promise<Example[]> {
    const newestMs = Math.max(0, ...examples.map(({ atMs }) => atMs));
    await sleep(newestMs + TRACE_DELAY_MS - Date.now());
    const trace = async (example: Example): Promise<Example> => ({
      ...example,
      traceId: (await this.core.traceOf(example).catch(() => undefined)) ?? null,
    });
    return Promise.all(examples.map(trace));
  }

  /** The counts are everyone's, so they say something only if nobody else came or went. */
  private async surplus(sessions: readonly CoreSession[]): Promise<Offender[]> {
    if (!this.before) return [];
    const { counts, others } = this.before;
    if (this.othersOf(sessions) !== others) {
      this.warnings.add("Other sessions came or went during the run, so the core's totals are not compared.");
      return [];
    }
    return Object.entries(await this.core.counts()).flatMap(([name, now]) => {
      const then = counts[name as keyof CoreCounts];
      if (now === null || then === null || now <= then) return [];
      return { imsi: EVERYONE, detail: `it has ${now} ${name}, and had ${then} before the run` };
    });
  }

  private othersOf(sessions: readonly CoreSession[]): string {
    return sessions
      .flatMap(({ imsi, id }) => (this.imsis.has(imsi) ? [] : id))
      .sort()
      .join();
  }

  private async settle(
    name: CheckName,
    find: () => Promise<Offender[]>,
    signal?: AbortSignal,
  ): Promise<Check> {
    let [fewest, sinceMs] = [Infinity, performance.now()];
    for (;;) {
      const askedMs = performance.now();
      const offenders = await find().catch((error: unknown) => [
        { imsi: EVERYONE, detail: `it could not be asked: ${messageOf(error)}` },
      ]);
      if (offenders.length < fewest) [fewest, sinceMs] = [offenders.length, performance.now()];
      if (offenders.length === 0 || askedMs - sinceMs > this.patienceMs || signal?.aborted) {
        return deviceCheck(name, this.imsis.size, offenders);
      }
      // A long list is itself a load on the core.
      await sleep(Math.max(POLL_MS, performance.now() - askedMs), signal);
    }
  }
}

function describe({ tunnels, childSas, wlanSessions }: Omit<Holding, "imsi">): string {
  return `tunnels ${tunnels}, child SAs ${childSas}, WLAN sessions ${wlanSessions}`;
}
