import {
  encodeNetworkList,
  imsiInPlmn,
  parseRealm,
  realmOf,
  samePlmn,
  undecorateNai,
  type Nai,
} from "@wlancore/identity";
import { isRefusal } from "@wlancore/platform";
import type { Config, HomeServerConfig } from "./config.ts";
import type { EapServices } from "./eap/claimant.ts";
import { naiOf } from "./nai.ts";

export type Route =
  | { kind: "local" }
  /** `userName` has this network's decoration taken off. */
  | { kind: "proxy"; home: HomeServerConfig; userName: string }
  | { kind: "diameter"; realm: string; userName: string }
  | { kind: "unknown"; detail: string };

/** Where a request belongs, by the realms of its NAI (TS 23.234 7.1.1, TS 24.234 4.2). */
export class Realms {
  private readonly config: Config;
  /** The data of the EAP-Request/Identity that names the reachable networks (RFC 4284). */
  readonly networkList: Buffer;

  constructor(private readonly eap: EapServices) {
    this.config = eap.config;
    const { plmn, aaa } = eap.config;
    const own = [realmOf(plmn, "wlan"), realmOf(plmn, "nai.epc"), ...aaa.realms];
    // A roamer that found its home here would never select this network as its VPLMN (TS 24.234 5.2.4).
    this.networkList = encodeNetworkList([...own, ...aaa.advertise]);
  }

  async route(userName: string): Promise<Route> {
    const nai = naiOf(userName);
    // The EAP method will ask for a better identity.
    if (nai?.realm === undefined || nai.emergency) return { kind: "local" };
    if (nai.alternative)
      return { kind: "unknown", detail: "the device asked for the list of networks, and chose none" };
    if (this.isOurs(nai.realm))
      return nai.decorated ? this.route(undecorateNai(userName)) : { kind: "local" };
    const { realm } = nai;
    const home = this.config.aaa.radius.proxy.find((each) => sameRealm(each.realm, realm));
    if (home) return { kind: "proxy", home, userName };
    if (this.isPartner(realm)) return { kind: "diameter", realm, userName };
    if (await this.holdsGuest(nai)) return { kind: "local" };
    return { kind: "unknown", detail: `the realm ${realm} is neither ours nor a partner's` };
  }

  /** RADIUS can't authorize an APN, and the HSS has the last word on any other realm. */
  routeTunnel(userName: string): Extract<Route, { kind: "local" | "diameter" }> {
    const { realm, decorated } = (this.config.aaa.diameter.proxy.length > 0 && naiOf(userName)) || {};
    if (realm && decorated && this.isOurs(realm)) return this.routeTunnel(undecorateNai(userName));
    return realm && this.isPartner(realm) ? { kind: "diameter", realm, userName } : { kind: "local" };
  }

  isPartner(realm: string): boolean {
    const name = realm.toLowerCase();
    return this.config.aaa.diameter.proxy.some(
      (each) => sameRealm(each, name) || sameRealm(each, `nai.${name}`),
    );
  }

  private isOurs(realm: string): boolean {
    const own = [realmOf(this.config.plmn, "wlan"), ...this.config.aaa.realms];
    return own.some((each) => sameRealm(each, realm));
  }

  /** A subscriber in our HSS who comes under the realm of its own IMSI, or from a visited network with no proxy. */
  private async holdsGuest(nai: Nai): Promise<boolean> {
    if (nai.decorated) return this.isOurs(nai.homeRealm ?? "") && parseRealm(nai.realm ?? "") !== undefined;
    const imsi = this.eap.identities.imsiOf(nai);
    const plmn = parseRealm(nai.realm ?? "")?.plmn;
    if (!imsi || !plmn || !imsiInPlmn(imsi, plmn)) return false;
    // If the HSS is away, the authentication will say so.
    return this.eap.hss.profile(imsi).then(
      () => true,
      (error: unknown) => !isRefusal(error, "user-unknown"),
    );
  }
}

/** A network's `wlan.` and `nai.epc.` realms are one. */
function sameRealm(a: string, b: string): boolean {
  const [first, second] = [parseRealm(a), parseRealm(b)];
  return first && second ? samePlmn(first.plmn, second.plmn) : a === b;
}
