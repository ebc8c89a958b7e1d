import { setTimeout as pause } from "node:timers/promises";
import type { Subscriber } from "@wlancore/api";
import { State } from "../../cli/src/lab/state.ts";
import { labStatus } from "../../cli/src/lab/status.ts";
import { median } from "../bench/report.ts";
import { LocalLab } from "../support/local-lab.ts";
import { until } from "../support/wait.ts";
import { Aborts } from "./aborts.ts";
import { Bed, PATIENCE_MS, type Workload } from "./bed.ts";
import { Changes } from "./changes.ts";
import { Churn, type Attempt } from "./churn.ts";
import { readLogs } from "./lab-logs.ts";
import { Partition } from "./partition.ts";
import type { Report, Row } from "./report.ts";
import { Saboteur } from "./saboteur.ts";
import { nameOf, processesOf, schedule, SERVICES, type Fault, type Plan } from "./schedule.ts";
import { Traffic } from "./traffic.ts";
import { Wifi } from "./wifi.ts";

/** So many attaches in a row have to succeed before the next fault. */
const STREAK = { short: 3, long: 10 };
/** Beyond the 90 s for which aaa keeps a handshake's reservation. */
const SETTLE_MS = 120_000;

interface Episode {
  fault: Fault;
  struckMs: number;
  healedMs: number;
  recoveredMs: number;
}

/** One lab under steady work, and a schedule of faults. */
export class Chaos {
  readonly lab = new LocalLab();
  private readonly services;
  private readonly partition;
  private readonly saboteur;
  private readonly bed;
  private readonly traffic;
  private readonly churn;
  private readonly aborts;
  private readonly workloads: Workload[];

  constructor(
    private readonly plan: Plan,
    private readonly tell: (text: string) => void,
  ) {
    this.services = SERVICES.flatMap((service) => processesOf(service, plan.replicas));
    this.partition = new Partition(this.services);
    this.saboteur = new Saboteur(this.lab, this.partition);
    const bed = (this.bed = new Bed(this.lab, plan, tell));
    this.traffic = new Traffic(bed);
    this.churn = new Churn(bed);
    this.aborts = new Aborts(bed);
    const changes = new Changes(bed, () => this.traffic.devices);
    this.workloads = [this.traffic, this.churn, this.aborts, changes, new Wifi(bed)];
  }

  async run(): Promise<Report> {
    const { lab, bed, plan, workloads } = this;
    const sections = ["aaa", "andsf", "console", "epdg", "hssAdapter", "slf", "wagFilter"];
    await this.partition.prepare();
    await lab.start({
      config: Object.fromEntries(sections.map((section) => [section, { replicas: plan.replicas }])),
      env: this.partition.env,
    });
    for (const workload of workloads) await workload.start();

    const faults = schedule(plan);
    const episodes: Episode[] = [];
    for (const fault of faults) episodes.push(await this.suffer(fault));
    await bed.stop();

    const stoppedMs = Date.now();
    bed.fault = "the last fault";
    await this.settle(async () => (await Promise.all(workloads.map((each) => each.owed()))).flat());
    await this.settle(() => this.lostOfSubscribers());
    await this.settle(() => this.audit());
    const settledMs = Date.now() - stoppedMs;
    bed.fault = "all devices had left";
    for (const workload of workloads) await workload.leave();
    // The audit bears a reservation until it expires, and a short run can't wait for that.
    if (!plan.short) await this.settle(() => this.leftovers());

    const rows = episodes.map((episode) => this.rowOf(episode));
    const { causes, findings } = readLogs(
      lab,
      this.services,
      faults.flatMap(({ blows }) => blows),
    );
    const counts = Object.assign(
      { "SQNs checked": bed.challenges },
      ...workloads.map((each) => each.counts),
    ) as Report["counts"];
    return { seed: plan.seed, rows, counts, causes, settledMs, findings: [...bed.findings, ...findings] };
  }

  async close(keep: boolean): Promise<void> {
    await this.saboteur.heal();
    if (keep) await this.lab.stop();
    else await this.lab.close();
  }

