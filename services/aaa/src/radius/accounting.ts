import type { Platform, Vault } from "@wlancore/platform";
import type { AccessPoint } from "@wlancore/protos";
import {
  AcctStatusType,
  AcctTerminateCause,
  Attr,
  Code,
  find,
  findUsage,
  type Message,
  type Packet,
} from "@wlancore/radius";
import { sql } from "kysely";
import { record } from "../accounting.ts";
import type { ClientConfig } from "../config.ts";
import type { Session, Tables, WlanSession } from "../schema.ts";
import { isWlan, type Holding } from "../sessions/holding.ts";
import type { Registry } from "../sessions/registry.ts";
import { accessPointName, macOf, sameAccessPoint } from "../sessions/station.ts";
import { fingerprintsOf } from "./fingerprints.ts";
import type { Incoming } from "./listener.ts";
import { noteMessage, noteRequest } from "./notes.ts";
import { accessPointOf, textOf } from "./station.ts";
import { readClass, type SessionClass } from "./tokens.ts";

const RESPONSE: Message = { code: Code.AccountingResponse, attributes: [] };

/** `InterimUpdate` becomes `interim-update`. A value without a name stays a number. */
function nameOf(names: Record<string, number>, value: number | undefined): string {
  const name = Object.keys(names).find((key) => names[key] === value);
  return name?.replace(/(?<=.)[A-Z]/g, "-$&").toLowerCase() ?? String(value ?? "");
}

/** RFC 2866. A request is answered only once it is stored, and takes effect once however often it comes. */
export class Accounting {
  constructor(
    private readonly platform: Platform<Tables>,
    private readonly registry: Registry,
    private readonly vault: Vault,
    private readonly imsiOf: (packet: Packet) => string | undefined,
  ) {}

  async handle(incoming: Incoming<ClientConfig>): Promise<Message> {
    const { packet } = incoming;
    const { db } = this.platform.store;
    const status = find(packet, Attr.AcctStatusType);
    const accessPoint = accessPointOf(incoming);
    const restart = status === AcctStatusType.On || status === AcctStatusType.Off;
    const fingerprints = fingerprintsOf(incoming, restart, Date.now());
    const [fingerprint] = fingerprints;
    if (
      await db
        .selectFrom("accounting")
        .select("id")
        .where("fingerprint", "in", fingerprints)
        .executeTakeFirst()
    )
      return RESPONSE;

    const found = readClass(this.vault, packet) ?? (await this.findByStation(accessPoint));
    if (restart) await this.endAll(incoming, accessPoint);
    else if (found && status === AcctStatusType.Stop) await this.stop(incoming, found, accessPoint);
    else if (found) await this.learn(packet, found, accessPoint);

    const usage = findUsage(packet);
    await record(db, {
      fingerprint,
      status: nameOf(AcctStatusType, status),
      imsi: found?.imsi ?? this.imsiOf(packet) ?? "",
      sessionId: found?.sessionId ?? "",
      acctSessionId: accessPoint.acctSessionId,
      userName: accessPoint.userName,
      accessPoint: accessPointName(accessPoint),
      mac: macOf(accessPoint),
      seconds: find(packet, Attr.AcctSessionTime) ?? 0,
      uplinkBytes: Math.min(Number(usage.inputOctets), Number.MAX_SAFE_INTEGER),
      downlinkBytes: Math.min(Number(usage.outputOctets), Number.MAX_SAFE_INTEGER),
      terminateCause: nameOf(AcctTerminateCause, find(packet, Attr.AcctTerminateCause)),
    });
    return RESPONSE;
  }

  /** For an access point that does not send Class back. */
  private async findByStation(accessPoint: AccessPoint): Promise<SessionClass | undefined> {
    const mac = macOf(accessPoint);
    const [session] = mac ? await this.sessionsAt(accessPoint, sql`detail->'access'->>'mac' = ${mac}`) : [];
    return session && { imsi: session.imsi, sessionId: session.id };
  }

  /** Newest first. */
  private async sessionsAt(accessPoint: AccessPoint, condition = sql`true`): Promise<Session<WlanSession>[]> {
    const sessions = await this.platform.store.db
      .selectFrom("sessions")
      .selectAll()
      .where(sql<boolean>`detail->>'kind' = 'wlan' and position > 0 and ${condition}`)
      .where(sql`detail->'accessPoint'->>'clientAddress'`, "=", accessPoint.clientAddress)
      .orderBy("startedAt", "desc")
      .execute();
    return sessions.filter(isWlan).filter(({ detail }) => sameAccessPoint(detail.accessPoint, accessPoint));
  }

  /** Start and Interim-Update tell how to name the session in a Disconnect, and the device's address. */
  private async learn(
    packet: Packet,
    { imsi, sessionId }: SessionClass,
    accessPoint: AccessPoint,
  ): Promise<void> {
    await this.registry.change(imsi, (holding) => {
      const session = sessionAt(holding, sessionId, accessPoint);
      if (!session) return;
      const { detail } = session;
      const starts = find(packet, Attr.AcctStatusType) === AcctStatusType.Start;
      const acctSessionId = (!starts && detail.accessPoint.acctSessionId) || accessPoint.acctSessionId;
      const deviceAddress = textOf(packet, Attr.FramedIpAddress) || detail.deviceAddress;
      if (acctSessionId === detail.accessPoint.acctSessionId && deviceAddress === detail.deviceAddress)
        return;
      holding.save({
        ...session,
        detail: { ...detail, deviceAddress, accessPoint: { ...detail.accessPoint, acctSessionId } },
      });
    });
  }

  /** TS 23.234 7.5. A late Stop from where the device has roamed away, or for an earlier association, ends nothing. */
  private async stop(
    incoming: Incoming<unknown>,
    { imsi, sessionId }: SessionClass,
    accessPoint: AccessPoint,
  ): Promise<void> {
    await this.platform.flows.during("accounting-stop", { imsi, session: sessionId }, async () => {
      noteRequest(incoming);
      await this.registry.change(imsi, (holding) => {
        const session = sessionAt(holding, sessionId, accessPoint);
        const known = session?.detail.accessPoint.acctSessionId;
        if (session && (!known || known === accessPoint.acctSessionId))
          holding.forget(session, "accounting-stop");
      });
      noteMessage(RESPONSE, "to");
    });
  }

  /** Accounting-On and -Off: the access point has none of its sessions any more. */
  private async endAll({ packet }: Incoming<unknown>, accessPoint: AccessPoint): Promise<void> {
    for (const { id, imsi } of await this.sessionsAt(accessPoint)) {
      await this.platform.flows.during("accounting-stop", { imsi, session: id }, async () => {
        noteMessage(packet, "from");
        await this.registry.change(imsi, (holding) => {
          const session = sessionAt(holding, id, accessPoint);
          if (session) holding.forget(session, "access-point-restarted");
        });
      });
    }
  }
}

function sessionAt(
  { wlanSessions }: Holding,
  id: string,
  accessPoint: AccessPoint,
): Session<WlanSession> | undefined {
  return wlanSessions.find(
    (session) => session.id === id && sameAccessPoint(session.detail.accessPoint, accessPoint),
  );
}
