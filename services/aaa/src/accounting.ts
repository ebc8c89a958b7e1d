import { deleteWhere, lock, lockCall } from "@wlancore/platform";
import type { AccountingRecord, ListAccountingRequest, TunnelReleased } from "@wlancore/protos";
import { sql, type Insertable, type Kysely } from "kysely";
import type { AaaConfig } from "./config.ts";
import type { Tables } from "./schema.ts";

const MAX_PAGE = 1000;
/** Each writer shares it from before it draws an id until it commits. */
const WRITING = "accounting";

type Entry = Insertable<Tables["accounting"]>;

const BLANK = {
  imsi: "",
  sessionId: "",
  acctSessionId: "",
  userName: "",
  accessPoint: "",
  mac: "",
  seconds: 0,
  uplinkBytes: 0,
  downlinkBytes: 0,
  terminateCause: "",
  apn: "",
  chargingCharacteristics: "",
};

/** Gives false for a record that is stored already. */
export async function record(
  db: Kysely<Tables>,
  entry: Partial<Entry> & Pick<Entry, "status" | "fingerprint">,
): Promise<boolean> {
  const row = { ...BLANK, ...entry };
  const stored = await db
    .insertInto("accounting")
    .columns(Object.keys(row) as (keyof Entry)[])
    .expression(sql`select ${sql.join(Object.values(row))} from ${lockCall(WRITING, "shared")}`)
    .onConflict((conflict) => conflict.doNothing())
    .returning("id")
    .executeTakeFirst();
  return stored !== undefined;
}

/** A gateway that was given up for lost may still report a tunnel, and knows better what it carried. */
export async function recordTunnels(
  db: Kysely<Tables>,
  reports: TunnelReleased[],
): Promise<TunnelReleased[]> {
  await sql`
    insert into accounting (fingerprint, status, imsi, session_id, acct_session_id, user_name, access_point, mac,
      seconds, uplink_bytes, downlink_bytes, terminate_cause, apn, charging_characteristics)
    select distinct on ("tunnelId") convert_to("tunnelId", 'UTF8'), 'tunnel-stop', imsi, "tunnelId", '', '', '', '',
      seconds, "uplinkBytes", "downlinkBytes", cause, apn, "chargingCharacteristics"
    from ${lockCall(WRITING, "shared")},
      jsonb_to_recordset(${JSON.stringify(reports)}) as r ("tunnelId" text, imsi text, seconds bigint,
      "uplinkBytes" bigint, "downlinkBytes" bigint, cause text, apn text, "chargingCharacteristics" text)
    order by "tunnelId", "uplinkBytes" + "downlinkBytes" desc
    on conflict (fingerprint) do update
      set uplink_bytes = excluded.uplink_bytes, downlink_bytes = excluded.downlink_bytes
      where excluded.uplink_bytes + excluded.downlink_bytes > accounting.uplink_bytes + accounting.downlink_bytes`.execute(
    db,
  );
  return reports;
}

export async function listRecords(
  db: Kysely<Tables>,
  { imsi, after, limit }: ListAccountingRequest,
): Promise<AccountingRecord[]> {
  const rows = await db.transaction().execute(async (tx) => {
    // Waits for the records being written, or one that commits late would fall between two pages.
    await lock(tx, WRITING);
    return tx
      .selectFrom("accounting")
      .selectAll()
      .where("id", ">", after)
      .$if(imsi !== "", (query) => query.where("imsi", "=", imsi))
      .orderBy("id")
      .limit(Math.min(limit || MAX_PAGE, MAX_PAGE))
      .execute();
  });
  return rows.map(({ fingerprint, receivedAt, ...rest }) => ({
    ...rest,
    receivedAt: receivedAt.toISOString(),
  }));
}

export async function pruneRecords(
  db: Kysely<Tables>,
  { keepDays, maxRecords }: AaaConfig["accounting"],
): Promise<void> {
  await deleteWhere(db, "accounting", sql`received_at < now() - ${keepDays} * interval '1 day'`);
  await deleteWhere(db, "accounting", sql`id <= (select max(id) from accounting) - ${maxRecords}`);
}
