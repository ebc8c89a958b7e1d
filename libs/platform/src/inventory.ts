/** What the services' lists for the consistency check have in common. */
import { sql, type Kysely, type RawBuilder } from "kysely";
import type { DescribeOutboxResponse } from "@wlancore/protos";

export const INVENTORY_PAGE = 1000;

/** The rows of a page by its request. `key` is the column that orders them. */
export function selected(
  key: string,
  { after, imsis }: { after: string; imsis: string[] },
): RawBuilder<boolean> {
  // Without an index, `= any` would compare each row with each IMSI. `is true` has them hashed.
  const among =
    key === "imsi" ? sql`imsi = any(${imsis})` : sql`(imsi in (select unnest(${imsis}::text[]))) is true`;
  return sql`${sql.ref(key)} > ${after} and ${imsis.length > 0 ? among : sql`true`}`;
}

/** Where the list goes on after a page that has these keys. */
export function nextAfter(keys: readonly string[]): string {
  return keys[INVENTORY_PAGE - 1] ?? "";
}

export async function describeOutbox<Tables>(
  db: Kysely<Tables>,
  schema: string,
): Promise<Partial<DescribeOutboxResponse>> {
  const { rows } = await sql<Omit<DescribeOutboxResponse, "schema">>`
    select position as oldest, subject, (select max(position) from outbox) as newest
    from outbox order by position limit 1`.execute(db);
  return { schema, ...rows[0] };
}
