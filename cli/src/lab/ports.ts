import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer, isIPv6 } from "node:net";
import { listenError } from "@wlancore/platform/config";
import { Failure } from "../failure.ts";
import type { State } from "./state.ts";

/** Below the range from which the kernel takes the source ports of connections. */
const FREE_RANGE = [20_000, 32_000] as const;
const MAX_TRIES = 100;

export interface Wanted {
  /** The config key, or for an internal port any name that stays the same across restarts. */
  key: string;
  protocol: "tcp" | "udp";
  hosts: readonly string[];
  configured?: number;
  standard?: number;
  /** To try before a random one. */
  preferred?: number;
}

async function tryBind(protocol: Wanted["protocol"], host: string, port: number): Promise<void> {
  const ipv6Only = isIPv6(host);
  const socket =
    protocol === "tcp"
      ? createServer().listen({ host, port, ipv6Only })
      : createSocket({ type: ipv6Only ? "udp6" : "udp4", ipv6Only }).bind(port, host);
  try {
    await once(socket, "listening");
  } finally {
    await new Promise((closed) => socket.close(closed));
  }
}

/** Chooses a lab's ports. One that was picked is picked again at the next start, if it is still free. */
export class Ports {
  /** A sentence for each standard port that the lab does not use. */
  readonly notices: string[] = [];
  private readonly earlier: Record<string, number | undefined>;
  private readonly chosen: Record<string, number> = {};
  private readonly all = new Map<string, number>();
  /** Whatever the protocol: an epdg uses the number of its gRPC port for UDP too. */
  private readonly taken = new Set<string>();

  /** @param before the ports of the same lab while it runs, which stay its own */
  constructor(
    private readonly state: State,
    private readonly before?: Ports,
  ) {
    this.earlier = (state.readDisposable("ports.json") ?? {}) as Record<string, number>;
  }

  internal(key: string): Promise<number> {
    return this.choose({ key, protocol: "tcp", hosts: ["127.0.0.1"] });
  }

  async choose(wanted: Wanted): Promise<number> {
    const held = this.before?.all.get(wanted.key);
    const port = held !== undefined && held === (wanted.configured ?? held) ? held : await this.find(wanted);
    if (port !== wanted.configured && port !== wanted.standard) this.chosen[wanted.key] = port;
    this.all.set(wanted.key, port);
    return port;
  }

  private async find(wanted: Wanted): Promise<number> {
    const { key, configured, standard, preferred } = wanted;
    const first = configured ?? standard;
    const obstacle = first === undefined ? undefined : await this.take(wanted, first);
    if (first !== undefined && !obstacle) return first;
    if (obstacle && configured !== undefined) throw listenError(obstacle, obstacle.host, configured, key);

    const random = Array.from({ length: MAX_TRIES }, () => randomInt(...FREE_RANGE));
    for (const port of [preferred, this.earlier[key], ...random]) {
      if (port === undefined || (await this.take(wanted, port))) continue;
      const why = obstacle?.code === "EACCES" ? "needs a privilege" : "is in use";
      if (standard) this.notices.push(`Port ${standard} ${why}, so ${key} is ${port}.`);
      return port;
    }
    throw new Failure(`No free port was found for ${key}; stop some of what listens on this host.`);
  }

  remember(): void {
    this.state.writeJson("ports.json", this.chosen);
  }

  /** Gives what stands in the way, if another port could get round it. */
  private async take(
    { key, protocol, hosts }: Wanted,
    port: number,
  ): Promise<{ code: string; host: string } | undefined> {
    for (const host of hosts) {
      if (this.taken.has(`${host} ${port}`)) return { code: "EADDRINUSE", host };
      try {
        await tryBind(protocol, host, port);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === "EADDRINUSE" || code === "EACCES") return { code, host };
        throw listenError(error, host, port, key);
      }
    }
    for (const host of hosts) this.taken.add(`${host} ${port}`);
    return undefined;
  }
}
