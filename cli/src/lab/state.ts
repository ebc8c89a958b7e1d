import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../failure.ts";
import { writeWhole } from "../files.ts";
import { isAlive, pidOf, type Pid } from "./pids.ts";

export interface Secrets {
  /** As WLANCORE_MASTER_KEY: after a rotation, the new key and the old. */
  masterKey: string;
  rpcToken: string;
  token: string;
  readToken: string;
  postgresPassword: string;
  natsToken: string;
  radiusSecret: string;
}

export interface Endpoints {
  /** aaa's. That of another service is with its process. */
  diameter?: string;
  /** A URL. The others are `HOST:PORT`, of the first replica. */
  console: string;
  ike: string;
  natt: string;
  radius: string;
  accounting: string;
  dns: string;
  andsf: string;
  bsf: string;
}

export interface LabProcess extends Pid {
  name: string;
  /** `HOST:PORT` of a service's health and metrics. */
  monitor?: string;
  /** The port of Postgres or NATS, on loopback. */
  port?: number;
  /** What this replica listens on. */
  endpoints?: Partial<Endpoints>;
}

/** What a running lab tells the other commands. */
export interface Lab {
  /** Every process has been ready once. */
  started: boolean;
  processes: LabProcess[];
  endpoints: Endpoints;
  caCertificate: string | null;
  /** The secret with which this host is a RADIUS client. */
  radiusSecret: string | null;
  /** How the last reload ended. `requested` is the id in the file `reload`. */
  reload?: { requested: string; restarted: string[]; error?: string };
}

/** A lab's folder. */
export class State {
  constructor(readonly folder: string) {}

  path(...parts: string[]): string {
    return join(this.folder, ...parts);
  }

  /** Whole or not at all, and by default for the owner alone. Gives its path. */
  write(name: string, content: string, mode = 0o600): string {
    const file = this.path(name);
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeWhole(file, content, mode);
    return file;
  }

  writeJson(name: string, value: unknown): string {
    return this.write(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  readJson(name: string): unknown {
    try {
      return JSON.parse(readFileSync(this.path(name), "utf8"));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
      if (error instanceof SyntaxError)
        throw new Failure(`${this.path(name)} is damaged; restore it from a backup.`);
      throw error;
    }
  }

  /** For a file that the lab can make again: a damaged one is as good as none. */
  readDisposable(name: string): unknown {
    try {
      return this.readJson(name) ?? undefined;
    } catch (error) {
      if (error instanceof Failure) return undefined;
      throw error;
    }
  }

  /** The supervisor, if one runs. */
  owner(): Pid | undefined {
    const owner = this.readDisposable("lock") as Pid | undefined;
    return owner && isAlive(owner) ? owner : undefined;
  }

  /** Makes this process the folder's one supervisor. Gives what ends that. */
  lock(): () => void {
    mkdirSync(dirname(this.folder), { recursive: true });
    // Others may pass through, since as root Postgres runs as another user.
    mkdirSync(this.folder, { recursive: true, mode: 0o711 });
    const claim = this.writeJson(`lock.${process.pid}`, pidOf(process.pid));
    try {
      if (existsSync(this.path("lock")) && !this.owner()) rmSync(this.path("lock"), { force: true });
      linkSync(claim, this.path("lock"));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      const pid = this.owner()?.pid ?? "unknown";
      throw new Failure(
        `A lab is already running in ${this.folder} (pid ${pid}); stop it, or give --state another folder.`,
      );
    } finally {
      rmSync(claim);
    }
    return () => rmSync(this.path("lock"), { force: true });
  }

  /** What the last supervisor wrote, whether or not it still runs. */
  lab(): Lab | undefined {
    return this.readDisposable("lab.json") as Lab | undefined;
  }

  running(): Lab {
    const lab = this.owner() && this.lab();
    if (lab) return lab;
    const advice = "start one with `wlancore up`, or give --state or --url";
    throw new Failure(`No lab is running in ${this.folder}; ${advice}.`, 1, "console-unavailable");
  }

  secrets(): Secrets {
    const secrets = this.readJson("secrets.json") as Secrets | undefined;
    if (secrets) return secrets;
    const advice = "restore it, or delete the folder to start afresh";
    throw new Failure(
      `${this.path("secrets.json")} is missing, and the lab's data is useless without it; ${advice}.`,
    );
  }

  /** Makes them for a new lab. */
  ensureSecrets(): Secrets {
    if (!existsSync(this.path("secrets.json")) && !existsSync(this.path("postgres", "data"))) {
      const random = (octets = 24): string => randomBytes(octets).toString("hex");
      this.writeJson("secrets.json", {
        masterKey: random(32),
        rpcToken: random(),
        token: random(),
        readToken: random(),
        postgresPassword: random(),
        natsToken: random(),
        radiusSecret: random(12),
      } satisfies Secrets);
    }
    return this.secrets();
  }
}
