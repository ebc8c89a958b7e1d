/** Finds a gateway's limits with one device, by asking until something gives. */
import { ok, type Result } from "@wlancore/bytes";
import type { AttachResult, Tunnel } from "@wlancore/ue";
import { atMost } from "./waits.ts";

export const PROBE_DEPTH = { childSas: 64, ikeSas: 8 } as const;
export type LimitKind = keyof typeof PROBE_DEPTH;

/** An eviction may come by way of another gateway. */
const EVICTION_MS = 1000;

/** Null if the gateway allows `depth` and one more. */
export async function probeLimit(
  kind: LimitKind,
  depth: number,
  attach: (index: number) => Promise<AttachResult>,
): Promise<Result<number | null>> {
  const tunnels: Tunnel[] = [];
  try {
    const first = await attach(0);
    if (!first.ok) return first;
    tunnels.push(first.value);
    return await (kind === "childSas"
      ? probeChildSas(first.value, depth)
      : probeIkeSas(tunnels, depth, attach));
  } finally {
    await Promise.all(tunnels.map((tunnel) => tunnel.detach()));
  }
}

/** Any refusal marks the limit. Whether it is the right one is for the verdict to say. */
async function probeChildSas(tunnel: Tunnel, depth: number): Promise<Result<number | null>> {
  for (let held = 1; held <= depth; held++) {
    const added = await tunnel.addChildSa();
    if (!added.ok) return added.cause === "tunnel-closed" ? added : ok(held);
  }
  return ok(null);
}

async function probeIkeSas(
  tunnels: Tunnel[],
  depth: number,
  attach: (index: number) => Promise<AttachResult>,
): Promise<Result<number | null>> {
  const open = (): Tunnel[] => tunnels.filter(({ isOpen }) => isOpen);
  while (tunnels.length <= depth && open().length === tunnels.length) {
    const next = await attach(tunnels.length);
    if (!next.ok) return next.cause === "max-connections-reached" ? ok(tunnels.length) : next;
    tunnels.push(next.value);
  }
  await atMost(EVICTION_MS, Promise.all(open().map(({ closed }) => closed)));
  return ok(open().length === tunnels.length ? null : Math.max(1, open().length));
}
