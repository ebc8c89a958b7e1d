import type { Platform } from "@wlancore/platform";
import { protos, type Session as SessionMessage } from "@wlancore/protos";
import { sql } from "kysely";
import { listRecords } from "./accounting.ts";
import type { IdentityKeys } from "./eap/identity-keys.ts";
import type { Session, Tables } from "./schema.ts";
import type { LifeCycle } from "./sessions/life-cycle.ts";
import { accessPointName } from "./sessions/station.ts";

const MAX_PAGE = 1000;

export function serveAdmin(
  { server, store }: Platform<Tables>,
  lifeCycle: LifeCycle,
  keys: IdentityKeys,
): void {
  const { db } = store;
  server.serve(protos.admin.v1.AaaAdminService, {
    async ListSessions({ imsi, after, limit }) {
      const sessions = await db
        .selectFrom("sessions")
        .selectAll()
        .where("position", ">", 0)
        .$if(imsi !== "", (query) => query.where("imsi", "=", imsi))
        .$if(after !== "", (query) => query.where("id", ">", after))
        .orderBy("id")
        .limit(Math.min(limit || MAX_PAGE, MAX_PAGE))
        .execute();
      return { sessions: sessions.map(describe) };
    },
    AbortSessions: async ({ imsi, id }) => ({ ids: await lifeCycle.abort(imsi, id) }),
    CountSessions: () =>
      db
        .selectFrom("sessions")
        .select(sql<number>`count(*) filter (where detail->>'kind' = 'wlan')`.as("wlanSessions"))
        .select(sql<number>`count(*) filter (where detail->>'kind' = 'tunnel')`.as("grants"))
        .executeTakeFirstOrThrow(),
    ListAccounting: async (request) => ({ records: await listRecords(db, request) }),
    async ListIdentityKeys() {
      await keys.reload();
      return { keys: keys.describe() };
    },
    async RotateIdentityKey() {
      await keys.rotate();
      return { keys: keys.describe() };
    },
  });
}

function describe({ id, imsi, startedAt, expiresAt, detail }: Session): SessionMessage {
  const common = { id, imsi, startedAt: startedAt.toISOString() };
  if (detail.kind === "tunnel")
    return {
      ...common,
      tunnel: {
        ...detail,
        gateway: detail.gateway || (detail.links?.find(({ role }) => role !== "pgw")?.host ?? ""),
      },
    };
  const accessPoint = accessPointName(detail.accessPoint);
  return { ...common, wlan: { ...detail.access, accessPoint, expiresAt: expiresAt?.toISOString() ?? "" } };
}
