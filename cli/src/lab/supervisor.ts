import { rmSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import type { Config } from "../config.ts";
import { Failure } from "../failure.ts";
import { Child } from "./child.ts";
import type { Logs } from "./logs.ts";
import { isAlive } from "./pids.ts";
import { planLab, type Plan } from "./plan.ts";
import type { Lab, State } from "./state.ts";

const MAX_STARTS = 4;
const LEFTOVER_PATIENCE_MS = 10_000;
const LOST_PORT = /it is in use|free address|already in use|could not create any TCP/i;

/** Runs a lab's processes. The caller holds the folder's lock. */
export class Supervisor {
  private children: Child[] = [];
  private plan: Plan | undefined;
  private started = false;
  private stopped = false;

  constructor(
    private readonly state: State,
    private readonly logs: Logs,
  ) {}

  /** Resolves once every process is ready. */
  async start(config: Config, tell: (text: string) => void): Promise<void> {
    await this.awaitLeftovers();
    for (let attempt = 1; ; attempt++) {
      const plan = await planLab(this.state, config, tell);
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

  async stop(): Promise<void> {
    this.stopped = true;
    await this.stopChildren();
    rmSync(this.state.path("lab.json"), { force: true });
    rmSync(this.state.path("run"), { recursive: true, force: true });
  }

  private async launch(plan: Plan): Promise<void> {
    this.plan = plan;
    const { logs } = this;
    const events = {
      line: (name: string, line: string) => logs.add(name, line),
      spawned: () => this.publish(),
      died: (name: string, how: string) =>
        logs.note(name, `${how}, and is restarted; its log is in ${this.state.path("logs")}`),
    };
    this.children = plan.processes.map((each) => new Child(each, events));
    // All at once: the services wait for Postgres and NATS by themselves.
    await Promise.all(this.children.map((child) => child.start()));
    this.started = true;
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
        processes,
        endpoints,
        caCertificate,
        radiusSecret,
      } satisfies Lab);
    } catch (error) {
      this.logs.note("lab", `lab.json could not be written: ${(error as Error).message}`);
    }
  }

  /** The processes of a supervisor that was killed are stopping by themselves, and may still hold the ports. */
  private async awaitLeftovers(): Promise<void> {
    const processes = this.state.lab()?.processes ?? [];
    const deadline = Date.now() + LEFTOVER_PATIENCE_MS;
    for (let left = processes.filter(isAlive); left.length > 0; left = left.filter(isAlive)) {
      if (Date.now() > deadline) for (const { pid } of left) process.kill(pid, "SIGKILL");
      await pause(50);
    }
    rmSync(this.state.path("lab.json"), { force: true });
  }
}
