import { randomBytes } from "node:crypto";
import { APPLICATION } from "@wlancore/diameter";
import { lapsingCache, Refusal, required, valueOf, type Platform } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import {
  Attr,
  attribute,
  Code,
  eapAttributes,
  ErrorCause,
  find,
  findEap,
  hideMppeKeys,
  mppeKeysOf,
  optional,
  type Message,
} from "@wlancore/radius";
import type { ClientConfig } from "../config.ts";
import { Attempt, attemptTable } from "../eap/attempt.ts";
import type { Opening, Step, Success } from "../eap/authenticator.ts";
import type { ConversationTable } from "../eap/conversation-table.ts";
import { allowWlan } from "../policy.ts";
import type { Tables } from "../schema.ts";
import type { Services } from "../services.ts";
import { accessPointName, type Station } from "../sessions/station.ts";
import type { Incoming } from "./listener.ts";
import { authorizationAttributes, challenge, reject, userNameOf } from "./messages.ts";
import { noteMessage, noteRequest } from "./notes.ts";
import { stationOf } from "./station.ts";
import { makeClass, newState } from "./tokens.ts";

const FLOW = "wifi-authentication";
const MAX_FINISHED = 20_000;
const FINISHED_MS = 300_000;
const CUI_LENGTH = 18;

type FirstResponse = Pick<Opening, "identity" | "identifier" | "route">;

interface Entry {
  state: Buffer;
  station: Station;
  attempt: Attempt;
}

