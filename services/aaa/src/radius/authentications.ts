import { randomBytes } from "node:crypto";
import type { Cause } from "@wlancore/causes";
import { APPLICATION } from "@wlancore/diameter";
import { lapsingCache, Refusal, required, valueOf, type Flow, type Platform } from "@wlancore/platform";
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
import { ConversationTable } from "../eap/conversation-table.ts";
import { mayGoOn, type Authenticator, type Opening, type Step, type Success } from "../eap/authenticator.ts";
import { allowWlan } from "../policy.ts";
import type { Tables } from "../schema.ts";
import type { Services } from "../services.ts";
import type { Station } from "../sessions/wlan-sessions.ts";
import type { Incoming } from "./listener.ts";
import { authorizationAttributes, challenge, reject, userNameOf } from "./messages.ts";
import { noteMessage, noteRequest } from "./notes.ts";
import { accessPointName, stationOf } from "./station.ts";
import { makeClass, newState } from "./tokens.ts";

const FLOW = "wifi-authentication";
const MAX_FINISHED = 20_000;
const FINISHED_MS = 300_000;
const CUI_LENGTH = 18;

type FirstResponse = Pick<Opening, "identity" | "identifier" | "route">;

interface Entry {
  state: Buffer;
  /** Once the first step is taken. */
  authenticator?: Authenticator;
  flow: Flow;
  station: Station;
  lastRequest?: Buffer;
  startedMs: number;
  discards: number;
  failed: boolean;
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
    const { timeoutSeconds } = services.config.aaa.eap;
    this.table = new ConversationTable(timeoutSeconds, (entry) => {
      void entry.flow.run(() =>
        this.fail(entry, "eap-timeout", `the device did not answer within ${timeoutSeconds} s`),
      );
    });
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
    const entry: Entry = {
      state: newState(this.platform.leases.own.id),
      flow,
      station,
      startedMs: Date.now(),
      discards: 0,
      failed: false,
    };
    return this.round(entry, incoming, async () => {
      const [authenticator, step] = await this.services.authenticators.open(opening);
      entry.authenticator = authenticator;
      return step;
    });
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
      required(entry.authenticator, "the first step").receive(findEap(packet) ?? Buffer.alloc(0)),
    );
  }

  private round(
    entry: Entry,
    incoming: Incoming<ClientConfig>,
    advance: () => Promise<Step>,
  ): Promise<Message> {
    const id = entry.state.toString("hex");
    this.table.keep(id, entry);
    return entry.flow.run(async () => {
      noteRequest(incoming);
      const step = await advance();
      entry.flow.set({ imsi: entry.authenticator?.imsi });
      const reply = await this.reply(entry, incoming, step);
      noteMessage(reply, "to");
      if (reply.code !== Code.AccessChallenge) {
        this.table.remove(id);
        this.finished.set(id, entry.authenticator?.imsi ?? "");
      }
      if (reply.code === Code.AccessAccept) entry.flow.succeed();
      return reply;
    });
  }

  private async reply(entry: Entry, incoming: Incoming<ClientConfig>, step: Step): Promise<Message> {
    switch (step.kind) {
      case "send":
        if (step.failure) await this.fail(entry, step.failure.cause, step.failure.detail);
        entry.lastRequest = step.packet;
        return challenge(step.packet, entry.state);
      case "discarded":
        if (!entry.lastRequest || !mayGoOn(findEap(incoming.packet), ++entry.discards)) break;
        // RFC 3579 2.2: the conversation goes on from its last request.
        this.platform.flows.refuse(
          "eap-response",
          { imsi: entry.authenticator?.imsi },
          step.cause,
          step.detail,
        );
        return challenge(entry.lastRequest, entry.state, [
          attribute(Attr.ErrorCause, ErrorCause.InvalidEapPacket),
        ]);
      case "accepted":
        return this.accept(entry, incoming, step).catch(async (error: unknown) => {
          const { cause, message } = Refusal.from(error);
          await this.fail(entry, cause, message);
          return reject(incoming.packet);
        });
      case "rejected":
        break;
    }
    await this.fail(entry, step.cause, step.detail);
    return reject(incoming.packet);
  }

  private async accept(
    entry: Entry,
    { packet, peer }: Incoming<ClientConfig>,
    step: Success,
  ): Promise<Message> {
    const { sessions, emergencies, vault } = this.services;
    const { profile: known, home } = entry.authenticator ?? {};
    const profile = required(known, "the profile");
    const session = await sessions.admit(profile, entry.station, {
      links: home && [home],
      sealedMsk: emergencies.seal(profile.imsi, step.msk),
    });
    entry.flow.set({
      session: session.id,
      "eap.method": step.method,
      "eap.fast": step.fast,
      mobility: step.mobilityMode,
    });
    const wantsCui = find(packet, Attr.ChargeableUserIdentity) !== undefined;
    const attributes = [
      ...userNameOf(packet),
      ...eapAttributes(step.packet),
      ...hideMppeKeys(mppeKeysOf(step.msk), packet, peer.secret, randomBytes),
      attribute(Attr.Class, makeClass(vault, { imsi: profile.imsi, sessionId: session.id })),
      ...authorizationAttributes(session.detail.authorization),
      ...optional(
        Attr.ChargeableUserIdentity,
        wantsCui ? this.chargeableIdentity(profile, entry.station) : undefined,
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

  /** At the first sign of it, since many peers never answer a failure notification. */
  private async fail(entry: Entry, cause: Cause, detail: string): Promise<void> {
    if (entry.failed) return;
    entry.failed = true;
    const { authenticator, station, startedMs } = entry;
    if (authenticator)
      await this.services.sessions.authenticationFailed(authenticator, station, cause, startedMs);
    entry.flow.fail(cause, detail);
  }
}
