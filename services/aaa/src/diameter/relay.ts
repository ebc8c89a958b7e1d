import { COMMAND, RESULT, resultOf, type Message } from "@wlancore/diameter";
import type { Arrival, Reply } from "@wlancore/diameter-node";
import { formatPlmn } from "@wlancore/identity";
import { Refusal, untraced, type Flow, type Platform } from "@wlancore/platform";
import {
  imsiIn,
  noteArrival,
  noting,
  refusalIn,
  sessionOf,
  terminate,
  visitedNetworkIdentifier,
  type Diameter,
} from "@wlancore/platform/diameter";
import { ConversationTable } from "../eap/conversation-table.ts";
import { permanentImsi } from "../nai.ts";
import type { Tables } from "../schema.ts";
import type { Services } from "../services.ts";
import { guestName } from "../sessions/guests.ts";
import { ACCESS_APPLICATIONS, accessOf, conversationKey, laneOf, type Access } from "./access.ts";
import { grantedIn, HOME } from "./home.ts";
import { rejection } from "./messages.ts";

interface Entry {
  flow: Flow;
  /** A later request need not repeat what this one says of the access. */
  access?: Access;
}

/**
 * Wd between two Diameter ends: passes on what is addressed to a partner's realm, and the partner's orders back.
 * What the partner accepts becomes a guest's session here, which gives it its WAG filter (TS 23.234 7.9, step 2.4).
 */
export class Relay {
  private readonly table: ConversationTable<Entry>;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly services: Services,
    private readonly diameter: Diameter,
  ) {
    this.table = new ConversationTable(services.config.aaa.eap.timeoutSeconds, ({ flow }) =>
      flow.fail("eap-timeout", "no further request came to this replica"),
    );
    diameter.node.intercept((request, from) =>
      from.forUs ? undefined : untraced(() => this.handle(request, from)),
    );
  }

  private async handle(request: Message, from: Arrival): Promise<Reply | undefined> {
    const { avps, command, application } = request;
    const { realms, links } = this.services;
    const homeward = realms.isPartner(avps["Destination-Realm"] ?? "");
    const ours = {
      "Session-Id": avps["Session-Id"],
      "Origin-Host": avps[homeward ? "Origin-Host" : "Destination-Host"],
    };
    if (homeward && command === COMMAND.DER && ACCESS_APPLICATIONS.some((each) => each === application))
      return this.authenticate(request, from);
    if (!homeward && !(await links.change("relayed", ours, () => true))) return undefined;

    const lanes = [laneOf(application), HOME.lane];
    const [near = "", far = ""] = homeward ? lanes : lanes.toReversed();
    const flow = this.platform.flows.start("proxied-request", {
      imsi: permanentImsi(avps["User-Name"]),
      peer: from.peer,
    });
    return flow.run(async () => {
      noteArrival(from, near);
      const outcome = await this.diameter.node.relay(request, from, { onMessage: noting(far) });
      if (command === COMMAND.STR || command === COMMAND.ASR)
        await links.change("relayed", ours, (holding, session) =>
          holding.forget(session, homeward ? "session-terminated" : "aborted-by-home"),
        );
      if (outcome.ok) flow.succeed();
      else flow.fail(homeward ? HOME.unavailable : "diameter-peer-unreachable", outcome.detail);
      return outcome;
    });
  }

  private authenticate(request: Message, from: Arrival): Promise<Reply> {
    const { "User-Name": user, "Destination-Realm": realm } = request.avps;
    const key = conversationKey(request.avps);
    const about = { imsi: permanentImsi(user), realm, peer: from.peer };
    const entry = this.table.remove(key) ?? {
      flow: this.platform.flows.start("proxied-authentication", about),
    };
    return entry.flow.run(() => {
      noteArrival(from, laneOf(request.application));
      return this.pass(entry, request, from).catch((error: unknown) => {
        const refusal = Refusal.from(error);
        entry.flow.fail(refusal.cause, refusal.message);
        return rejection(request.avps, refusal);
      });
    });
  }

  private async pass(entry: Entry, request: Message, from: Arrival): Promise<Reply> {
    const { config } = this.services;
    const access = (entry.access ??= accessOf(
      config,
      sessionOf("relayed", request.application, request.avps),
      request.avps,
      from,
    ));
    // Whatever the access claims, this is the visited network.
    const avps = {
      ...request.avps,
      "Visited-Network-Identifier": visitedNetworkIdentifier(formatPlmn(config.plmn)),
    };
    const outcome = await this.diameter.node.relay({ ...request, avps }, from, {
      onMessage: noting(HOME.lane),
      timeoutMs: HOME.timeoutMs,
    });
    if (!outcome.ok) {
      entry.flow.fail(HOME.unavailable, outcome.detail);
      return outcome;
    }
    const { code, success } = resultOf(outcome.value);
    if (code === RESULT.multiRoundAuth) this.table.keep(conversationKey(request.avps), entry);
    else if (success) await this.admit(entry.flow, access, outcome.value);
    else {
      const { cause, message } = refusalIn(outcome.value.avps, "the DER", HOME);
      entry.flow.fail(cause, message);
    }
    return outcome;
  }

  /** A session that can't be held here would get no filter, so it is refused, and ended at home. */
  private async admit(flow: Flow, access: Access, { avps, application }: Message): Promise<void> {
    const { config, grants, sessions } = this.services;
    const { session } = access;
    const home = sessionOf("home", application, avps, session.host);
    const named = imsiIn(avps["Mobile-Node-Identifier"]) ?? permanentImsi(session.userName);
    const imsi = guestName(config.plmn, named, access.kind === "wlan" ? access.station.access.mac : "");
    const profile = grantedIn(imsi, application, avps);
    // The client takes orders only from the server that it knows.
    const links = [{ ...session, ownHost: home.host }];
    const { id } = await (
      access.kind === "tunnel"
        ? grants.grantAtOnce(access.wish, profile, links)
        : sessions.admit(profile, access.station, { links })
    ).catch((error: unknown) => {
      void terminate(this.diameter, home, "aborted", HOME).catch(() => undefined);
      throw error;
    });
    flow.set({ imsi, session: id });
    flow.succeed();
  }
}
