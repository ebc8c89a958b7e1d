import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Child, type ProcessPlan } from "../../cli/src/lab/child.ts";
import { natsBinary } from "../../cli/src/lab/nats-binary.ts";
import { planNats } from "../../cli/src/lab/nats.ts";
import { postgresBuild } from "../../cli/src/lab/postgres-binary.ts";
import { planPostgres, POSTGRES_USER } from "../../cli/src/lab/postgres.ts";
import { State } from "../../cli/src/lab/state.ts";
import { freeTcpPort } from "./tcp.ts";

const SECRET = "secret";

/** A Postgres or a NATS as a lab runs it, without the lab. */
export interface StoreServer {
  port: number;
  /** @param port that of a path to it */
  url: (port?: number) => string;
  stop: () => Promise<void>;
}

async function start(
  plan: (state: State, port: number) => ProcessPlan,
  url: (port: number) => string,
  wanted?: number,
): Promise<StoreServer> {
  const folder = mkdtempSync(join(tmpdir(), "wlancore-store-"));
  const port = wanted ?? (await freeTcpPort());
  const ignore = (): void => undefined;
  const child = new Child(plan(new State(folder), port), { line: ignore, spawned: ignore, died: ignore });
  await child.start();
  return {
    port,
    url: (through = port) => url(through),
    stop: () => child.stop().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}

export async function startPostgres(): Promise<StoreServer> {
  const build = await postgresBuild(undefined, () => undefined);
  return start(
    (state, port) => planPostgres(state, build, port, SECRET, 100),
    (port) => `postgres://${POSTGRES_USER}:${SECRET}@127.0.0.1:${port}/postgres`,
  );
}

export async function startNats(wanted?: number, token = SECRET): Promise<StoreServer> {
  const binary = await natsBinary(undefined, () => undefined);
  return start(
    (state, port) => planNats(state, binary, port, token),
    (port) => `nats://${token}@127.0.0.1:${port}`,
    wanted,
  );
}
