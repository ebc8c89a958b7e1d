import {
  parseStationId,
  Attr,
  attribute,
  Code,
  eapAttributes,
  ErrorCause,
  find,
  findEap,
  findVlan,
  optional,
  revealMppeKeys,
  type RadiusClient,
} from "@wlancore/radius";
import { concat } from "@wlancore/bytes";
import { Refusal, valueOf } from "@wlancore/platform";
import type { DiameterSession, Profile } from "@wlancore/protos";
import type { Config, HomeServerConfig } from "../config.ts";
import { IGNORED, type Authenticator, type Opening, type Step } from "../eap/authenticator.ts";
import { identityResponse } from "../eap/identity-round.ts";
import { permanentImsi } from "../nai.ts";
import type { Route } from "../realms.ts";
import { guestName, guestProfile } from "../sessions/guests.ts";
import { askHome, HOME, serverOf, visitedAttributes } from "./home-server.ts";
import { noteExchange, noteMessage } from "./notes.ts";
import { textOf } from "./station.ts";

/** How a home server's Disconnect names a session that we have translated. */
export function translatedId(home: HomeServerConfig, callingStationId: string, userName: string): string {
  return `${home.server} ${parseStationId(callingStationId).mac ?? userName}`;
}

/** From a Diameter access to a home server that speaks RADIUS (RFC 4072 6.2). */
export class RadiusHome implements Authenticator {
  imsi: string | undefined;
  profile: Profile | undefined;
  readonly home: DiameterSession;
  private state: Buffer | undefined;

  constructor(
    private readonly radius: RadiusClient,
    private readonly config: Config,
    private readonly opening: Opening,
    private readonly route: Extract<Route, { kind: "proxy" }>,
  ) {
    const { home, userName } = route;
    this.imsi = permanentImsi(userName);
    const id = translatedId(home, opening.onward.avps["Calling-Station-Id"] ?? "", userName);
    this.home = { role: "radius", application: 0, id, host: home.server, realm: home.realm, userName };
  }

  start(): Promise<Step> {
    return this.receive(identityResponse(this.opening));
  }

  receive(packet: Buffer): Promise<Step> {
    return this.exchange(packet).catch((error: unknown) => {
      const { cause, message } = Refusal.from(error);
      return { kind: "rejected", cause, detail: message };
    });
  }

  abandon(): Promise<void> {
    return Promise.resolve();
  }

  private async exchange(eap: Buffer): Promise<Step> {
    const { home, userName } = this.route;
    const { avps } = this.opening.onward;
    const attributes = [
      attribute(Attr.UserName, userName),
      ...optional(Attr.NasIdentifier, avps["NAS-Identifier"]),
      ...optional(Attr.CallingStationId, avps["Calling-Station-Id"] || undefined),
      ...optional(Attr.CalledStationId, avps["Called-Station-Id"] || undefined),
      ...optional(Attr.State, this.state),
      ...visitedAttributes(this.config.plmn),
      ...eapAttributes(eap),
    ];
    noteMessage({ code: Code.AccessRequest, attributes }, "to", HOME);
    const exchange = await askHome(this.radius, serverOf(home), home, {
      code: Code.AccessRequest,
      attributes,
    });
    noteExchange(exchange, serverOf(home), HOME);
    const { request, response } = exchange;
    const packet = findEap(response);
    this.state = find(response, Attr.State);
    if (packet && response.code === Code.AccessChallenge)
      return find(response, Attr.ErrorCause) === ErrorCause.InvalidEapPacket
        ? IGNORED
        : { kind: "send", packet };
    if (!packet || response.code !== Code.AccessAccept)
      return {
        kind: "rejected",
        packet,
        cause: "home-server-rejected",
        detail: `the server of ${home.realm} said no`,
      };

    const keys = valueOf(revealMppeKeys(response, request, home.secret));
    this.imsi = guestName(this.config.plmn, this.imsi, avps["Calling-Station-Id"]);
    this.profile = guestProfile(this.imsi, {
      sessionTimeoutSeconds: find(response, Attr.SessionTimeout),
      filterId: textOf(response, Attr.FilterId),
      vlan: findVlan(response),
    });
    return {
      kind: "accepted",
      packet,
      msk: concat(keys.recv, keys.send),
      method: "proxied",
      fast: false,
      trusted: false,
    };
  }
}
