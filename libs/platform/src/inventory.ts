/** What the services' lists for the consistency check have in common. */
import { sql, type Kysely, type RawBuilder } from "kysely";
import type { DescribeOutboxResponse } from "@wlancore/protos";

export const INVENTORY_PAGE = 1000;

/** The rows of a page by its request, in a table whose key is the IMSI. */
export function selected({ after, imsis }: { after: string; imsis: string[] }): RawBuilder<boolean> {
  return imsis.length > 0 ? sql`imsi > ${after} and imsi = any(${imsis})` : sql`imsi > ${after}`;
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
