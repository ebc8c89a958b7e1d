/** What a supervisor that was killed, or a host that lost its power, has left in a lab's folder. */
import { readdirSync, readFileSync, readlinkSync, realpathSync, rmSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { isAlive, pidOf, type Pid } from "./pids.ts";
import type { State } from "./state.ts";

const PATIENCE_MS = 10_000;

/** The caller holds the folder's lock. */
export async function clearLeftovers(state: State): Promise<void> {
  // They are stopping by themselves, and may still hold the ports and the data.
  await awaitEnd([...(state.lab()?.processes ?? []), ...postgresProcesses(state)]);
  rmSync(state.path("lab.json"), { force: true });
  clearPostgresLock(state.path("postgres/data/postmaster.pid"));
}

/** Postgres clears a dead server's itself, but not one that is cut short or whose pid has passed to another program. */
function clearPostgresLock(file: string): void {
  const pid = attempt(() => /^(\d+)\n/.exec(readFileSync(file, "utf8"))?.[1]);
  const program = pid && attempt(() => readFileSync(`/proc/${pid}/comm`, "utf8"));
  if (!pid || (program && program !== "postgres\n")) rmSync(file, { force: true });
}

async function awaitEnd(processes: Pid[]): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let left = processes.filter(isAlive); left.length > 0; left = left.filter(isAlive)) {
    if (Date.now() > deadline) for (const { pid } of left) attempt(() => process.kill(pid, "SIGKILL"));
    await pause(50);
  }
}

/** Also those that lab.json does not have: initdb, the backends, and a server that started while the disk was full. */
function postgresProcesses(state: State): Pid[] {
  const folder = attempt(() => realpathSync(state.path("postgres")));
  if (!folder) return [];
  const isOurs = (pid: string): boolean => {
    const program = readFileSync(`/proc/${pid}/comm`, "utf8");
    if (program === "initdb\n")
      return readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(`\0${state.path("postgres")}/`);
    return program === "postgres\n" && readlinkSync(`/proc/${pid}/cwd`).startsWith(`${folder}/`);
  };
  const pids = attempt(() => readdirSync("/proc")) ?? [];
  return pids
    .filter((pid) => /^\d+$/.test(pid) && attempt(() => isOurs(pid)))
    .map((pid) => pidOf(Number(pid)));
}

/** A process may end, or be another user's. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
