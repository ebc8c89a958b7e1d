import { CamelCasePlugin, Kysely, PostgresDialect, sql, type RawBuilder, type Transaction } from "kysely";
import { AHEAD, type Pool } from "./postgres-pool.ts";

const PRUNE_BATCH = 5000;

export function openDatabase<Tables>(pool: Pool): Kysely<Tables> {
  return new Kysely<Tables>({
    dialect: new PostgresDialect({ pool }),
    plugins: [new CamelCasePlugin({ maintainNestedObjectKeys: true })],
  });
}

/** Sends a statement without waiting for it. If it fails, so does the transaction's next statement or its commit. */
export async function ahead<Tables>(tx: Transaction<Tables>, statement: RawBuilder<unknown>): Promise<void> {
  await sql`${sql.raw(AHEAD)} ${statement}`.execute(tx);
}

/** Takes a named lock until the transaction ends. In a statement's `from`, it does so before any row is made. */
export function lockCall(name: string, mode: "exclusive" | "shared" = "exclusive"): RawBuilder<unknown> {
  const take = mode === "shared" ? sql`pg_advisory_xact_lock_shared` : sql`pg_advisory_xact_lock`;
  return sql`${take}(hashtextextended(${name}, 0))`;
}

/** Unlike a table's lock, it waits for no vacuum and no pg_dump. */
export async function lock<Tables>(tx: Transaction<Tables>, name: string): Promise<void> {
  await ahead(tx, sql`select ${lockCall(name)}`);
}

/**
 * Deletes in batches: one statement over a large backlog would time out, and be undone, at each attempt.
 * A row that another is writing is left for the next time.
 */
export async function deleteWhere<Tables>(
  db: Kysely<Tables>,
  table: string,
  condition: RawBuilder<unknown>,
): Promise<void> {
  const batch = sql`
    delete from ${sql.id(table)}
    where ctid = any(array(
      select ctid from ${sql.id(table)} where ${condition} limit ${PRUNE_BATCH} for update skip locked))`;
  for (let more = true; more;) more = Number((await batch.execute(db)).numAffectedRows) === PRUNE_BATCH;
}

/** For an indexed column with few values: hops along the index, instead of reading every row. */
export async function distinctValues<Tables>(
  db: Kysely<Tables>,
  table: string,
  column: RawBuilder<string>,
): Promise<string[]> {
  const { rows } = await sql<{ value: string }>`
    with recursive hops as (
      select min(${column}) as value from ${sql.id(table)}
      union all
      select (select min(${column}) from ${sql.id(table)} where ${column} > value) from hops where value is not null
    )
    select value from hops where value is not null`.execute(db);
  return rows.map(({ value }) => value);
}
