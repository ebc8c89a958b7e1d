import { randomBytes } from "node:crypto";
import type { Namespace } from "./namespace.ts";

/** nftables matches. On port 4500, IKE is what starts with four zero octets (RFC 3948 2.2). */
export const IKE_PACKETS = ["dport", "sport"].flatMap((port) => [
  `udp ${port} 500`,
  `udp ${port} 4500 @th,64,32 0`,
]);

export interface Loss {
  /** How many packets so far. */
  dropped(): Promise<number>;
  stop(): Promise<void>;
}

/**
 * Drops a share of the matching packets that arrive in a namespace: for both directions, use a router, or both
 * ends. The first is dropped, and the rest follow a fixed pattern. An even one would hit the same fragment each time.
 */
export async function losePackets(
  namespace: Namespace,
  percent: number,
  matches = IKE_PACKETS,
): Promise<Loss> {
  const table = `loss_${randomBytes(4).toString("hex")}`;
  const unlucky = Array.from({ length: percent }, (_, i) => (i * 37 + 10 * i * i) % 100);
  const rules = `table inet ${table} {
    chain lossy {
      numgen inc mod 100 { ${unlucky.join()} } counter drop
      accept
    }
    chain arrivals {
      type filter hook prerouting priority raw
      ${matches.map((match) => `${match} goto lossy`).join("\n")}
    }
  }\n`;
  await namespace.must("nft", [rules]);
  return {
    dropped: async () =>
      Number(/packets (\d+)/.exec(await namespace.must("nft", ["list", "table", "inet", table]))?.[1]),
    stop: async () => void (await namespace.must("nft", ["delete", "table", "inet", table])),
  };
}
