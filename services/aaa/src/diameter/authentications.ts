import type { Cause } from "@wlancore/causes";
import { APPLICATION, COMMAND, redirectTo, type Avps } from "@wlancore/diameter";
import type { Arrival } from "@wlancore/diameter-node";
import { EAP_TYPE, encodeEap } from "@wlancore/eap";
import { Refusal, required, untraced, valueOf, type Flow, type Platform } from "@wlancore/platform";
import { noteArrival, sessionOf, type Diameter } from "@wlancore/platform/diameter";
import type { ForwardDiameterRequest, Profile } from "@wlancore/protos";
import { mayGoOn, type Authenticator, type Opening, type Step, type Success } from "../eap/authenticator.ts";
import { ConversationTable } from "../eap/conversation-table.ts";
import { allowWlan } from "../policy.ts";
import { identityIn } from "../radius/messages.ts";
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
  flow: Flow;
  authenticator?: Authenticator;
  startedMs: number;
  lastRequest?: Buffer;
  discards: number;
  /** One that has been notified, for the last answer. */
  failure?: Refusal;
}

/** EAP over Diameter, for other gateways (SWm) and for access networks (Wa, SWa, STa). */
export class DiameterAuthentications {
  private readonly table: ConversationTable<Entry>;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly services: Services,
    private readonly diameter: Diameter,
  ) {
    const { timeoutSeconds } = services.config.aaa.eap;
    this.table = new ConversationTable(timeoutSeconds, (entry) => {
      void entry.flow.run(() =>
        this.fail(entry, "eap-timeout", `the device did not answer within ${timeoutSeconds} s`),
      );
    });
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
    if (eap.length === 0)
      return challenge(
        encodeEap({ code: "request", identifier: 0, type: EAP_TYPE.identity, data: Buffer.alloc(0) }),
      );
    const identity = identityIn(eap);
    if (identity) return this.services.turns.take(true, () => this.begin(identity, from));
    return this.table.has(conversationKey(avps)) ? this.resume(from) : forward(this.platform, from);
  }

  private async begin(response: { identity: Buffer; identifier: number }, from: Arrival): Promise<Avps> {
    const { config, realms, authenticators } = this.services;
    const { application, avps: request } = from.message;
    const userName = request["User-Name"] ?? response.identity.toString();
    const session = sessionOf(
      "access",
      application,
      { ...request, "User-Name": userName },
      this.diameter.host,
    );
    const access = accessOf(config, session, request, from);
    const earlier = this.table.remove(conversationKey(request));
    await earlier?.flow.run(() => this.fail(earlier, "eap-restarted", "a new EAP-Response/Identity came"));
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
    const entry: Entry = { access, request, flow, peer: from.peer, startedMs: Date.now(), discards: 0 };
    return this.round(entry, from, async () => {
      const [authenticator, step] = await authenticators.open(opening);
      entry.authenticator = authenticator;
      return step;
    });
  }

  private resume(from: Arrival): Promise<Avps> {
    return this.services.turns.take(false, () => this.goOn(from));
  }

  private goOn(from: Arrival): Promise<Avps> {
    const { avps } = from.message;
    const entry = this.table.get(conversationKey(avps));
    const { authenticator, access, peer } = entry;
    // Else one client could be handed the keys of another's device. A relay may differ from round to round.
    if (!authenticator || (from.peer !== peer && peer === access.session.host))
      throw new Refusal("unknown-conversation", "the Session-Id is another client's");
    return this.round(entry, from, () => authenticator.receive(required(avps["EAP-Payload"], "EAP-Payload")));
  }

  private round(entry: Entry, from: Arrival, advance: () => Promise<Step>): Promise<Avps> {
    const { access, flow } = entry;
    const key = conversationKey(entry.request);
    this.table.keep(key, entry);
    return flow.run(async () => {
      noteArrival(from, laneOf(access.session.application));
      try {
        const step = await advance();
        flow.set({ imsi: entry.authenticator?.imsi });
        if (step.kind === "send") {
          if (step.failure) await this.fail(entry, step.failure.cause, step.failure.detail);
          return challenge((entry.lastRequest = step.packet));
        }
        const eap = from.message.avps["EAP-Payload"];
        if (step.kind === "discarded" && entry.lastRequest && mayGoOn(eap, ++entry.discards))
          return reissue(entry.lastRequest);
        this.table.remove(key, entry);
        if (step.kind === "accepted") return await this.accept(entry, step);
        if (step.kind === "discarded" || !step.elsewhere) throw new Refusal(step.cause, step.detail);
        flow.succeed("registered-elsewhere");
        return redirectTo([step.elsewhere]);
      } catch (error) {
        this.table.remove(key, entry);
        const { cause, message } = Refusal.from(error);
        const detailed = access.kind === "tunnel" && !access.visitedNetwork;
        return rejection(from.message.avps, await this.fail(entry, cause, message), detailed);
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
  private async accept({ access, authenticator, request, flow }: Entry, step: Success): Promise<Avps> {
    const { config, grants, sessions, emergencies } = this.services;
    const profile = required(authenticator?.profile, "the profile");
    const links = [access.session, authenticator?.home ?? []].flat();
    let avps;
    if (access.kind === "tunnel") {
      const granted = await grants.grantAtOnce(access.wish, profile, links);
      flow.set({ session: granted.id, apn: granted.wish.apn });
      avps = forApn(granted.profile, granted.wish, config, request, step.mobilityMode);
    } else {
      const more = {
        links,
        trusted: access.trusted && step.trusted !== false,
        sealedMsk: emergencies.seal(profile.imsi, step.msk),
      };
      const session = await sessions.admit(profile, access.station, more);
      flow.set({ session: session.id });
      avps = forWlan(profile, session, config, access.session.application, request, step.mobilityMode);
    }
    flow.set({ "eap.method": step.method, "eap.fast": step.fast, mobility: step.mobilityMode });
    flow.succeed();
    return { ...avps, "EAP-Payload": step.packet, "EAP-Master-Session-Key": step.msk };
  }

  /** At the first sign of it, since many peers never answer a failure notification. */
  private async fail(entry: Entry, cause: Cause, detail: string): Promise<Refusal> {
    if (entry.failure) return entry.failure;
    entry.failure = new Refusal(cause, detail);
    const { access, authenticator, startedMs } = entry;
    if (authenticator && access.kind === "wlan")
      await this.services.sessions.authenticationFailed(authenticator, access.station, cause, startedMs);
    else void authenticator?.abandon(cause);
    entry.flow.fail(cause, detail);
    return entry.failure;
  }
}

function flowName(application: number): string {
  return application === APPLICATION.swm ? "tunnel-authentication" : "wifi-authentication";
}
