import { auditEntry, page, pageOf, paging } from "@wlancore/api";
import { Refusal, type Logger } from "@wlancore/platform";
import type { FastifyRequest } from "fastify";
import { sql, type Kysely } from "kysely";
import { z } from "zod";
import { changes, showsSecrets } from "./guard.ts";
import type { Api } from "./http.ts";
import type { Tables } from "./schema.ts";

const MAX_ENTRIES = 100_000;
const MAX_TEXT = 500;

/** Whom a request was about, and the names of its fields. Values may be keys. */
function detailOf({ body }: FastifyRequest): string | null {
  if (Buffer.isBuffer(body)) return `a file of ${body.length} octets`;
  if (typeof body !== "object" || body === null) return null;
  const fields = Object.entries(body).map(([name, value]) =>
    name === "imsi" && typeof value === "string" ? `imsi ${value.slice(0, 64)}` : name,
  );
  return fields.join(", ").replace(/\p{C}/gu, "?").slice(0, MAX_TEXT);
}

/** Records every change and every reading of keys by a token's holder, refused or not. Add it before the other routes. */
export function auditRoutes(api: Api, db: Kysely<Tables>, log: Logger): void {
  api.addHook("onSend", async (request, { statusCode: status }, payload) => {
    if (status === 401 || !(changes(request) || showsSecrets(request))) return payload;
    const entry = {
      address: request.ip,
      method: request.method,
      path: request.url.slice(0, MAX_TEXT),
      detail: detailOf(request),
      status,
    };
    await db
      .insertInto("audit")
      .values(entry)
      .execute()
      .catch((error: unknown) =>
        log.error({ ...entry, cause: Refusal.from(error).cause }, "this is missing from the audit log"),
      );
    return payload;
  });

  const querystring = z.object({
    ...paging,
    after: z.coerce.number().int().min(0).default(Number.MAX_SAFE_INTEGER),
  });
  api.get(
    "/audit",
    {
      schema: { summary: "The audit log, newest first", querystring, response: { 200: pageOf(auditEntry) } },
    },
    async ({ query }) => {
      const rows = await db
        .selectFrom("audit")
        .selectAll()
        .where("id", "<", query.after)
        .orderBy("id", "desc")
        .limit(query.limit)
        .execute();
      return page(
        rows.map((row) => ({ ...row, at: row.at.toISOString() })),
        query.limit,
        ({ id }) => String(id),
      );
    },
  );
}

export async function pruneAudit(db: Kysely<Tables>): Promise<void> {
  await sql`delete from audit where id <= (select max(id) from audit) - ${MAX_ENTRIES}`.execute(db);
}
