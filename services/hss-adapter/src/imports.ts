import { isImsi } from "@wlancore/identity";
import {
  ahead,
  Conflict,
  deleteWhere,
  lock,
  Refusal,
  required,
  type Change,
  type Store,
} from "@wlancore/platform";
import type {
  FinishImportRequest,
  FinishImportResponse,
  StageImportRequest,
  Subscription,
} from "@wlancore/protos";
import { sql, type RawBuilder } from "kysely";
import { announce, nextVersion } from "./announcements.ts";
import type { Keys } from "./keys.ts";
import type { SubscriberRow, Tables } from "./schema.ts";

/** Rows in one statement, so that none nears the query timeout. */
const BATCH = 10_000;

const SAME_KEYS = sql`(s.k_digest, s.opc_digest, s.tuak) is not distinct from (i.k_digest, i.opc_digest, i.tuak)`;
const UNCHANGED = sql<boolean>`(
  ${SAME_KEYS} and s.sim = coalesce(i.sim, s.sim) and s.sqn >= i.sqn
  and s.subscription = s.subscription || i.subscription)`;
const hasAddress = (column: string): RawBuilder<boolean> =>
  sql`${sql.ref(column)} @? '$.apns[*] ? (@.ipv4 != "" || @.ipv6 != "")'`;

/** Many subscribers at once, all or none. They wait in a table, so that any replica can take any part. */
export class Imports {
  constructor(
    private readonly store: Store<Tables>,
    private readonly keys: Keys,
  ) {}

  async stage({ importId, entries }: StageImportRequest): Promise<void> {
    const rows = entries.map(({ imsi, credentials, sim, sqn, subscription }) => {
      if (!isImsi(imsi)) throw new Refusal("invalid-request", "an IMSI has 6 to 15 digits");
      return { imsi, sim, sqn, subscription, ...this.keys.seal(imsi, required(credentials, "credentials")) };
    });
    const column = (name: keyof (typeof rows)[number]): unknown[] => rows.map((row) => row[name]);
    await sql`
      insert into imports (import_id, imsi, sim, keys, tuak, k_digest, opc_digest, sqn, subscription)
      select ${importId}, * from unnest(
        ${column("imsi")}::text[], ${column("sim")}::boolean[], ${column("keys")}::bytea[],
        ${column("tuak")}::jsonb[], ${column("kDigest")}::bytea[], ${column("opcDigest")}::bytea[],
        ${column("sqn")}::bigint[], ${column("subscription")}::jsonb[])
      on conflict do nothing`.execute(this.store.db);
  }

  finish(request: FinishImportRequest): Promise<FinishImportResponse> {
    const { importId, entries, dryRun, onlyNew } = request;
    return this.store.change(async (change) => {
      await lock(change.tx, "import");
      // Both tables grow faster than their statistics, and a plan for few rows would take minutes over many.
      await sql`set local enable_nestloop = off; set local plan_cache_mode = force_custom_plan`.execute(
        change.tx,
      );
      const result: FinishImportResponse = { updated: [], unchanged: [] };
      let staged = 0;
      for (let after = ""; ;) {
        const { rows } = await sql<{ last: string | null; count: number }>`
          select max(imsi) as last, count(*) from (
            select imsi from imports where import_id = ${importId} and imsi > ${after} order by imsi limit ${BATCH}
          ) batch`.execute(change.tx);
        const { last = null, count = 0 } = rows[0] ?? {};
        if (last === null) break;
        const batch = sql`i.import_id = ${importId} and i.imsi > ${after} and i.imsi <= ${last}`;
        const stored = sql`s.imsi = i.imsi and s.imsi > ${after} and s.imsi <= ${last}`;
        const known = await sql<{ imsi: string; same: boolean }>`
          select s.imsi, ${UNCHANGED} as same
          from imports i join subscribers s on ${stored} where ${batch}`.execute(change.tx);
        for (const { imsi, same } of known.rows) {
          if (onlyNew) throw new Refusal("subscriber-exists", `there is already a subscriber ${imsi}`);
          (same ? result.unchanged : result.updated).push(imsi);
        }
        if (!dryRun) {
          const changing = known.rows.flatMap(({ imsi, same }) => (same ? [] : imsi));
          await this.update(change, batch, stored, changing);
          const added = await this.add(change, batch, required(request.defaults, "defaults"));
          if (added !== count - known.rows.length)
            throw new Conflict("subscribers of the import were added or deleted while it ran");
        }
        [after, staged] = [last, staged + count];
      }
      if (staged !== entries)
        throw new Refusal(
          "database-unavailable",
          "Postgres restarted during the import, so none of it was stored",
        );
      return result;
    });
  }

  async drop(importId: string): Promise<void> {
    await deleteWhere(this.store.db, "imports", sql`import_id = ${importId}`);
  }

  async prune(): Promise<void> {
    await deleteWhere(this.store.db, "imports", sql`staged_at < now() - interval '1 hour'`);
  }

  /** Only rows that an event may be due for come back. */
  private async update(
    change: Change<Tables>,
    batch: RawBuilder<unknown>,
    stored: RawBuilder<unknown>,
    imsis: string[],
  ): Promise<void> {
    if (imsis.length === 0) return;
    // In the ledger's order, against deadlocks; and first, so that `before` is what the update replaces.
    await ahead(change.tx, sql`select from subscribers where imsi = any(${imsis}) order by imsi for update`);
    const version = sql`greatest(s.version + 1, ${nextVersion()})`;
    const updated = await sql<SubscriberRow & { before: Subscription }>`
      with changed as (
        update subscribers s
        set sim = coalesce(i.sim, s.sim), keys = i.keys, tuak = i.tuak,
          k_digest = i.k_digest, opc_digest = i.opc_digest, sqn = greatest(s.sqn, i.sqn),
          subscription = s.subscription || i.subscription, version = ${version},
          credentials_version = case when ${SAME_KEYS} then s.credentials_version else ${version} end
        from imports i
        where ${batch} and ${stored} and not ${UNCHANGED}
        returning s.*, (select subscription from subscribers where imsi = s.imsi) as before
      )
      select * from changed
      where aaa_server is not null or ${hasAddress("subscription")} or ${hasAddress("before")}`.execute(
      change.tx,
    );
    for (const row of updated.rows) announce(change, row.before, row);
  }

  /** Gives how many were new. One row comes back in any case, to carry that. */
  private async add(
    change: Change<Tables>,
    batch: RawBuilder<unknown>,
    defaults: Subscription,
  ): Promise<number> {
    const first = nextVersion();
    const added = await sql<SubscriberRow & { count: number }>`
      with added as (
        insert into subscribers
          (imsi, sim, keys, tuak, k_digest, opc_digest, sqn, subscription, version, credentials_version)
        select imsi, coalesce(sim, false), keys, tuak, k_digest, opc_digest, sqn,
          ${JSON.stringify(defaults)}::jsonb || subscription, ${first}, ${first}
        from imports i where ${batch}
        on conflict do nothing
        returning *
      )
      select *, (select count(*) from added) from added
      where ${hasAddress("subscription")} or imsi = (select min(imsi) from added)`.execute(change.tx);
    for (const row of added.rows) announce(change, undefined, row);
    return added.rows[0]?.count ?? 0;
  }
}
