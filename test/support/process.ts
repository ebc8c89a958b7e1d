import { spawn, type ChildProcess, type SpawnOptions } from "node:child_process";
import { until } from "./wait.ts";

export interface Finished {
  /** Null if a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
}

export type Options = SpawnOptions & { input?: string };

/** A process that a test started, with all that it has printed. */
export class Background {
  readonly child: ChildProcess;
  readonly finished: Promise<Finished>;
  stdout = "";
  stderr = "";
  /** Both streams, in the order of arrival. */
  log = "";

  constructor(command: string, args: string[], { input, ...options }: Options = {}) {
    this.child = spawn(command, args, options);
    this.child.stdin?.on("error", () => {}).end(input);
    for (const stream of ["stdout", "stderr"] as const) {
      this.child[stream]?.setEncoding("utf8").on("data", (text: string) => {
        this[stream] += text;
        this.log += text;
      });
    }
    this.finished = new Promise((resolve, reject) => {
      this.child.on("error", reject);
      this.child.on("close", (code) => resolve({ code, stdout: this.stdout, stderr: this.stderr }));
    });
  }

  /** Waits for a match in what is printed from offset `from` of `log` on. */
  async waitForLog(pattern: RegExp, { from = 0, timeoutMs = 20_000 } = {}): Promise<RegExpExecArray> {
    return until(String(pattern), () => pattern.exec(this.log.slice(from)), timeoutMs).catch((error) => {
      throw new Error(`${error.message} in:\n${this.log.slice(-4000)}`);
    });
  }

  async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<Finished> {
    this.child.kill(signal);
    const lastResort = setTimeout(() => this.child.kill("SIGKILL"), 20_000);
    return this.finished.finally(() => clearTimeout(lastResort));
  }
}

/** Runs a command to its end. A failing exit status is a result; a missing command throws. */
export function run(command: string, args: string[], options: Options = {}): Promise<Finished> {
  return new Background(command, args, { timeout: 60_000, killSignal: "SIGKILL", ...options }).finished;
}