  private async suffer(fault: Fault): Promise<Episode> {
    const { bed, traffic } = this;
    bed.fault = nameOf(fault);
    this.tell(bed.fault);
    traffic.expect(fault);
    await this.saboteur.strike(fault.blows);
    const struckMs = Date.now();
    const rekeyed = traffic.rekey();
    await pause(fault.holdMs);
    if (fault.outage) {
      await rekeyed;
      await this.wait("a refusal", () => this.since(struckMs).some(({ cause }) => cause));
    }
    await this.saboteur.heal();
    const healedMs = Date.now();
    const [attachingMs, carryingMs] = await Promise.all([
      this.attaching(healedMs),
      traffic.recovered().then(Date.now),
      rekeyed,
    ]);
    await this.wait("every process", async () => (await labStatus(new State(this.lab.state))).ready);
    const recoveredMs = Math.max(attachingMs, carryingMs);
    this.tell(`  away for ${healedMs - struckMs} ms, recovered after ${recoveredMs - healedMs} ms`);
    return { fault, struckMs, healedMs, recoveredMs };
  }

  /** Gives the end of the first success after which no attach has failed. */
  private async attaching(healedMs: number): Promise<number> {
    const length = STREAK[this.plan.short ? "short" : "long"];
    const streak = await this.wait("attaches to succeed again", () => {
      const attempts = this.since(healedMs);
      const after = attempts.slice(attempts.findLastIndex(({ cause }) => cause) + 1);
      return after.length >= length && after.slice(0, length).every(({ endMs }) => endMs) && after;
    });
    return Math.min(Date.now(), ...(streak || []).map(({ endMs = Infinity }) => endMs));
  }

  private since(startMs: number): Attempt[] {
    return this.churn.attempts.filter((attempt) => attempt.startMs >= startMs);
  }

  private wait<T>(what: string, check: () => T | Promise<T>): Promise<T | undefined> {
    return until(what, check, 2 * PATIENCE_MS).catch(
      (error: unknown) => void this.bed.found((error as Error).message),
    );
  }

  /** What is still wrong when the time is up is a finding. */
  private async settle(wrong: () => Promise<string[]>): Promise<void> {
    for (const endMs = Date.now() + SETTLE_MS; ; await pause(500)) {
      const left = await wrong().catch((error: unknown) => [(error as Error).message]);
      if (left.length > 0 && Date.now() < endMs) continue;
      return left.forEach((text) => this.bed.found(text));
    }
  }

  /** Every subscriber that was acknowledged is there, with an SQN that its card has not passed. */
  private async lostOfSubscribers(): Promise<string[]> {
    const stored = new Map(
      (await this.bed.list<Subscriber>("/subscribers")).map(({ imsi, sqn }) => [imsi, sqn]),
    );
    const { deleted } = this.aborts;
    return this.bed.devices
      .filter(({ imsi, card }) => !deleted.includes(imsi) && (stored.get(imsi) ?? -1) < card.sqn)
      .map(({ imsi, card }) => `${imsi} has the SQN ${stored.get(imsi)}, and its card ${card.sqn}`);
  }

  private async audit(): Promise<string[]> {
    const { code, stdout, stderr } = await this.lab.cli("audit", "--json");
    if (code === 0) return [];
    const { findings } = JSON.parse(stdout || "{}") as { findings?: { kind: string; detail: string }[] };
    return findings?.length
      ? findings.map(({ kind, detail }) => `the audit has ${kind}: ${detail}`)
      : [`the audit failed: ${stdout}${stderr}`];
  }

  private async leftovers(): Promise<string[]> {
    return Object.entries(await this.lab.counts())
      .filter(([name, count]) => name !== "subscribers" && count !== 0)
      .map(([name, count]) => `the core holds ${count} ${name}`);
  }

  private rowOf({ fault, struckMs, healedMs, recoveredMs }: Episode): Row {
    const attempts = this.since(struckMs).filter(({ startMs }) => startMs < healedMs);
    const gateways = processesOf("epdg", this.plan.replicas);
    const stopped = fault.blows.filter(({ kind }) => kind !== "cut").map(({ process }) => process);
    const refusals = attempts.filter(
      ({ cause, replica }) => cause && !stopped.includes(gateways[replica] ?? ""),
    );
    // TS 24.302 8.1.2.2: any other makes a phone blame its SIM or its subscription.
    for (const cause of new Set(refusals.map((attempt) => attempt.cause)))
      if (cause !== "network-failure")
        this.bed.findings.push(`during ${nameOf(fault)}: a device was told ${cause}`);
    const times = refusals.map(({ startMs, endMs = startMs }) => endMs - startMs);
    return {
      fault: nameOf(fault),
      awayMs: healedMs - struckMs,
      attached: attempts.filter(({ cause }) => !cause).length,
      refused: attempts.filter(({ cause }) => cause).length,
      medianRefusalMs: median(times) ?? null,
      slowestRefusalMs: times.length > 0 ? Math.max(...times) : null,
      recoveryMs: recoveredMs - healedMs,
    };
  }
}
