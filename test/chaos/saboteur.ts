import { readFileSync } from "node:fs";
import { isAlive } from "../../cli/src/lab/pids.ts";
import { State } from "../../cli/src/lab/state.ts";
import type { Lab } from "../support/lab.ts";
import type { Partition } from "./partition.ts";
import type { Blow } from "./schedule.ts";

/** Takes the lab's processes away, and gives them back. */
export class Saboteur {
  private readonly frozen: number[] = [];

  constructor(
    private readonly lab: Lab,
    private readonly partition: Partition,
  ) {}

  async strike(blows: readonly Blow[]): Promise<void> {
    const state = new State(this.lab.state);
    const [supervisor, { processes }] = [state.owner(), state.running()];
    // Else it would restart at once what is killed.
    if (supervisor && blows.some(({ kind }) => kind === "kill")) this.freeze(supervisor.pid);
    for (const { kind, process: name } of blows) {
      const victim = processes.find((each) => each.name === name);
      if (!victim || !isAlive(victim)) throw new Error(`${name} does not run`);
      if (kind === "kill") process.kill(victim.pid, "SIGKILL");
      else if (kind === "cut") await this.partition.cut(name, victim.port);
      else {
        this.freeze(victim.pid);
        // Postgres has a process for each connection.
        for (const child of childrenOf(victim.pid)) this.freeze(child);
      }
    }
  }

  async heal(): Promise<void> {
    for (const pid of this.frozen.splice(0).reverse()) signal(pid, "SIGCONT");
    await this.partition.heal();
  }

  private freeze(pid: number): void {
    signal(pid, "SIGSTOP");
    this.frozen.push(pid);
  }
}

function childrenOf(pid: number): number[] {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);
}

/** A child of Postgres may just have ended. */
function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
  }
}
