import { formatPlmn, parsePlmn, parseRealm, samePlmn, type Plmn } from "@wlancore/identity";
import { emergencyApn } from "@wlancore/platform/config";
import type { AccessPoint } from "@wlancore/protos";
import { Attr, find, type Definition, type Message } from "@wlancore/radius";
import type { ClientConfig, Config } from "../config.ts";
import { naiOf } from "../nai.ts";
import { stationAt, type Station } from "../sessions/station.ts";
import type { Incoming } from "./listener.ts";

/** Some access points end their text with a NUL, which Postgres can't store. */
export function textOf(packet: Message, definition: Definition<string>): string {
  return find(packet, definition)?.replaceAll("\0", "") ?? "";
}

export function accessPointOf({ packet, source }: Incoming<unknown>): AccessPoint {
  return {
    clientAddress: source.address,
    nasIpAddress: textOf(packet, Attr.NasIpAddress) || textOf(packet, Attr.NasIpv6Address),
    nasIdentifier: textOf(packet, Attr.NasIdentifier),
    userName: textOf(packet, Attr.UserName),
    callingStationId: textOf(packet, Attr.CallingStationId),
    calledStationId: textOf(packet, Attr.CalledStationId),
    acctSessionId: textOf(packet, Attr.AcctSessionId),
  };
}

export function stationOf(incoming: Incoming<ClientConfig>, identity: Buffer, config: Config): Station {
  const visited = visitedNetwork(incoming);
  const station = stationAt(accessPointOf(incoming), {
    visitedNetwork: visited && !samePlmn(visited, config.plmn) ? formatPlmn(visited) : "",
    emergency: emergencyApn(config) !== undefined && naiOf(identity.toString())?.emergency === true,
  });
  return { ...station, deviceAddress: textOf(incoming.packet, Attr.FramedIpAddress) };
}

/** From the most trusted source down: our config, the visited network's proxy, the device's decoration. */
function visitedNetwork({ packet, peer }: Incoming<ClientConfig>): Plmn | undefined {
  const operator = find(packet, Attr.OperatorName);
  const nai = naiOf(textOf(packet, Attr.UserName));
  return [
    parsePlmn(peer.visitedNetwork ?? ""),
    parsePlmn(textOf(packet, Attr.ThreeGppSgsnMccMnc)),
    operator?.namespace === "e212" ? parsePlmn(operator.name) : parseRealm(operator?.name ?? "")?.plmn,
    nai?.decorated ? parseRealm(nai.realm ?? "")?.plmn : undefined,
  ].find(Boolean);
}
