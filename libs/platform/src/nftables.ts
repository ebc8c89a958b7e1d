import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { setting } from "./settings.ts";

const TIMEOUT_MS = 30_000;

/** An nftables table that belongs to this core alone. Nothing else of the host's rules is touched. */
export class NftTable {
  /** Such as `inet wlancore_wag_1a2b3c4d`: the same after a restart, and another for each core. */
  readonly name: string;

  /** @param namespace a network namespace of `ip netns`, if not the process's own */
  constructor(
    purpose: string,
    private readonly namespace?: string,
  ) {
    const core = createHash("sha256")
      .update(`nftables ${setting("WLANCORE_RPC_TOKEN")}`)
      .digest("hex");
    this.name = `inet wlancore_${purpose}_${core.slice(0, 8)}`;
  }

  /** In one transaction, so that no packet meets half a table. */
  async replace(body: string, then = ""): Promise<void> {
    await this.run(`${this.removal}\ntable ${this.name} {\n${body}\n}\n${then}`);
  }

  async remove(): Promise<void> {
    await this.run(this.removal);
  }

  /** Rejects with what nft said. */
  run(script: string): Promise<string> {
    const nft = ["nft", "-f", "-"];
    const [command = "", ...args] = this.namespace ? ["ip", "netns", "exec", this.namespace, ...nft] : nft;
    const env = { PATH: `${process.env.PATH ?? ""}:/usr/sbin:/sbin` };
    return new Promise((resolve, reject) => {
      // nft opens /dev/stdin, which a socket from Node does not allow, so cat makes a pipe of it.
      const child = execFile(
        "sh",
        ["-c", 'cat | "$@"', "sh", command, ...args],
        { env, timeout: TIMEOUT_MS },
        (error, stdout, stderr) => {
          if (error) reject(new Error(stderr.trim().split("\n")[0] || error.message));
          else resolve(stdout);
        },
      );
      child.stdin?.on("error", () => undefined).end(`${script}\n`);
    });
  }

  /** Adding it first lets the deletion succeed whether or not it was there. */
  private get removal(): string {
    return `add table ${this.name}\ndelete table ${this.name}`;
  }
}
