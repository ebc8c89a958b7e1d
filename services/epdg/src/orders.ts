import { causeOr } from "@wlancore/causes";
import { addressedTo, events } from "@wlancore/platform";
import type { Context } from "./context.ts";

/** Takes what aaa and the HSS say on the bus. */
export async function followOrders({
  platform: { bus, leases },
  tunnels,
  addresses,
  reports,
  checkpoints,
}: Context): Promise<void> {
  const { name } = leases.own;
  await Promise.all([
    bus.consume("epdg", addressedTo(events.tunnelAbort, name), ({ tunnelId, cause }) => {
      tunnels.byId.get(tunnelId)?.abort(causeOr(cause, "aborted"));
      // Until its checkpoint is gone, a successor would restore the tunnel, and needs the order too.
      return reports.stored(tunnelId);
    }),
    bus.consume("epdg", addressedTo(events.tunnelUpdate, name), async (update) => {
      const tunnel = tunnels.byId.get(update.tunnelId);
      if (!tunnel) return;
      tunnel.update(update);
      // Else a successor would restore the old terms.
      await checkpoints.stored(tunnel);
    }),
    bus.consume("epdg", events.staticAddressesChanged, (event) => addresses.reserveStatic(event)),
  ]);
}
