import { randomBytes } from "node:crypto";
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { stringify } from "yaml";
import { Background, run, type Finished, type Options } from "./process.ts";
import { until } from "./wait.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const WLANCORE = [process.execPath, join(ROOT, "bin/wlancore.js")];

export interface LabOptions {
  config?: object;
  /** Put before every command, such as a namespace's. */
  prefix?: string[];
  env?: Record<string, string>;
  flags?: string[];
}

export interface Card {
  imsi: string;
  k: string;
  opc: string;
}

let cards = 0;

export function newCard(): Card {
  const key = () => randomBytes(16).toString("hex");
  return { imsi: `00101${String(++cards).padStart(10, "0")}`, k: key(), opc: key() };
}

export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), "wlancore-"));
  chmodSync(folder, 0o755);
  return folder;
}

/** A lab in a folder of its own, driven as a user drives it: through the built command. */
export class Lab {
  readonly folder = scratch();
  readonly state = join(this.folder, "state");
  /** For every command, besides those of the options. */
  readonly env: Record<string, string> = {};
  supervisor!: Background;
  /** As of the last start. */
  status: any;

  constructor(private options: LabOptions = {}) {}

  async start(more: LabOptions = {}): Promise<this> {
    this.options = { ...this.options, ...more };
    const { config = {}, flags = [] } = this.options;
    this.supervisor = this.spawn("up", "--config", this.write("lab.yaml", stringify(config)), ...flags);
    await Promise.race([
      this.supervisor.waitForLog(/Ctrl-C stops the lab/, { timeoutMs: 90_000 }),
      this.supervisor.finished.then(({ stderr }) => Promise.reject(new Error(`the lab ended: ${stderr}`))),
    ]);
    this.status = await this.json("status", "--wait", "20");
    return this;
  }

  stop(signal?: NodeJS.Signals): Promise<Finished> {
    return this.supervisor.stop(signal);
  }

  async close(): Promise<void> {
    await this.supervisor?.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  write(name: string, content: string | Buffer): string {
    writeFileSync(join(this.folder, name), content);
    return join(this.folder, name);
  }

  get secrets(): Record<string, string> {
    return JSON.parse(readFileSync(join(this.state, "secrets.json"), "utf8"));
  }

  /** The config that the lab gave one of its processes. */
  configOf(name: string): any {
    return JSON.parse(readFileSync(join(this.state, "run", `${name}.json`), "utf8"));
  }

  spawn(...args: string[]): Background {
    return new Background(...this.invocation(args));
  }

  cli(...args: string[]): Promise<Finished> {
    const [command, rest, options] = this.invocation(args);
    return run(command, rest, { ...options, timeout: 170_000 });
  }

  /** The document of a command that has to succeed. */
  async json(...args: string[]): Promise<any> {
    const { code, stdout, stderr } = await this.cli(...args, "--json");
    if (code !== 0) throw new Error(`wlancore ${args.join(" ")} ended with ${code}: ${stderr}${stdout}`);
    return JSON.parse(stdout);
  }

  async add(...flags: string[]): Promise<Card> {
    const card = newCard();
    await this.json("subscribers", "add", card.imsi, "--k", card.k, "--opc", card.opc, ...flags);
    return card;
  }

  async pid(name: string): Promise<number> {
    const { processes } = JSON.parse((await this.cli("status", "--json")).stdout);
    return processes.find((each: any) => each.name === name).pid;
  }

  /** Waits for the newest flow that has these fields, and for which `complete` holds. */
  flow(imsi: string, fields: object, complete: (trace: any) => unknown = () => true): Promise<any> {
    const matches = (trace: any) => Object.entries(fields).every(([key, value]) => trace[key] === value);
    return until(`a flow of ${imsi} with ${JSON.stringify(fields)}`, async () =>
      (await this.traces(imsi)).find((trace) => matches(trace) && complete(trace)),
    );
  }

  /** Waits until the core holds no session, grant, address, filter or registration. */
  async empty(): Promise<void> {
    let counts;
    await until("an empty core", async () => {
      counts = await this.counts();
      return Object.entries(counts).every(([name, count]) => name === "subscribers" || count === 0);
    }).catch((error) => Promise.reject(new Error(`${error.message}: ${JSON.stringify(counts)}`)));
  }

  async counts(): Promise<Record<string, number>> {
    return (await this.json("status")).counts;
  }

  protected traces(imsi: string): Promise<any[]> {
    return this.json("trace", imsi, "--limit", "30");
  }

  private invocation(args: string[]): [string, string[], Options] {
    const [command, ...rest] = [...(this.options.prefix ?? []), ...WLANCORE, ...args];
    // A lab trusts no outside CA, and Node takes a tenth of a second to read those at each start.
    const own = Object.entries(process.env).filter(
      ([name]) => !/^(NODE_EXTRA_CA_CERTS|OTEL_|WLANCORE_(URL|TOKEN|CONFIG))/.test(name),
    );
    return [
      command,
      rest,
      {
        cwd: this.folder,
        env: { ...Object.fromEntries(own), WLANCORE_STATE: this.state, ...this.options.env, ...this.env },
      },
    ];
  }
}
