import { rmSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import type { Config } from "../config.ts";
import { describeFailure, Failure } from "../failure.ts";
import { Child, type ChildEvents, type ProcessPlan } from "./child.ts";
import { watchDisk } from "./disk.ts";
import { clearLeftovers } from "./leftovers.ts";
import type { Logs } from "./logs.ts";
import { planLab, type Plan } from "./plan.ts";
import { Ports } from "./ports.ts";
import type { Lab, State } from "./state.ts";

const MAX_STARTS = 4;
const LOST_PORT = /it is in use|free address|already in use|could not create any TCP/i;

/** Runs a lab's processes. The caller holds the folder's lock. */
export class Supervisor {
  private children: Child[] = [];
  private plan: Plan | undefined;
  private ports: Ports | undefined;
  private reloaded: Lab["reload"];
  private readonly events: ChildEvents = {
    line: (name, line) => this.logs.add(name, line),
    spawned: () => this.publish(),
    died: (name, how) =>
      this.logs.note(name, `${how}, and is restarted; its log is in ${this.state.path("logs")}`),
  };
  private started = false;
  private stopped = false;
  private stopWatching: (() => void) | undefined;

  constructor(
    private readonly state: State,
    private readonly logs: Logs,
  ) {}

  /** Resolves once every process is ready. */
  async start(config: Config, tell: (text: string) => void): Promise<void> {
    await clearLeftovers(this.state);
    for (let attempt = 1; ; attempt++) {
      const plan = await planLab(this.state, config, (this.ports = new Ports(this.state)), tell);
      if (this.stopped) return;
      try {
        await this.launch(plan);
        for (const notice of plan.notices) tell(notice);
        return;
      } catch (error) {
        // A lab that starts at the same moment may take a port between our look at it and its use.
        if (attempt === MAX_STARTS || !(error instanceof Failure && LOST_PORT.test(error.message)))
          throw error;
        await this.stopChildren();
        await pause(Math.random() * 500);
      }
    }
  }

  /** Replaces the processes whose config or secrets have changed, one at a time. Tunnels pass to the new gateway. */
  async reload(requested: string, readConfig: () => Config): Promise<void> {
    const restarted: string[] = [];
    try {
      const ports = new Ports(this.state, this.ports);
      const plan = await planLab(this.state, readConfig(), ports, (text) => this.logs.note("lab", text));
      const storage = ({ processes }: Plan): string =>
        processes.flatMap(({ name, tier }) => (tier === "storage" ? name : [])).join();
      if (!this.plan || storage(plan) !== storage(this.plan))
        throw new Failure(
          "A reload can't change to or from the embedded Postgres or NATS; stop the lab and start it again.",
        );
      [this.plan, this.ports] = [plan, ports];
      for (const gone of this.children.filter(
        (child) => !plan.processes.some(({ name }) => name === child.plan.name),
      ))
        await this.replace(gone, undefined);
      for (const next of plan.processes) {
        const child = this.children.find((each) => each.plan.name === next.name);
        if (this.stopped || (child && child.plan.fingerprint === next.fingerprint)) continue;
        await this.replace(child, next);
        restarted.push(next.name);
      }
      this.reloaded = { requested, restarted };
    } catch (error) {
      this.reloaded = { requested, restarted, error: describeFailure(error).text };
    }
    this.logs.note("lab", this.reloaded.error ?? `reloaded, restarting ${restarted.join(", ") || "nothing"}`);
    if (!this.stopped) this.publish();
  }

  /** One that does not start is listed as not ready, until a reload with a config that works. */
  private async replace(old: Child | undefined, plan: ProcessPlan | undefined): Promise<void> {
    await old?.stop(plan && "SIGTERM");
    const next = plan && !this.stopped ? [new Child(plan, this.events)] : [];
    this.children.splice(old ? this.children.indexOf(old) : this.children.length, old ? 1 : 0, ...next);
    await next[0]?.start().catch((error: unknown) => {
      if (plan) plan.fingerprint = "";
      throw error;
    });
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.stopWatching?.();
    await this.stopChildren();
    rmSync(this.state.path("lab.json"), { force: true });
    rmSync(this.state.path("run"), { recursive: true, force: true });
  }

  private async launch(plan: Plan): Promise<void> {
    this.plan = plan;
    this.children = plan.processes.map((each) => new Child(each, this.events));
    // All at once: the services wait for Postgres and NATS by themselves.
    await Promise.all(this.children.map((child) => child.start()));
    if (this.stopped) return;
    this.started = true;
    this.publish();
    this.stopWatching = watchDisk(this.state.folder, (full) => this.diskChanged(full));
  }

  private diskChanged(full: boolean): void {
    this.logs.note("lab", `the disk of ${this.state.folder} ${full ? "is full" : "has room again"}`);
    if (full) return;
    // After a failed write nats-server 2.9 takes no more events, and says nothing of it.
    this.children.find(({ plan }) => plan.name === "nats")?.restart();
    this.publish();
  }

  private async stopChildren(): Promise<void> {
    for (const tier of ["edge", "core", "console", "storage"]) {
      await Promise.all(this.children.filter(({ plan }) => plan.tier === tier).map((child) => child.stop()));
    }
  }

  private publish(): void {
    if (!this.plan) return;
    const { endpoints, caCertificate, radiusSecret } = this.plan;
    const processes = this.children.map(({ record }) => record);
    try {
      this.state.writeJson("lab.json", {
        started: this.started,
        reload: this.reloaded,
        processes,
        endpoints,
        caCertificate,
        radiusSecret,
      } satisfies Lab);
    } catch (error) {
      this.logs.note("lab", `lab.json could not be written: ${(error as Error).message}`);
    }
  }
}
