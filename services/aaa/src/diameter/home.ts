import type { Cause } from "@wlancore/causes";
import { AN_TRUSTED, APPLICATION, type Avps } from "@wlancore/diameter";
import { formatPlmn } from "@wlancore/identity";
import { Refusal } from "@wlancore/platform";
import {
  EapClient,
  imsiIn,
  msisdnIn,
  readApn,
  terminate,
  visitedNetworkIdentifier,
  type Diameter,
} from "@wlancore/platform/diameter";
import type { DiameterSession, Profile } from "@wlancore/protos";
import type { Config } from "../config.ts";
import { IGNORED, type Authenticator, type Opening, type Step } from "../eap/authenticator.ts";
import { identityResponse } from "../eap/identity-round.ts";
import { permanentImsi } from "../nai.ts";
import { guestName, guestProfile } from "../sessions/guests.ts";

export const HOME = {
  lane: "home-server",
  unavailable: "home-server-unreachable",
  refused: "home-server-rejected",
  timeoutMs: 5000,
} as const;
const MAX_IKE_SAS = 64;

/** What a home server's DEA grants, as a profile. */
export function grantedIn(imsi: string, application: number, avps: Avps): Profile {
  const read = (avps["APN-Configuration"] ?? []).map((each) => readApn(each, MAX_IKE_SAS));
  const apns = read.map(({ apn }) => ({ ...apn, visitedGatewayAllowed: true }));
  const terms = {
    msisdn: msisdnIn(avps),
    sessionTimeoutSeconds: avps["Session-Timeout"],
    filterId: avps["Filter-Id"]?.[0],
    vlan: Number(
      /^\d{1,4}$/.exec(avps.Tunneling?.[0]?.["Tunnel-Private-Group-Id"]?.toString() ?? "")?.[0] ?? 0,
    ),
    ...(application !== APPLICATION.eap && apns.length > 0 && { apns }),
  };
  return guestProfile(
    imsi,
    terms,
    read.map(({ pdn }) => pdn),
  );
}

/** The proxy's part of an authentication that another AAA server decides (Wd), whichever protocol brought it. */
export class DiameterHome implements Authenticator {
  profile: Profile | undefined;
  private readonly client;

  /** @param imsi given for one of our own subscribers, whom the HSS has at `to.host` */
  constructor(
    private readonly diameter: Diameter,
    private readonly config: Config,
    private readonly opening: Opening,
    private readonly to: { userName: string; realm?: string; host?: string },
    public imsi = permanentImsi(to.userName),
  ) {
    const avps = {
      ...opening.onward.avps,
      "User-Name": to.userName,
      "Destination-Realm": to.realm,
      "Destination-Host": to.host,
      "Visited-Network-Identifier": visitedNetworkIdentifier(
        to.realm ? formatPlmn(config.plmn) : opening.visitedNetwork,
      ),
    };
    this.client = new EapClient(diameter, opening.onward.application, avps, HOME);
  }

  get home(): DiameterSession | undefined {
    return this.client.session;
  }

  start(): Promise<Step> {
    return this.receive(identityResponse(this.opening));
  }

  async receive(packet: Buffer): Promise<Step> {
    const answer = await this.client
      .send(packet)
      .catch(
        (error: unknown) => ({ kind: "failure", packet: undefined, refusal: Refusal.from(error) }) as const,
      );
    if (answer.kind === "challenge")
      return answer.reissued ? IGNORED : { kind: "send", packet: answer.packet };
    if (answer.kind === "failure")
      return {
        kind: "rejected",
        packet: answer.packet,
        cause: answer.refusal.cause,
        detail: answer.refusal.message,
      };
    const { application, avps } = this.opening.onward;
    const trusted = answer.avps["AN-Trusted"] === AN_TRUSTED.trusted;
    // The device may have proved another identity than it began with. That one is only a label, and opens no PDN.
    const claimed = trusted || this.opening.access === "tunnel" ? undefined : this.imsi;
    const named = imsiIn(answer.avps["Mobile-Node-Identifier"]) ?? claimed;
    this.imsi = (!this.to.realm && named) || guestName(this.config.plmn, named, avps["Calling-Station-Id"]);
    this.profile = grantedIn(this.imsi, application, answer.avps);
    return {
      kind: "accepted",
      packet: answer.packet,
      msk: answer.msk,
      method: "proxied",
      fast: false,
      trusted,
    };
  }

  async abandon(cause: Cause): Promise<void> {
    if (this.profile && this.home)
      await terminate(this.diameter, this.home, cause, HOME).catch(() => undefined);
  }
}
