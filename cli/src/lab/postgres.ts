import { execFile, spawnSync } from "node:child_process";
import { chownSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { Failure } from "../failure.ts";
import type { Invocation, ProcessPlan } from "./child.ts";
import type { PostgresBuild } from "./postgres-binary.ts";
import { findProgram } from "./programs.ts";
import type { State } from "./state.ts";

export const POSTGRES_USER = "wlancore";

/** The major version that made the lab's cluster, if it has one. */
export function clusterVersion(state: State): number | undefined {
  const file = state.path("postgres/data/PG_VERSION");
  return (existsSync(file) && Number(readFileSync(file, "utf8"))) || undefined;
}

/** Postgres does not run as root. */
function standIn(folder: string): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const { uid, gid } = statSync(folder);
  if (uid !== 0) return { uid, gid };
  const id = (flag: string): number =>
    Number(spawnSync("id", [flag, "postgres"]).stdout.toString()) || 65_534;
  return { uid: id("-u"), gid: id("-g") };
}

function invoker(
  { bin, env }: PostgresBuild,
  folder: string,
): (program: string, args: string[]) => Invocation {
  // The user's PGPORT, PGOPTIONS and the like are meant for another server.
  const options = { cwd: "/", env: { PATH: process.env.PATH, ...env } };
  const user = standIn(folder);
  if (user) chownSync(folder, user.uid, user.gid);
  const reaches =
    !user ||
    spawnSync("test", ["-x", join(bin, "postgres"), "-a", "-w", folder], { ...user, cwd: "/" }).status === 0;
  if (reaches)
    return (program, args) => ({ command: join(bin, program), args, options: { ...user, ...options } });

  // A folder on the way, such as /root, is closed to that user. This capability opens it without changing it.
  const setpriv = findProgram("setpriv");
  if (!setpriv)
    throw new Failure(
      `Postgres can't run as root, nor reach ${folder} as another user; give --state a folder under /tmp.`,
    );
  const becoming = [
    `--reuid=${user.uid}`,
    `--regid=${user.gid}`,
    "--clear-groups",
    "--securebits=+no_setuid_fixup",
  ];
  const capability = ["--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"];
  return (program, args) => ({
    command: setpriv,
    args: [...becoming, ...capability, join(bin, program), ...args],
    options,
  });
}

export function planPostgres(
  state: State,
  build: PostgresBuild,
  port: number,
  password: string,
  connections: number,
): ProcessPlan {
  const folder = state.path("postgres");
  const data = join(folder, "data");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const invoke = invoker(build, folder);

  /** Into another folder first, so that a start which is cut short leaves no half-made cluster. */
  async function initialize(): Promise<void> {
    if (existsSync(data)) return;
    const draft = `${data}.new`;
    rmSync(draft, { recursive: true, force: true });
    const passwordFile = state.write("postgres/password", password, 0o644);
    const flags = ["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-instructions"];
    const { command, args, options } = invoke("initdb", [
      "-D",
      draft,
      "-U",
      POSTGRES_USER,
      `--pwfile=${passwordFile}`,
      ...flags,
    ]);
    await promisify(execFile)(command, args, options)
      .catch((error: unknown) => {
        const { stderr, message } = error as Error & { stderr?: string };
        throw new Failure(
          `Postgres could not be set up in ${folder} (${(stderr?.toString() || message).trim()}); mend that, or set postgres.url.`,
        );
      })
      .finally(() => rmSync(passwordFile));
    renameSync(draft, data);
  }

  const settings = {
    listen_addresses: "127.0.0.1",
    port,
    unix_socket_directories: "",
    max_connections: connections,
    jit: "off",
    lc_messages: "C",
  };
  return {
    name: "postgres",
    tier: "storage",
    ...invoke("postgres", [
      "-D",
      data,
      ...Object.entries(settings).flatMap(([key, value]) => ["-c", `${key}=${value}`]),
    ]),
    prepare: initialize,
    ready: /ready to accept connections/,
    // Its "fast" shutdown. SIGTERM would wait for every client to leave.
    stopSignal: "SIGINT",
    about: { port },
  };
}
