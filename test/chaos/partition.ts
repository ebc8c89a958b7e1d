import { fileURLToPath } from "node:url";
import { must } from "../interop/peers/namespace.ts";

const FIRST_GROUP = 61_000;

/**
 * Cuts a process off from the others: its TCP packets vanish in both directions, with no reset. Its UDP still flows, so
 * devices and access points go on reaching it. Each process has a bit in the mark of the connections that it is part of.
 */
export class Partition {
  /** @param names of the lab's processes, at most 31 */
  constructor(private readonly names: readonly string[]) {}

  /** For the lab. */
  get env(): Record<string, string> {
    return {
      NODE_OPTIONS: `--require ${JSON.stringify(fileURLToPath(new URL("own-group.cjs", import.meta.url)))}`,
      WLANCORE_CHAOS_GROUPS: JSON.stringify(
        Object.fromEntries(this.names.map((name, i) => [name, FIRST_GROUP + i])),
      ),
    };
  }

  /** Before the lab starts, so that every connection is marked. */
  async prepare(): Promise<void> {
    const marking = this.names.map(
      (_, i) => `meta l4proto tcp meta skgid ${FIRST_GROUP + i} ct mark set ct mark or ${2 ** i}`,
    );
    await nft(`table inet chaos {
      chain marking { type filter hook output priority filter; ${marking.join("; ")}; }
      chain cutting { type filter hook input priority filter; }
    }`);
  }

  /** @param port of Postgres or NATS, which open no connections themselves */
  async cut(name: string, port?: number): Promise<void> {
    const matches = port
      ? [`tcp dport ${port}`, `tcp sport ${port}`]
      : [`ct mark and ${2 ** this.names.indexOf(name)} != 0`];
    await nft(matches.map((match) => `add rule inet chaos cutting ${match} drop`).join("\n"));
  }

  heal(): Promise<void> {
    return nft("flush chain inet chaos cutting");
  }
}

async function nft(script: string): Promise<void> {
  await must("nft", [`${script}\n`]);
}
