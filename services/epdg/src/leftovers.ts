/** What a fault has left behind, and no running tunnel answers for. */
import { addressedTo, events } from "@wlancore/platform";
import type { Checkpoint } from "./checkpoints.ts";
import type { Context } from "./context.ts";
import { endLeftover, reportOfLost } from "./tunnel-end.ts";

const SWEEP_MS = 1000;
const ENDED_AT_ONCE = 1000;

/** @param unrestored the tunnels of a predecessor that this process could not take up */
export function sweepLeftovers(context: Context, unrestored: Checkpoint[]): void {
  const { platform, addresses } = context;
  platform.lifetime.every("releasing a lost gateway's tunnels", SWEEP_MS, async () => {
    for (const each of unrestored.splice(-ENDED_AT_ONCE)) endLeftover(context, each);
    await releaseOrphans(context);
  });
  platform.lifetime.every("releasing late leases", SWEEP_MS, () => addresses.releaseDoubtful());
}

/**
 * aaa may be away just now, and the gateway may come back before aaa has missed it. So both are told, in the
 * transaction that frees the addresses.
 */
async function releaseOrphans(context: Context): Promise<void> {
  const { platform, addresses, checkpoints } = context;
  const orphans = await addresses.orphans();
  if (orphans.length === 0) return;
  const cause = "gateway-lost";
  const ending = orphans.map((orphan) => ({
    ...orphan,
    flow: platform.flows.start("release", { imsi: orphan.imsi, session: orphan.tunnelId }),
  }));
  const stored = await platform.store.change(async ({ tx, emit }) => {
    const tunnelIds = orphans.map(({ tunnelId }) => tunnelId);
    const released = checkpoints.open(await addresses.release(tx, tunnelIds));
    const records = new Map(released.map(({ id, record }) => [id, record]));
    for (const { tunnelId, imsi, gateway, flow } of ending)
      flow.run(() => {
        emit(events.tunnelReleased, reportOfLost({ tunnelId, imsi }, records.get(tunnelId)));
        emit(addressedTo(events.tunnelAbort, gateway), { tunnelId, imsi, cause });
      });
    return released;
  });
  for (const { flow } of ending) flow.succeed(cause);
  for (const each of stored) endLeftover(context, each);
}
