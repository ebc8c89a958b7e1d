/** A gateway takes up where its predecessor of the same name stopped. */
import { restoreResponder, type ResponderConfig, type ResponderOutput } from "@wlancore/ike";
import { addressOf } from "@wlancore/ip";
import type { Checkpoint, TunnelRecord } from "./checkpoints.ts";
import type { Context } from "./context.ts";
import { reportOfLost } from "./tunnel-end.ts";
import { Tunnel } from "./tunnel.ts";

const RESUME_MS = 100;
/** In each step. A tunnel whose packets are arriving does not wait its turn. */
const RESUMED_AT_ONCE = 50;

/** What can't be restored is reported as released. Gives its checkpoints, for `sweepLeftovers`. */
export async function restoreTunnels(context: Context, ike: ResponderConfig): Promise<Checkpoint[]> {
  const { checkpoints, addresses, tunnels, reports, platform } = context;
  const leftovers: Checkpoint[] = [];
  for await (const checkpoint of checkpoints.inherit())
    if (!restore(context, ike, checkpoint)) leftovers.push(checkpoint);
  const lost = (await addresses.inherited()).filter(({ tunnelId }) => !tunnels.byId.has(tunnelId));
  const records = new Map(leftovers.map(({ id, record }) => [id, record]));
  for (const each of lost) {
    const flow = platform.flows.start("release", { imsi: each.imsi, session: each.tunnelId });
    flow.run(() => reports.released(Promise.resolve(reportOfLost(each, records.get(each.tunnelId)))));
    flow.succeed("gateway-lost");
  }
  if (tunnels.established + lost.length > 0)
    platform.log.info(`restored ${tunnels.established} tunnels, and released ${lost.length}`);
  return leftovers;
}

function restore(context: Context, ike: ResponderConfig, { id, record, snapshot }: Checkpoint): boolean {
  const session = restoreResponder(ike, snapshot, Date.now());
  if (!session.ok || !suitsConfig(context, record)) return false;
  const outputs: ResponderOutput[] = [];
  for (let output = session.value.poll(); output; output = session.value.poll()) outputs.push(output);
  const restored = outputs.find((output) => output.kind === "restored");
  if (!restored || (record.pdn !== undefined && !context.s2b?.restore(id, record.apn, record.pdn)))
    return false;
  new Tunnel(context, session.value, restored.path, id).restore(record, outputs);
  return true;
}

/** It may have changed since. A tunnel must not gain by that what its device was never checked for. */
function suitsConfig({ apns, swm }: Context, record: TunnelRecord): boolean {
  const apn = apns.get(record.apn);
  if (!apn || (record.swm && !swm)) return false;
  if ((apn.config.privateNetwork && !record.login) || (record.emergency && !apn.config.emergency))
    return false;
  const fits = (family: "ipv4" | "ipv6"): boolean =>
    record[family] === undefined || apn[family]?.slotOf(addressOf(record[family])) !== undefined;
  return record.pdn !== undefined || (fits("ipv4") && fits("ipv6"));
}

/** Paced, so that many rekeys at once neither swamp this process nor the network. */
export function resumeTunnels({ platform, tunnels }: Context): void {
  if (tunnels.established === 0) return;
  const waiting = [...tunnels.byId.values()];
  platform.lifetime.every("resuming restored tunnels", RESUME_MS, () => {
    for (const tunnel of waiting.splice(-RESUMED_AT_ONCE)) tunnel.resume();
    return Promise.resolve();
  });
}
