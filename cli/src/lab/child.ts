import { spawn, type ChildProcess, type SpawnOptions } from "node:child_process";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { Failure } from "../failure.ts";
import { pidOf } from "./pids.ts";
import type { LabProcess } from "./state.ts";

const STOP_PATIENCE_MS = 15_000;
const RESTART_MS = { first: 100, most: 5000 };
/** A process that lived this long is restarted as if for the first time. */
const STEADY_MS = 10_000;
const LAST_LINES = 3;

export interface Invocation {
  command: string;
  args: string[];
  options?: SpawnOptions;
}

export interface ProcessPlan extends Invocation {
  name: string;
  /** They stop in this order, so that each can still use the later ones. */
  tier: "edge" | "core" | "console" | "storage";
  prepare?: () => Promise<void>;
  /** If it differs after a reload, the process is replaced. */
  fingerprint?: string;
  /** The line that it prints once it serves. */
  ready: RegExp;
  stopSignal?: NodeJS.Signals;
  about: Omit<LabProcess, "name" | "pid" | "started">;
}

export interface ChildEvents {
  line(name: string, line: string): void;
  spawned(): void;
  died(name: string, how: string): void;
}

/** One process of the lab. Once it has been ready, it is restarted whenever it dies. */
export class Child {
  record: LabProcess;
  private process: ChildProcess | undefined;
  private life: Promise<void> = Promise.resolve();
  private readonly stopping = new AbortController();

  constructor(
    readonly plan: ProcessPlan,
    private readonly events: ChildEvents,
  ) {
    this.record = { name: plan.name, pid: 0, started: "", ...plan.about };
  }

  /** Resolves when it is ready or stopped, and rejects with its last words if it ends before that. */
  start(): Promise<void> {
    return new Promise((ready, failed) => {
      this.life = this.live(ready).then(ready, failed);
    });
  }

  restart(): void {
    this.process?.kill("SIGKILL");
  }

  async stop(signal = this.plan.stopSignal ?? "SIGTERM"): Promise<void> {
    this.stopping.abort();
    this.process?.kill(signal);
    // One that was frozen has to run to take the signal.
    this.process?.kill("SIGCONT");
    const lastResort = setTimeout(() => this.process?.kill("SIGKILL"), STOP_PATIENCE_MS);
    await this.life;
    clearTimeout(lastResort);
  }

  private async live(ready: () => void): Promise<void> {
    const { signal } = this.stopping;
    const stopped = (): boolean => signal.aborted;
    const seen = { ready: false };
    await this.plan.prepare?.();
    for (let waitMs = RESTART_MS.first; !stopped(); waitMs = Math.min(waitMs * 2, RESTART_MS.most)) {
      const startMs = Date.now();
      const { how, status, lastWords } = await this.run(() => {
        seen.ready = true;
        ready();
      });
      if (stopped()) return;
      if (!seen.ready) {
        // Status 2 comes with a sentence of our own.
        if (status === 2 && this.plan.tier !== "storage")
          throw new Failure(lastWords.at(-1) ?? how, 2, "bad-config");
        throw new Failure(`${this.plan.name} ${how} before it was ready: ${lastWords.join(" ")}`);
      }
      this.events.died(this.plan.name, how);
      if (Date.now() - startMs > STEADY_MS) waitMs = RESTART_MS.first;
      await pause(waitMs, undefined, { signal }).catch(() => undefined);
    }
  }

  private async run(ready: () => void): Promise<{ how: string; status: number | null; lastWords: string[] }> {
    const { name, command, args, options, stopSignal = "SIGTERM" } = this.plan;
    // In a session of its own, so that Ctrl-C reaches only the supervisor, which stops the processes in order.
    const child = spawn(command, args, { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    const watchdog = child.pid === undefined ? undefined : watch(child.pid, stopSignal);
    this.process = child;
    this.record = { ...this.record, ...pidOf(child.pid ?? 0) };
    this.events.spawned();

    let lastWords: string[] = [];
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        if (!line.startsWith("{")) lastWords = [...lastWords, line].slice(-LAST_LINES);
        this.events.line(name, line);
        if (this.plan.ready.test(line)) ready();
      });
    }
    child.on("error", (error) => lastWords.push(error.message)).on("exit", () => watchdog?.kill("SIGKILL"));
    return new Promise((resolve) => {
      child.on("close", (status, signal) => {
        resolve({
          how: signal ? `was killed by ${signal}` : `ended with status ${status ?? ""}`,
          status,
          lastWords,
        });
      });
    });
  }
}

/** A shell that waits for its input to close, as it does if the supervisor is killed, and then stops the process. */
function watch(pid: number, signal: NodeJS.Signals): ChildProcess {
  const script = `read _; kill -s "$0" "$1"; kill -s CONT "$1"
    for _ in $(seq ${STOP_PATIENCE_MS / 1000}); do sleep 1; kill -0 "$1" || exit; done; kill -s KILL "$1"`;
  const args = ["-c", script, signal.replace("SIG", ""), String(pid)];
  return spawn("/bin/sh", args, { detached: true, stdio: ["pipe", "ignore", "ignore"] }).on(
    "error",
    () => undefined,
  );
}
