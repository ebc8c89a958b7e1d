import { APPLICATION, MIP6_FEATURE, RAT_TYPE, type Avps } from "@wlancore/diameter";
import { EAP_TYPE, encodeEap } from "@wlancore/eap";
import { EMERGENCY_APN, parseNai, parseRealm, samePlmn } from "@wlancore/identity";
import { addressOf } from "@wlancore/ip";
import { Refusal, required } from "@wlancore/platform";
import { emergencyApn } from "@wlancore/platform/config";
import {
  EapClient,
  imsiIn,
  msisdnIn,
  pdnOf,
  readApn,
  visitedNetworkIdentifier,
  type Diameter,
} from "@wlancore/platform/diameter";
import type { AuthorizeResponse, CommitRequest, Eviction } from "@wlancore/protos";
import type { Config } from "../config.ts";
import type { Context } from "../context.ts";
import { subnetText } from "../pool.ts";
import type { Tunnel } from "../tunnel.ts";
import type { Dialogue, Opening, Verdict } from "./dialogue.ts";

export const ASKING = {
  lane: "aaa-server",
  unavailable: "aaa-unavailable",
  refused: "authorization-rejected",
  timeoutMs: 8000,
} as const;

type GivenApn = ReturnType<typeof readApn>;

/** Refuses an APN that an answer leaves out, unless it names none, or the APN takes no subscription. */
export function apnIn(answer: Avps, wanted: string, config: Config): GivenApn | undefined {
  const all = (answer["APN-Configuration"] ?? []).map((each) => readApn(each, 0));
  const given = [wanted, "*"].map((name) => all.find(({ apn }) => !name || apn.name === name)).find(Boolean);
  if (all.length > 0 && !given && wanted !== emergencyApn(config)?.name)
    throw new Refusal("apn-not-subscribed", `the AAA server gave no APN-Configuration for ${wanted}`);
  return given;
}

export function chargingIn(answer: Avps, given: GivenApn | undefined): string {
  return given?.apn.chargingCharacteristics || (answer["3GPP-Charging-Characteristics"] ?? "");
}

export function endIn({ "Session-Timeout": seconds }: Avps): number | undefined {
  return seconds ? Date.now() + seconds * 1000 : undefined;
}

/** With an outside AAA server (TS 29.273 7.1.2.1). Its last DEA is the authorization, and limits are its to keep. */
export class SwmDialogue implements Dialogue {
  private client: EapClient | undefined;
  private granted: Avps = {};
  /** Empty for the default. */
  private apn = "";

  constructor(
    private readonly context: Context,
    private readonly tunnel: Tunnel,
    private readonly diameter: Diameter,
  ) {}

  async authenticate(step: Opening | { eap: Buffer }): Promise<Verdict> {
    const packet = "eap" in step ? step.eap : this.open(step);
    const client = required(this.client, "the first round");
    const answer = await client.send(packet);
    if (answer.kind === "challenge") return { eap: answer.packet, imsi: this.tunnel.imsi };
    if (answer.kind === "failure")
      return {
        eap: answer.packet,
        imsi: this.tunnel.imsi,
        cause: answer.refusal.cause,
        detail: answer.refusal.message,
        finished: true,
      };
    this.granted = answer.avps;
    const swm = {
      session: required(client.session, "the session"),
      endsMs: endIn(answer.avps),
    };
    this.context.swm?.adopt(this.tunnel, swm);
    return {
      eap: answer.packet,
      msk: answer.msk,
      imsi: imsiIn(answer.avps["Mobile-Node-Identifier"]) ?? (this.tunnel.imsi || `guest-${this.tunnel.id}`),
      finished: true,
    };
  }

  authorize(): Promise<AuthorizeResponse> {
    const { granted, apn: asked } = this;
    const given = apnIn(granted, asked, this.context.config);
    const apn =
      asked || (given && given.apn.name !== "*" ? given.apn.name : (this.context.config.apns[0]?.name ?? ""));
    const { host = "", realm = "" } = this.client?.session ?? {};
    return Promise.resolve({
      apn,
      staticIpv4: given?.apn.ipv4 ?? "",
      staticIpv6: given?.apn.ipv6 ?? "",
      maxChildSas: 0,
      chargingCharacteristics: chargingIn(granted, given),
      dsmipv6:
        ((granted["MIP6-Feature-Vector"] ?? 0n) & MIP6_FEATURE.assignLocalIp) !== 0n &&
        this.context.apns.get(apn)?.config.homeAgent !== undefined,
      redirectTo: "",
      pdn: pdnOf(given && [given.pdn], apn),
      msisdn: msisdnIn(granted),
      aaaHost: host,
      aaaRealm: realm,
    });
  }

  /** Of the subscriber's tunnels on this APN, in this process. */
  commit({ initialContact, heldTunnelIds, tunnelId, ipv4, ipv6 }: CommitRequest): Promise<Eviction[]> {
    const others = heldTunnelIds
      .flatMap((id) => this.context.tunnels.byId.get(id) ?? [])
      .filter(({ id, apn }) => id !== tunnelId && apn === this.tunnel.apn);
    const sharesAddress = ({ record }: Tunnel): boolean =>
      record.ipv4 === ipv4 || (record.ipv6 !== undefined && subnetText(addressOf(record.ipv6)) === ipv6);
    const cause = initialContact ? "initial-contact" : "address-taken-over";
    const stale = initialContact ? others : others.filter(sharesAddress);
    return Promise.resolve(stale.map(({ id }) => ({ tunnelId: id, cause })));
  }

  private open({ identity, apn: asked, earlierMsk }: Opening): Buffer {
    const { config } = this.context;
    if (earlierMsk)
      throw new Refusal("unauthenticated-emergency-not-supported", "SWm has no tunnel without EAP");
    const parsed = parseNai(identity.toString());
    const { user, realm, emergency: byNai } = parsed.ok ? parsed.value : {};
    const sos = emergencyApn(config)?.name;
    const emergency = sos !== undefined && (asked ? [sos, EMERGENCY_APN].includes(asked) : byNai);
    this.apn = emergency ? sos : asked;
    if (user?.kind === "permanent") this.tunnel.imsi = user.imsi;
    // An emergency call stays in the network that it is made in (TS 33.234 4.2.8.1).
    const roams = !emergency && !samePlmn(parseRealm(realm ?? "")?.plmn ?? config.plmn, config.plmn);
    const { imei, outerAddresses } = this.tunnel;
    const avps = {
      "User-Name": identity.toString().toWellFormed(),
      "Destination-Realm": config.epdg.swm?.realm ?? (roams ? realm : undefined),
      "Destination-Host": config.epdg.swm?.host,
      "Service-Selection": this.apn || undefined,
      "RAT-Type": RAT_TYPE.wlan,
      "MIP6-Feature-Vector": MIP6_FEATURE.gtpv2 | MIP6_FEATURE.pmip6,
      "UE-Local-IP-Address": addressOf(outerAddresses.deviceAddress),
      "Visited-Network-Identifier": visitedNetworkIdentifier(config.epdg.network),
      "Terminal-Information": imei ? { IMEI: imei.slice(0, 14) } : undefined,
      "Emergency-Services": emergency ? 1 : undefined,
    };
    this.client = new EapClient(this.diameter, APPLICATION.swm, avps, {
      ...ASKING,
      // A result that names no reason, such as 5012, is the network's failure and not the subscriber's.
      refused: ASKING.unavailable,
    });
    return encodeEap({ code: "response", identifier: 0, type: EAP_TYPE.identity, data: identity });
  }
}
