import { page, type Page, type Session } from "@wlancore/api";
import type { Session as AaaSession, Tunnel } from "@wlancore/protos";
import type { Core } from "./core.ts";

/** aaa says which sessions there are, and each gateway how its tunnels are doing. */
export async function listSessions(
  core: Core,
  query: { imsi?: string; after?: string; limit: number },
): Promise<Page<Session>> {
  const { sessions } = await core.aaa.ListSessions(query);
  const answers = (await core.gatewayLeases()).map(async (lease) => {
    const ids = sessions.filter(({ tunnel }) => tunnel?.gateway === lease.name).map(({ id }) => id);
    if (ids.length === 0) return [];
    return core
      .gateway(lease)
      .DescribeTunnels({ ids })
      .then(
        ({ tunnels }) => tunnels,
        () => [],
      );
  });
  const live = new Map((await Promise.all(answers)).flat().map((tunnel) => [tunnel.id, tunnel]));
  return page(
    sessions.map((session) => toSession(session, live.get(session.id))),
    query.limit,
    ({ id }) => id,
  );
}

function toSession({ id, imsi, startedAt, tunnel, wlan }: AaaSession, live: Tunnel | undefined): Session {
  const text = (value: string | undefined): string | null => value || null;
  return {
    id,
    imsi,
    kind: tunnel ? "tunnel" : "wlan",
    startedAt,
    apn: text(tunnel?.apn),
    ipv4: text(tunnel?.ipv4),
    ipv6: text(tunnel?.ipv6),
    childSas: live?.childSas ?? 0,
    maxChildSas: live?.maxChildSas ?? null,
    gateway: text(tunnel?.gateway),
    deviceAddress: text(live?.deviceAddress),
    ikeSuite: text(live?.ikeSuite),
    imei: text(live?.imei),
    chargingCharacteristics: text(live?.chargingCharacteristics),
    uplinkBytes: live?.uplinkBytes ?? null,
    downlinkBytes: live?.downlinkBytes ?? null,
    mac: text(wlan?.mac),
    radioNetwork: text(wlan?.radioNetwork),
    visitedNetwork: text(wlan?.visitedNetwork),
    accessPoint: text(wlan?.accessPoint),
    expiresAt: text(wlan?.expiresAt),
  };
}
