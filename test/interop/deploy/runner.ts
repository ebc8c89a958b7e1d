import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Background, Finished } from "../../support/process.ts";
import { until } from "../../support/wait.ts";
import { Network, type Namespace } from "../peers/index.ts";
import type { Image } from "./images.ts";

const CONTAIN = fileURLToPath(new URL("contain.sh", import.meta.url));

export interface Container {
  name: string;
  /** The host names that lead to it. */
  aliases: string[];
  image: Image;
  entrypoint?: string[];
  args: string[];
  /** May need the container's address. */
  env: (address: string) => Record<string, string>;
  user?: string;
  groups?: number[];
  /** All that it may have. Undefined for a runtime's default. */
  capabilities?: string[];
  readOnly: boolean;
  sysctls: Record<string, string>;
  mounts: { source: string; target: string; writable: boolean }[];
  /** Commands in the container, which must all succeed. */
  probes: string[][];
}

export const httpProbe = (port: number, path: string) => [
  "node",
  "-e",
  `fetch("http://127.0.0.1:${port}${path}").then((r) => process.exit(r.ok ? 0 : 1))`,
];

/** Runs containers as processes, each in its own network and mount namespaces, on one link with a phone. */
export class Runner {
  readonly processes = new Map<string, Background>();

  private constructor(
    readonly network: Network,
    private readonly containers: Container[],
  ) {}

  static async create(containers: Container[]): Promise<Runner> {
    const runner = new Runner(await Network.create({ devices: containers.length + 1 }), containers);
    const hosts = containers.map(
      (each) => `${runner.namespaceOf(each.name).ipv4} ${[each.name, ...each.aliases].join(" ")}\n`,
    );
    writeFileSync(join(runner.network.folder, "hosts"), `127.0.0.1 localhost\n${hosts.join("")}`);
    mkdirSync(join(runner.network.folder, "root"));
    return runner;
  }

  /** The namespace that no container has. */
  get phone(): Namespace {
    return this.network.device;
  }

  namespaceOf(name: string): Namespace {
    return this.network.devices[1 + this.containers.findIndex((each) => each.name === name)];
  }

  async start(name: string): Promise<Background> {
    const container = this.find(name);
    const namespace = this.namespaceOf(name);
    for (const [key, value] of Object.entries(container.sysctls))
      await namespace.must("sh", ["-c", `echo ${value} >/proc/sys/${key.replaceAll(".", "/")}`]);
    const started = namespace.spawn(
      ...this.invocation(container, [
        ...(container.entrypoint ?? container.image.entrypoint),
        ...container.args,
      ]),
    );
    this.processes.set(name, started);
    return started;
  }

  exec(name: string, ...command: string[]): Promise<Finished> {
    return this.namespaceOf(name).run(...this.invocation(this.find(name), command));
  }

  async healthy(name: string): Promise<void> {
    const process = this.processes.get(name)!;
    const ended = process.finished.then(() => Promise.reject(new Error(`${name} ended:\n${process.log}`)));
    // Not before it has said so, since a probe costs as much as its start.
    await Promise.race([
      process.waitForLog(/"msg":"ready"|Server is ready|ready to accept/, { timeoutMs: 90_000 }),
      ended,
    ]);
    for (const probe of this.find(name).probes)
      await until(`${name}: ${probe.join(" ")}`, async () => (await this.exec(name, ...probe)).code === 0);
  }

  async close(): Promise<void> {
    await Promise.all([...this.processes.values()].map((process) => process.stop("SIGINT")));
    await this.network.close();
  }

  private find(name: string): Container {
    return this.containers.find((each) => each.name === name)!;
  }

  /** No capability is ambient, so only root has any, as in a pod. */
  private invocation(container: Container, command: string[]): [string, string[]] {
    const { name, image, user = image.user, groups = [], capabilities, readOnly, mounts } = container;
    const { folder } = this.network;
    const [uid, gid] = user.split(":");
    const binds = [
      ...Object.entries({ ...image.files, "/etc/hosts": join(folder, "hosts") }).map(
        ([target, source]) => `${source}:${target}:ro`,
      ),
      ...mounts.map(({ source, target, writable }) => `${source}:${target}:${writable ? "rw" : "ro"}`),
    ].filter((bind) => bind !== "/usr/bin/node:/usr/bin/node:ro");
    const bounding = capabilities
      ? [
          `--bounding-set=-all${capabilities.map((each) => `,+${each.toLowerCase()}`).join("")}`,
          "--no-new-privs",
        ]
      : [];
    const becoming = [
      "setpriv",
      `--reuid=${uid}`,
      `--regid=${gid}`,
      `--groups=${[gid, ...groups].join()}`,
      "--inh-caps=-all",
      ...bounding,
    ];
    const env = Object.entries({ ...image.env, ...container.env(this.namespaceOf(name).ipv4) }).map((pair) =>
      pair.join("="),
    );
    const contained = [
      "bash",
      CONTAIN,
      join(folder, "root"),
      String(!readOnly),
      ...binds,
      "--",
      ...becoming,
      "env",
      "-i",
      ...env,
      ...command,
    ];
    return ["unshare", ["--mount", "--uts", "sh", "-c", 'hostname "$0" && exec "$@"', name, ...contained]];
  }
}
