/** What a DER says of the gateway or access network that sent it. */
import { APPLICATION, type Avps } from "@wlancore/diameter";
import type { Arrival } from "@wlancore/diameter-node";
import { apnFromIdr, formatPlmn, parsePlmn, samePlmn } from "@wlancore/identity";
import { formatAddress } from "@wlancore/ip";
import { Refusal, valueOf } from "@wlancore/platform";
import { emergencyApn, peerEntry } from "@wlancore/platform/config";
import { visitedNetworkIn } from "@wlancore/platform/diameter";
import type { DiameterSession } from "@wlancore/protos";
import { ACCESS_NETWORKS, type Config, type DiameterClientConfig } from "../config.ts";
import { naiOf } from "../nai.ts";
import { stationAt, type Station } from "../sessions/station.ts";
import type { TunnelWish } from "../sessions/tunnel-grants.ts";

export const ACCESS_APPLICATIONS = [APPLICATION.swm, APPLICATION.sta, APPLICATION.eap];

export type Access = {
  session: DiameterSession;
  trusted: boolean;
  networkName: string;
  /** Empty at home. */
  visitedNetwork: string;
  emergency: boolean;
} & ({ kind: "tunnel"; wish: TunnelWish } | { kind: "wlan"; station: Station });

/** An application's client, in a ladder. */
export function laneOf(application: number): string {
  return application === APPLICATION.swm
    ? "gateway"
    : application === APPLICATION.s6b
      ? "pgw"
      : "access-point";
}

/** To the length of a RADIUS attribute. */
function clean(text = ""): string {
  return text.slice(0, 253).toWellFormed();
}

/** A Session-Id is its client's choice, so one client's says nothing of another's. */
export function conversationKey(avps: Avps): string {
  return `${avps["Origin-Host"]?.toLowerCase() ?? ""} ${avps["Session-Id"] ?? ""}`;
}

/** `from.peer`, unlike Origin-Host, is verified. */
export function accessOf(
  config: Config,
  session: DiameterSession,
  avps: Avps,
  from: Pick<Arrival, "peer" | "remote">,
): Access {
  const { application } = session;
  const { peers } = config.aaa.diameter;
  const peer: Partial<DiameterClientConfig> = peerEntry(peers, from.peer) ?? {};
  const visited = parsePlmn(peer.visitedNetwork ?? visitedNetworkIn(avps));
  const visitedNetwork = visited && !samePlmn(visited, config.plmn) ? formatPlmn(visited) : "";
  const asked = avps["Emergency-Services"] === 1 || naiOf(session.userName)?.emergency === true;
  const emergency = asked && emergencyApn(config) !== undefined;

  if (application === APPLICATION.swm) {
    const local = avps["UE-Local-IP-Address"];
    const wish = {
      apn: valueOf(apnFromIdr(avps["Service-Selection"])) ?? "",
      emergency,
      gateway: "",
      visitedNetwork,
      deviceAddress: local ? formatAddress(local) : "",
      gatewayAddress: peer.gateway ?? from.remote.address,
    };
    return { kind: "tunnel", wish, session, trusted: false, networkName: "WLAN", visitedNetwork, emergency };
  }

  // TS 24.302 6.2.1: trust is the home network's decision, never the access network's claim.
  const trusted = application === APPLICATION.sta && peer.trusted === true;
  const networkName = avps.ANID ?? peer.accessNetwork ?? "WLAN";
  if (
    !ACCESS_NETWORKS.some((known) => known === networkName) ||
    networkName !== (peer.accessNetwork ?? networkName)
  )
    throw new Refusal(
      "authorization-rejected",
      `${session.host} may not call itself the access network "${clean(networkName)}"`,
    );
  const accessPoint = {
    clientAddress: "",
    nasIpAddress: "",
    nasIdentifier: clean(avps["NAS-Identifier"] ?? session.host),
    userName: clean(session.userName),
    callingStationId: clean(avps["Calling-Station-Id"]),
    calledStationId: clean(avps["Called-Station-Id"]),
    acctSessionId: "",
  };
  const station = stationAt(accessPoint, { visitedNetwork, emergency }, clean(avps["WLAN-Identifier"]?.SSID));
  return { kind: "wlan", station, session, trusted, networkName, visitedNetwork, emergency };
}
