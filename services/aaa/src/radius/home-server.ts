// Requests to a home server that speaks RADIUS, whether proxied or translated.
import { formatPlmn, realmOf, type Plmn } from "@wlancore/identity";
import { parseEndpoint, type Endpoint } from "@wlancore/ip";
import { Refusal } from "@wlancore/platform";
import { checked } from "@wlancore/platform/config";
import {
  Attr,
  attribute,
  type Attribute,
  type Exchange,
  type Message,
  type RadiusClient,
} from "@wlancore/radius";
import { RADIUS_PORTS, type HomeServerConfig } from "../config.ts";

const TIMEOUT_MS = 5000;
/** Its lane in a ladder. */
export const HOME = "home-server";

export function serverOf({ server }: HomeServerConfig): Endpoint {
  return checked(parseEndpoint(server, RADIUS_PORTS.port));
}

export function accountingServerOf(home: HomeServerConfig): Endpoint {
  const { address, port } = serverOf(home);
  return home.accountingServer
    ? checked(parseEndpoint(home.accountingServer, RADIUS_PORTS.accountingPort))
    : { address, port: port + 1 };
}

export function visitedAttributes(plmn: Plmn): Attribute[] {
  return [
    attribute(Attr.OperatorName, { namespace: "realm", name: realmOf(plmn, "wlan") }),
    attribute(Attr.ThreeGppSgsnMccMnc, formatPlmn(plmn)),
  ];
}

export async function askHome(
  radius: RadiusClient,
  server: Endpoint,
  { secret, realm }: HomeServerConfig,
  request: Message,
): Promise<Exchange> {
  const result = await radius.request(server, secret, request, { timeoutMs: TIMEOUT_MS });
  if (!result.ok) throw new Refusal("home-server-unreachable", `${realm}: ${result.detail}`);
  return result.value;
}
