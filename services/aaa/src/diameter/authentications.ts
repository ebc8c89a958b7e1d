import { APPLICATION, COMMAND, redirectTo, type Avps } from "@wlancore/diameter";
import type { Arrival } from "@wlancore/diameter-node";
import { identityRequest } from "@wlancore/eap";
import { Refusal, required, untraced, valueOf, type Platform } from "@wlancore/platform";
import { noteArrival, sessionOf, type Diameter } from "@wlancore/platform/diameter";
import type { ForwardDiameterRequest, Profile } from "@wlancore/protos";
import { Attempt, attemptTable } from "../eap/attempt.ts";
import type { Opening, Step, Success } from "../eap/authenticator.ts";
import type { ConversationTable } from "../eap/conversation-table.ts";
import { identityIn } from "../eap/identity-round.ts";
import { allowWlan } from "../policy.ts";
import type { Tables } from "../schema.ts";
import type { Services } from "../services.ts";
import { ACCESS_APPLICATIONS, accessOf, conversationKey, laneOf, type Access } from "./access.ts";
import { forApn, forWlan, modesOf } from "./authorizations.ts";
import { answerForwarded, forward } from "./forwarding.ts";
import { challenge, reissue, rejection } from "./messages.ts";

/** What a home server is told of the access. */
const ONWARD = [
  "Calling-Station-Id",
  "Called-Station-Id",
  "Service-Selection",
  "RAT-Type",
  "ANID",
  "MIP6-Feature-Vector",
  "UE-Local-IP-Address",
  "Terminal-Information",
] as const;

interface Entry {
  access: Access;
  /** The first request. */
  request: Avps;
  peer: string;
  attempt: Attempt;
}

