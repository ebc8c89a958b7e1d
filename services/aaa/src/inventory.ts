import { INVENTORY_PAGE, nextAfter, selected, type Platform } from "@wlancore/platform";
import { protos, type HeldSession, type Profile } from "@wlancore/protos";
import { sql } from "kysely";
import type { Config } from "./config.ts";
import type { Session, Tables } from "./schema.ts";
import { isCommitted, isEmergency } from "./sessions/holding.ts";

type StoredSession = Pick<Session, "id" | "position" | "detail">;

interface Row {
  imsi: string;
  epoch: number | null;
  profile: Profile | null;
  sessions: StoredSession[] | null;
  /** When the newest WLAN session was admitted. */
  admittedAt: Date | null;
}

/** For `wlancore audit`. One statement reads a page, so each subscriber's part of it is of one moment. */
export function serveInventory({ server, store }: Platform<Tables>, { aaa }: Config): void {
  const configuredAt = new Date();
  server.serve(protos.admin.v1.AaaInventoryService, {
    async ListHoldings(request) {
      const wanted = selected(request);
      const { rows } = await sql<Row>`
        select imsi, epoch, profile, held.* from (
          (select imsi from registrations where ${wanted} order by imsi limit ${INVENTORY_PAGE})
          union (select distinct imsi from sessions where ${wanted} order by imsi limit ${INVENTORY_PAGE})
          order by imsi limit ${INVENTORY_PAGE}
        ) page
        left join lateral (select epoch, profile from registrations where imsi = page.imsi offset 0) r on true,
        lateral (
          select json_agg(json_build_object('id', id, 'position', position, 'detail', detail)) as sessions,
            max(started_at) filter (
              where position > 0 and detail->>'kind' = 'wlan' and detail->'access'->>'emergency' is distinct from 'true'
            ) as admitted_at
          from sessions where imsi = page.imsi
        ) held
        order by imsi`.execute(store.db);
      const items = rows.map(({ imsi, epoch, profile, sessions, admittedAt }) => ({
        imsi,
        epoch: epoch ?? 0,
        guest: profile?.guest,
        limits: profile?.subscription,
        // A lower default evicts only at the subscriber's next admission.
        defaultMaxWlanSessions: admittedAt && admittedAt >= configuredAt ? aaa.wlan.maxSessions : 0,
        sessions: sessions?.map(describe),
      }));
      return { items, next: nextAfter(rows.map(({ imsi }) => imsi)) };
    },
  });
}

function describe(session: StoredSession): Partial<HeldSession> {
  const { id, detail } = session;
  const committed = isCommitted(session);
  const common = { id, committed, emergency: isEmergency(session) };
  if (detail.kind === "wlan") return { ...common, filtered: committed };
  const { apn, gateway, deviceAddress } = detail;
  return { ...common, tunnel: true, apn, gateway, filtered: committed && Boolean(deviceAddress) };
}