/** WLAN access authentication and authorization (TS 23.234 7.2), for the conversations of this replica. */
export class Authentications {
  private readonly table: ConversationTable<Entry>;
  /** State to IMSI, to tell a replay from a conversation that timed out. */
  private readonly finished = lapsingCache<string, string>({ max: MAX_FINISHED, ttl: FINISHED_MS });

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly services: Services,
  ) {
    this.table = attemptTable(services.config);
    platform.metrics.gauge(
      "wifi_authentications",
      "Wi-Fi authentications in progress.",
      () => this.table.size,
    );
  }

  begin(incoming: Incoming<ClientConfig>, response: FirstResponse): Promise<Message> {
    return this.services.turns.take(true, () => this.open(incoming, response));
  }

  resume(incoming: Incoming<ClientConfig>, state: Buffer): Promise<Message> {
    return this.services.turns.take(false, async () => this.goOn(incoming, state));
  }

  private open(incoming: Incoming<ClientConfig>, response: FirstResponse): Promise<Message> {
    const { trusted, accessNetwork } = incoming.peer;
    const station = stationOf(incoming, response.identity, this.services.config);
    const { callingStationId, calledStationId } = station.accessPoint;
    const avps = {
      "NAS-Identifier": accessPointName(station.accessPoint),
      "Calling-Station-Id": callingStationId || undefined,
      "Called-Station-Id": calledStationId || undefined,
    };
    const opening: Opening = {
      ...response,
      access: "wlan",
      networkName: accessNetwork,
      trust: trusted === undefined ? undefined : trusted ? "trusted" : "untrusted",
      visitedNetwork: station.access.visitedNetwork,
      emergency: station.access.emergency,
      onward: { application: APPLICATION.eap, avps },
      authorize: ({ subscription }) =>
        valueOf(allowWlan(required(subscription, "subscription"), station.access, Date.now())),
    };
    const attributes = {
      ...station.access,
      emergency: station.access.emergency || undefined,
      accessPoint: accessPointName(station.accessPoint),
      address: incoming.source.address,
    };
    const flow = this.platform.flows.start(FLOW, attributes);
    const attempt = new Attempt(this.services, flow, station);
    const entry = { state: newState(this.platform.leases.own.id), station, attempt };
    return this.round(entry, incoming, () => attempt.open(opening));
  }

  private goOn(incoming: Incoming<ClientConfig>, state: Buffer): Promise<Message> | Message {
    const { packet, source } = incoming;
    const id = state.toString("hex");
    const imsi = this.finished.get(id);
    if (imsi !== undefined) {
      const detail = "the response belongs to an authentication that has ended";
      this.platform.flows.refuse(FLOW, { imsi, address: source.address }, "eap-replayed", detail);
      return reject(packet);
    }
    const entry = this.table.get(id);
    // Else one client could be handed the keys of another's device.
    if (entry.station.accessPoint.clientAddress !== source.address) {
      throw new Refusal("unknown-conversation", "the State was given to another client");
    }
    return this.round(entry, incoming, () =>
      required(entry.attempt.authenticator, "the first step").receive(findEap(packet) ?? Buffer.alloc(0)),
    );
  }

  private round(
    entry: Entry,
    incoming: Incoming<ClientConfig>,
    advance: () => Promise<Step>,
  ): Promise<Message> {
    const { attempt } = entry;
    const id = entry.state.toString("hex");
    this.table.keep(id, entry);
    return attempt.flow.run(async () => {
      noteRequest(incoming);
      const step = await advance();
      attempt.flow.set({ imsi: attempt.authenticator?.imsi });
      const reply = await this.reply(entry, incoming, step);
      noteMessage(reply, "to");
      if (reply.code !== Code.AccessChallenge) {
        this.table.remove(id);
        this.finished.set(id, attempt.authenticator?.imsi ?? "");
      }
      if (reply.code === Code.AccessAccept) attempt.flow.succeed();
      return reply;
    });
  }

  private async reply(entry: Entry, incoming: Incoming<ClientConfig>, step: Step): Promise<Message> {
    const { attempt, state } = entry;
    switch (step.kind) {
      case "send":
        return challenge(await attempt.request(step), state);
      case "discarded": {
        const request = attempt.discard(findEap(incoming.packet));
        if (!request) break;
        // RFC 3579 2.2: the conversation goes on from its last request.
        this.platform.flows.refuse(
          "eap-response",
          { imsi: attempt.authenticator?.imsi },
          step.cause,
          step.detail,
        );
        return challenge(request, state, [attribute(Attr.ErrorCause, ErrorCause.InvalidEapPacket)]);
      }
      case "accepted":
        return this.accept(entry, incoming, step).catch(async (error: unknown) => {
          const { cause, message } = Refusal.from(error);
          await attempt.fail(cause, message);
          return reject(incoming.packet);
        });
      case "rejected":
        break;
    }
    await attempt.fail(step.cause, step.detail);
    return reject(incoming.packet);
  }

  private async accept(
    { attempt, station }: Entry,
    { packet, peer }: Incoming<ClientConfig>,
    step: Success,
  ): Promise<Message> {
    const { sessions, emergencies, vault } = this.services;
    const { profile: known, home } = attempt.authenticator ?? {};
    const profile = required(known, "the profile");
    const session = await sessions.admit(profile, station, {
      links: home && [home],
      sealedMsk: emergencies.seal(profile.imsi, step.msk),
    });
    attempt.admitted(session.id, step);
    const wantsCui = find(packet, Attr.ChargeableUserIdentity) !== undefined;
    const attributes = [
      ...userNameOf(packet),
      ...eapAttributes(step.packet),
      ...hideMppeKeys(mppeKeysOf(step.msk), packet, peer.secret, randomBytes),
      attribute(Attr.Class, makeClass(vault, { imsi: profile.imsi, sessionId: session.id })),
      ...authorizationAttributes(session.detail.authorization),
      ...optional(
        Attr.ChargeableUserIdentity,
        wantsCui ? this.chargeableIdentity(profile, station) : undefined,
      ),
      ...optional(
        Attr.ThreeGppChargingCharacteristics,
        profile.subscription?.chargingCharacteristics || undefined,
      ),
    ];
    return { code: Code.AccessAccept, attributes };
  }

  /** RFC 4372. It differs between visited networks, so that they can't follow a subscriber together. */
  private chargeableIdentity({ imsi }: Profile, { access }: Station): Buffer {
    const digest = this.services.vault.digest(`CUI ${imsi} ${access.visitedNetwork}`);
    return Buffer.from(digest.toString("base64url", 0, CUI_LENGTH));
  }
}