/** EAP over Diameter, for other gateways (SWm) and for access networks (Wa, SWa, STa). */
export class DiameterAuthentications {
  private readonly table: ConversationTable<Entry>;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly services: Services,
    private readonly diameter: Diameter,
  ) {
    this.table = attemptTable(services.config);
    platform.metrics.gauge(
      "diameter_authentications",
      "Authentications over Diameter in progress.",
      () => this.table.size,
    );
    for (const application of ACCESS_APPLICATIONS) {
      diameter.node.handle(application, COMMAND.DER, (request, from) =>
        untraced(() => this.handle(from)).catch((error: unknown) => {
          const refusal = Refusal.from(error);
          platform.flows.refuse(
            flowName(application),
            { peer: from.peer },
            refusal.cause,
            refusal.message,
            () => noteArrival(from, laneOf(application)),
          );
          return rejection(request.avps, refusal);
        }),
      );
    }
  }

  /** For a replica that was sent a round of our conversation. */
  forwarded(request: ForwardDiameterRequest): Promise<{ answer: Buffer }> {
    return answerForwarded(this.diameter, request, (from) => this.resume(from));
  }

  private async handle(from: Arrival): Promise<Avps> {
    const { avps } = from.message;
    const eap = required(avps["EAP-Payload"], "EAP-Payload");
    // EAP-Start (RFC 4072 2.2).
    if (eap.length === 0) return challenge(identityRequest(0));
    const identity = identityIn(eap);
    if (identity) return this.services.turns.take(true, () => this.begin(identity, from));
    return this.table.has(conversationKey(avps)) ? this.resume(from) : forward(this.platform, from);
  }

  private async begin(response: { identity: Buffer; identifier: number }, from: Arrival): Promise<Avps> {
    const { config, realms } = this.services;
    const { application, avps: request } = from.message;
    const userName = request["User-Name"] ?? response.identity.toString();
    const session = sessionOf(
      "access",
      application,
      { ...request, "User-Name": userName },
      this.diameter.host,
    );
    const access = accessOf(config, session, request, from);
    const earlier = this.table.remove(conversationKey(request))?.attempt;
    await earlier?.flow.run(() => earlier.fail("eap-restarted", "a new EAP-Response/Identity came"));
    const route = access.kind === "tunnel" ? realms.routeTunnel(userName) : await realms.route(userName);
    if (route.kind === "unknown") throw new Refusal("unknown-realm", route.detail);
    const opening: Opening = {
      ...response,
      route,
      access: access.kind,
      networkName: access.networkName,
      visitedNetwork: access.visitedNetwork,
      emergency:
        access.kind === "tunnel" ? this.services.grants.resolve(access.wish).emergency : access.emergency,
      trust: application === APPLICATION.eap ? undefined : access.trusted ? "trusted" : "untrusted",
      onlyAkaPrime: access.trusted,
      mobilityModes: access.kind === "tunnel" || access.trusted ? modesOf(request) : undefined,
      ifElsewhere: request["AAA-Failure-Indication"] ? "take-over" : "tell",
      onward: {
        application,
        avps: {
          ...Object.fromEntries(ONWARD.map((name) => [name, request[name]])),
          "NAS-Identifier": access.session.host,
        },
      },
      authorize: (profile) => this.check(access, profile),
    };
    const about = access.kind === "wlan" ? access.station.access : { apn: access.wish.apn };
    const flow = this.platform.flows.start(flowName(application), {
      ...about,
      emergency: opening.emergency || undefined,
      peer: access.session.host,
    });
    const attempt = new Attempt(this.services, flow, access.kind === "wlan" ? access.station : undefined);
    return this.round({ access, request, peer: from.peer, attempt }, from, () => attempt.open(opening));
  }

  private resume(from: Arrival): Promise<Avps> {
    return this.services.turns.take(false, () => this.goOn(from));
  }

  private goOn(from: Arrival): Promise<Avps> {
    const { avps } = from.message;
    const entry = this.table.get(conversationKey(avps));
    const { access, peer } = entry;
    const { authenticator } = entry.attempt;
    // Else one client could be handed the keys of another's device. A relay may differ from round to round.
    if (!authenticator || (from.peer !== peer && peer === access.session.host))
      throw new Refusal("unknown-conversation", "the Session-Id is another client's");
    return this.round(entry, from, () => authenticator.receive(required(avps["EAP-Payload"], "EAP-Payload")));
  }

  private round(entry: Entry, from: Arrival, advance: () => Promise<Step>): Promise<Avps> {
    const { access, attempt } = entry;
    const { flow } = attempt;
    const key = conversationKey(entry.request);
    this.table.keep(key, entry);
    return flow.run(async () => {
      noteArrival(from, laneOf(access.session.application));
      try {
        const step = await advance();
        flow.set({ imsi: attempt.authenticator?.imsi });
        if (step.kind === "send") return challenge(await attempt.request(step));
        const again = step.kind === "discarded" && attempt.discard(from.message.avps["EAP-Payload"]);
        if (again) return reissue(again);
        this.table.remove(key, entry);
        if (step.kind === "accepted") return await this.accept(entry, step);
        if (step.kind === "discarded" || !step.elsewhere) throw new Refusal(step.cause, step.detail);
        flow.succeed("registered-elsewhere");
        return redirectTo([step.elsewhere]);
      } catch (error) {
        this.table.remove(key, entry);
        const { cause, message } = Refusal.from(error);
        const detailed = access.kind === "tunnel" && !access.visitedNetwork;
        return rejection(from.message.avps, await attempt.fail(cause, message), detailed);
      }
    });
  }

  private check(access: Access, profile: Profile): void {
    const { config, grants } = this.services;
    if (access.kind === "tunnel") forApn(profile, grants.resolve(access.wish), config, {});
    else
      valueOf(allowWlan(required(profile.subscription, "subscription"), access.station.access, Date.now()));
  }

  /** Diameter has no second step, so another's tunnel counts from here. */
  private async accept({ access, request, attempt }: Entry, step: Success): Promise<Avps> {
    const { authenticator, flow } = attempt;
    const { config, grants, sessions, emergencies } = this.services;
    const profile = required(authenticator?.profile, "the profile");
    const links = [access.session, authenticator?.home ?? []].flat();
    let avps;
    if (access.kind === "tunnel") {
      const granted = await grants.grantAtOnce(access.wish, profile, links);
      attempt.admitted(granted.id, step);
      flow.set({ apn: granted.wish.apn });
      avps = forApn(granted.profile, granted.wish, config, request, step.mobilityMode);
    } else {
      const more = {
        links,
        trusted: access.trusted && step.trusted !== false,
        sealedMsk: emergencies.seal(profile.imsi, step.msk),
      };
      const session = await sessions.admit(profile, access.station, more);
      attempt.admitted(session.id, step);
      avps = forWlan(profile, session, config, access.session.application, request, step.mobilityMode);
    }
    flow.succeed();
    return { ...avps, "EAP-Payload": step.packet, "EAP-Master-Session-Key": step.msk };
  }
}

function flowName(application: number): string {
  return application === APPLICATION.swm ? "tunnel-authentication" : "wifi-authentication";
}
