import { APPLICATION, refusal, RESULT } from "@wlancore/diameter";
import { realmOf } from "@wlancore/identity";
import { Refusal, untraced, type Handlers, type Platform } from "@wlancore/platform";
import { epcRealm, peerEntry } from "@wlancore/platform/config";
import { Diameter } from "@wlancore/platform/diameter";
import type { protos } from "@wlancore/protos";
import type { Config } from "../config.ts";
import type { Tables } from "../schema.ts";
import type { Services } from "../services.ts";
import { DiameterAuthentications } from "./authentications.ts";
import { DiameterOrders } from "./orders.ts";
import { Relay } from "./relay.ts";
import { serveS6b } from "./s6b.ts";
import { DiameterSessions } from "./sessions.ts";

export type ForwardDiameter = Handlers<typeof protos.wa.v1.WaService.service>["ForwardDiameter"];

const INTERFACES = { swm: APPLICATION.swm, sta: APPLICATION.sta, wa: APPLICATION.eap, s6b: APPLICATION.s6b };

/** Nothing without a peer. */
export function diameterNode(platform: Platform<Tables>, { aaa, plmn }: Config): Diameter | undefined {
  if (aaa.diameter.peers.length === 0) return undefined;
  const own = [realmOf(plmn, "wlan"), realmOf(plmn, "nai.epc")];
  return new Diameter(platform, plmn, aaa.diameter, {
    key: "aaa.diameter",
    label: "aaa",
    alias: aaa.name,
    applications: Object.values(INTERFACES),
    realms: [...own, ...own.map((realm) => `sos.${realm}`), epcRealm(plmn), ...aaa.realms],
  });
}

export async function serveDiameter(
  platform: Platform<Tables>,
  services: Services,
  diameter: Diameter | undefined,
): Promise<ForwardDiameter> {
  if (!diameter)
    return () => Promise.reject(new Refusal("unknown-conversation", "this replica has no Diameter"));
  diameter.node.intercept(({ application }, { peer }) => {
    const { interfaces = [] } = peerEntry(services.config.aaa.diameter.peers, peer) ?? {};
    if (interfaces.some((name) => INTERFACES[name] === application)) return undefined;
    const detail = `application ${application} is not among the interfaces of ${peer}`;
    untraced(() => platform.flows.refuse("diameter-request", { peer }, "diameter-interface-barred", detail));
    return refusal({ resultCode: RESULT.applicationUnsupported, detail });
  });
  const authentications = new DiameterAuthentications(platform, services, diameter);
  new DiameterSessions(services, diameter);
  serveS6b(services, diameter);
  if (services.config.aaa.diameter.proxy.length > 0) new Relay(platform, services, diameter);
  await diameter.start();
  await new DiameterOrders(services, diameter).follow(platform);
  return (request) => authentications.forwarded(request);
}
