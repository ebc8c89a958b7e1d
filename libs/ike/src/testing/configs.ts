import { addressOf } from "@wlancore/ip";
import { parseEspProposals, parseIkeProposals } from "@wlancore/transforms";
import { seededRandom } from "#test/random.ts";
import { DEFAULT_INITIATOR_SETTINGS, DEFAULT_RESPONDER_SETTINGS } from "../index.ts";
import { fqdnIdentity, naiIdentity, randomSources } from "../index.ts";
import type { InitiatorConfig, ResponderConfig, TunnelGrant } from "../index.ts";
import { credentialOf, LEAF, ROOT } from "./pki.ts";

export const NAI = "0001010000000001@nai.epc.mnc001.mcc001.3gppnetwork.org";
export const DEVICE = { address: "192.0.2.2", port: 4500 };
export const GATEWAY = { address: "192.0.2.1", port: 4500 };
export const ROUTE = {
  ike: { local: { ...DEVICE, port: 500 }, remote: { ...GATEWAY, port: 500 } },
  natT: { local: DEVICE, remote: GATEWAY },
};

export const GRANT: TunnelGrant = {
  ipv4: addressOf("10.45.0.2"),
  ipv6: { address: addressOf("2001:db8:45:2::1"), prefixLength: 64 },
  dns: [addressOf("10.45.0.1"), addressOf("2001:db8::53")],
  pcscf: [addressOf("10.45.0.5"), addressOf("2001:db8::5")],
  maxChildren: 2,
};

export function valueOf<T>(result: { ok: true; value: T } | { ok: false; detail: string }): T {
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}

export const ike = (text: string) => valueOf(parseIkeProposals(text));
export const esp = (text: string) => valueOf(parseEspProposals(text));

export function gatewayConfig(changes: Partial<ResponderConfig> = {}, seed = 0): ResponderConfig {
  return {
    ...DEFAULT_RESPONDER_SETTINGS,
    ...randomSources(seededRandom(`gateway ${seed}`)),
    fqdn: "epdg.example",
    credential: credentialOf(LEAF),
    cookieSecret: Buffer.alloc(32, 7),
    ...changes,
  };
}

export function deviceConfig(changes: Partial<InitiatorConfig> = {}, seed = 0): InitiatorConfig {
  return {
    ...DEFAULT_INITIATOR_SETTINGS,
    ...randomSources(seededRandom(`device ${seed}`)),
    route: ROUTE,
    idi: naiIdentity(NAI),
    idr: fqdnIdentity("ims"),
    trustedCas: [ROOT.x509],
    wish: { ipv4: {} },
    ...changes,
  };
}
