/** Who has to hear of a tunnel's end: its PGW, an outside AAA server, its private network, and aaa. */
import type { Cause } from "@wlancore/causes";
import type { TunnelReleased } from "@wlancore/protos";
import type { Applicant } from "./address-claims.ts";
import type { Attach } from "./attach.ts";
import type { Checkpoint, TunnelRecord } from "./checkpoints.ts";
import type { Context } from "./context.ts";
import type { Tunnel } from "./tunnel.ts";

interface Ending {
  cause: Cause;
  attach: Attach | undefined;
  establishedMs: number | undefined;
  /** False if another process answers for the tunnel now. */
  ours: boolean;
}

/** Gives the report for aaa, if one is due. */
export async function releaseTunnel(
  { datapath, s2b, swm, privateNetworks }: Context,
  tunnel: Tunnel,
  { cause, attach, establishedMs, ours }: Ending,
): Promise<TunnelReleased | undefined> {
  if (ours) s2b?.close(tunnel);
  else s2b?.abandon(tunnel);
  const counters = await datapath.removeTunnel(tunnel.id);
  // An answer in progress may still lease an address.
  await attach?.idle;
  if (tunnel.swm) swm?.forget(tunnel.swm);
  if (!ours) return undefined;
  if (tunnel.swm) swm?.terminate(tunnel.swm, cause);
  const { id: tunnelId, imsi, apn, carried, terms } = tunnel;
  const released = {
    tunnelId,
    imsi,
    apn,
    cause,
    established: establishedMs !== undefined,
    seconds: Math.round((Date.now() - (establishedMs ?? Date.now())) / 1000),
    uplinkBytes: carried.bytesIn + (counters?.bytesIn ?? 0),
    downlinkBytes: carried.bytesOut + (counters?.bytesOut ?? 0),
    chargingCharacteristics: terms.chargingCharacteristics,
  };
  if (released.established && tunnel.login) privateNetworks.stopped(tunnelId, tunnel.record, released);
  return !attach || attach.granted ? released : undefined;
}

/** @param record from its checkpoint, which only a tunnel that was established has */
export function reportOfLost({ tunnelId, imsi }: Applicant, record?: TunnelRecord): TunnelReleased {
  return {
    tunnelId,
    imsi,
    apn: record?.apn ?? "",
    cause: "gateway-lost",
    established: record !== undefined,
    seconds: record ? Math.round((Date.now() - record.establishedMs) / 1000) : 0,
    uplinkBytes: record?.carried.bytesIn ?? 0,
    downlinkBytes: record?.carried.bytesOut ?? 0,
    chargingCharacteristics: record?.terms.chargingCharacteristics ?? "",
  };
}

/** For a tunnel that its gateway left behind, and that nobody carries on. */
export function endLeftover({ s2b, swm, privateNetworks }: Context, { id, record }: Checkpoint): void {
  const cause = "gateway-lost";
  if (record.pdn !== undefined) s2b?.discard(id, record.pdn);
  if (record.swm) swm?.terminate(record.swm, cause);
  const { bytesIn: uplinkBytes, bytesOut: downlinkBytes } = record.carried;
  privateNetworks.stopped(id, record, { cause, uplinkBytes, downlinkBytes });
}
