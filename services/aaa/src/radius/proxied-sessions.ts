import { deleteWhere, Refusal, type Platform } from "@wlancore/platform";
import { Attr, attribute, Code, ErrorCause, find, without, type Message } from "@wlancore/radius";
import { sql, type Selectable } from "kysely";
import type { HomeServerConfig } from "../config.ts";
import type { Tables } from "../schema.ts";
import type { Links } from "../sessions/links.ts";
import { macOf } from "../sessions/station.ts";
import { HOME } from "./home-server.ts";
import { translatedId } from "./home.ts";
import type { Incoming } from "./listener.ts";
import { noteMessage, noteRequest } from "./notes.ts";
import type { Orders } from "./orders.ts";
import { accessPointOf } from "./station.ts";

const DEFAULT_SESSION_SECONDS = 86_400;
const MARGIN_SECONDS = 3600;
/** Of one order. The newest are taken. */
const MAX_TARGETS = 16;

type Row = Selectable<Tables["proxiedSessions"]>;
type Target = Pick<Row, "clientAddress" | "localUserName">;

/** A NAK prevails, but not that of an access point which no longer has the session. */
function jointAnswer(answers: readonly Message[]): Message {
  const acks = ({ code }: Message): boolean => code === Code.DisconnectAck || code === Code.CoaAck;
  const refuses = (answer: Message): boolean =>
    !acks(answer) && find(answer, Attr.ErrorCause) !== ErrorCause.SessionContextNotFound;
  const joint = answers.find(refuses) ?? answers.find(acks) ?? answers[0];
  if (!joint) throw new Refusal("not-found", "no session that this home server accepted matches");
  return joint;
}

/** How both an access point and a home server name a session. */
function keyOf(
  incoming: Incoming<unknown>,
  home: HomeServerConfig,
): Pick<Row, "homeServer" | "mac" | "accessPoint"> {
  const accessPoint = accessPointOf(incoming);
  return {
    homeServer: home.server,
    mac: macOf(accessPoint),
    accessPoint: accessPoint.nasIdentifier || accessPoint.nasIpAddress,
  };
}

/** Carries a home server's Disconnect and CoA back to the access point (TS 33.234 5.5), for sessions that it accepted. */
export class ProxiedSessions {
  constructor(
    private readonly platform: Platform<Tables>,
    private readonly orders: Orders,
    private readonly links: Links,
  ) {}

  async remember(
    incoming: Incoming<unknown>,
    home: HomeServerConfig,
    userName: string,
    seconds = DEFAULT_SESSION_SECONDS,
  ): Promise<void> {
    const { userName: localUserName, clientAddress, acctSessionId } = accessPointOf(incoming);
    const expiresAt = new Date(Date.now() + (seconds + MARGIN_SECONDS) * 1000);
    const row = {
      ...keyOf(incoming, home),
      userName,
      localUserName,
      clientAddress,
      acctSessionId,
      expiresAt,
    };
    await this.platform.store.db
      .insertInto("proxiedSessions")
      .values(row)
      .onConflict((conflict) => conflict.columns(["homeServer", "mac", "accessPoint"]).doUpdateSet(row))
      .execute();
  }

  async forget(incoming: Incoming<unknown>, home: HomeServerConfig): Promise<void> {
    await this.platform.store.db
      .deleteFrom("proxiedSessions")
      .where((row) => row.and(keyOf(incoming, home)))
      .where("acctSessionId", "in", ["", accessPointOf(incoming).acctSessionId])
      .execute();
  }

  async prune(): Promise<void> {
    await deleteWhere(this.platform.store.db, "proxied_sessions", sql`expires_at < ${new Date()}`);
  }

  async carryBack(incoming: Incoming<HomeServerConfig>): Promise<Message> {
    const { packet, peer } = incoming;
    const disconnect = packet.code === Code.DisconnectRequest;
    try {
      return await this.platform.flows.during(
        disconnect ? "proxied-disconnect" : "proxied-change",
        { realm: peer.realm },
        async () => {
          noteRequest(incoming, HOME);
          if (disconnect && (await this.abortTranslated(incoming)))
            return { code: Code.DisconnectAck, attributes: [] };
          const targets = await this.find(incoming);
          const response = jointAnswer(await Promise.all(targets.map((target) => this.pass(packet, target))));
          noteMessage(response, "to", HOME);
          return response;
        },
      );
    } catch (error) {
      const unknown = Refusal.from(error).cause === "not-found";
      const errorCause = unknown ? ErrorCause.SessionContextNotFound : ErrorCause.OtherProxyProcessingError;
      return {
        code: disconnect ? Code.DisconnectNak : Code.CoaNak,
        attributes: [attribute(Attr.ErrorCause, errorCause)],
      };
    }
  }

  private pass(order: Message, { localUserName, clientAddress }: Target): Promise<Message> {
    const userName = localUserName ? [attribute(Attr.UserName, localUserName)] : [];
    const attributes = [...userName, ...without(order, Attr.UserName, Attr.ProxyState)];
    return this.orders.send(clientAddress, { code: order.code, attributes });
  }

  /** The access network speaks Diameter, and gets an ASR (RFC 4072 6.2). */
  private abortTranslated(incoming: Incoming<HomeServerConfig>): Promise<boolean | undefined> {
    const { callingStationId, userName } = accessPointOf(incoming);
    const named = callingStationId
      ? { id: translatedId(incoming.peer, callingStationId, userName) }
      : { userName };
    return this.links.changeWhere(
      { role: "radius", host: incoming.peer.server, ...named },
      (holding, session) => {
        holding.end(session, "aborted-by-home");
        return true;
      },
    );
  }

  /** An order is for every session that it matches (RFC 5176 3). */
  private async find(incoming: Incoming<HomeServerConfig>): Promise<Target[]> {
    const { homeServer, mac, accessPoint } = keyOf(incoming, incoming.peer);
    const { userName, acctSessionId } = accessPointOf(incoming);
    const device = mac ? { mac } : userName ? { userName } : { acctSessionId: acctSessionId || "none given" };
    return this.platform.store.db
      .selectFrom("proxiedSessions")
      .select(["clientAddress", "localUserName"])
      .where((row) => row.and({ homeServer, ...device, ...(accessPoint && { accessPoint }) }))
      .groupBy(["clientAddress", "localUserName"])
      .orderBy((row) => row.fn.max("expiresAt"), "desc")
      .limit(MAX_TARGETS)
      .execute();
  }
}
