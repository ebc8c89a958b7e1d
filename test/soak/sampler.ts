import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { familyOf, privateKib, residentKib } from "../bench/cpu.ts";
import { sum } from "../bench/report.ts";
import type { Lab } from "../support/lab.ts";
import { until } from "../support/wait.ts";
import type { Reading } from "./flatness.ts";

const PRELOAD = fileURLToPath(new URL("./probe.cjs", import.meta.url));

export function probeEnvironment(folder: string): Record<string, string> {
  return {
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --expose-gc --require ${JSON.stringify(PRELOAD)}`,
    WLANCORE_SOAK_PROBES: folder,
  };
}

/** Throws if a process has ended, since its successor would begin with a fresh heap. */
export async function sample(lab: Lab, processes: Map<number, string>): Promise<Reading[]> {
  const readings: Reading[] = [{ of: "postgres", kind: "database", bytes: await databaseBytes(lab) }];
  for (const [pid, of] of processes) {
    if (familyOf(pid).length === 0) throw new Error(`${of} ended during the soak`);
    // Postgres's shared buffers have a fixed size, and would count once for each connection that touches them.
    const kib = of === "postgres" ? sum(familyOf(pid).map(privateKib)) : residentKib(pid);
    readings.push({ of, kind: of === "nats" ? "bus" : "resident", bytes: kib * 1024 });
    if (of !== "postgres" && of !== "nats") readings.push({ of, kind: "heap", bytes: await heap(lab, pid) });
  }
  return readings;
}

async function heap(lab: Lab, pid: number): Promise<number> {
  const file = join(lab.folder, String(pid));
  rmSync(file, { force: true });
  process.kill(pid, "SIGUSR2");
  return until(`the heap of process ${pid}`, () => Number(readFileSync(file, "utf8")), 120_000);
}

async function databaseBytes(lab: Lab): Promise<number> {
  const { postgres } = lab.configOf("aaa") as { postgres: { url: string } };
  const client = new pg.Client(postgres.url);
  await client.connect();
  const { rows } = await client
    .query<{ bytes: string }>("select pg_database_size(current_database()) as bytes")
    .finally(() => client.end());
  return Number(rows[0].bytes);
}
