import { page, type Page, type Trace, type TraceSummary } from "@wlancore/api";
import { explain } from "@wlancore/causes";
import { ATTRIBUTE, Refusal } from "@wlancore/platform";
import type { Kysely, Selectable } from "kysely";
import type { Tables } from "../schema.ts";

const MAX_LINKS = 1000;

export interface TraceQuery {
  imsi?: string;
  address?: string;
  name?: string;
  cause?: string;
  failed?: boolean;
  /** Only those stored after the one with this position. */
  since?: number;
  after?: string;
  limit: number;
}

type Row = Selectable<Tables["traces"]>;

/** Newest first. */
export async function listTraces(db: Kysely<Tables>, query: TraceQuery): Promise<Page<TraceSummary>> {
  const { imsi, address, name, cause, failed, since = 0, after, limit } = query;
  const [startMs = Infinity, position = 0] = after?.split("_").map(Number) ?? [];
  const rows = await db
    .selectFrom("traces")
    .selectAll()
    .where((row) => row.and({ imsi, address, name, cause, outcome: failed ? "failed" : undefined }))
    .where("position", ">", since)
    .where((row) => row(row.refTuple("startMs", "position"), "<", row.tuple(startMs, position)))
    .orderBy("startMs", "desc")
    .orderBy("position", "desc")
    .limit(limit)
    .execute();
  const { next } = page(rows, limit, (row) => `${row.startMs}_${row.position}`);
  return { items: rows.map(toSummary), next };
}

export async function readTrace(db: Kysely<Tables>, traceId: string): Promise<Trace> {
  const row = await db
    .selectFrom("traces")
    .selectAll()
    .where("traceId", "=", traceId)
    .executeTakeFirstOrThrow(() => new Refusal("not-found", `no trace ${traceId} is kept`));
  const [lots, linked] = await Promise.all([
    db.selectFrom("spans").select("spans").where("traceId", "=", traceId).execute(),
    db
      .selectFrom("traces")
      .select(["traceId", "name"])
      .where((other) => other("causedBy", "=", traceId).or("traceId", "=", row.causedBy ?? ""))
      .orderBy("startMs")
      .limit(MAX_LINKS)
      .execute(),
  ]);
  const spans = lots.flatMap((lot) => lot.spans).sort((a, b) => a.startMs - b.startMs);
  const explanation = explain(row.cause);
  const origin = linked.find((other) => other.traceId === row.causedBy);
  return {
    ...toSummary(row),
    detail: spans.find(({ parentSpanId }) => parentSpanId === null)?.attributes[ATTRIBUTE.detail] ?? null,
    summary: explanation?.summary ?? null,
    remedy: explanation?.remedy ?? null,
    causedBy: origin ?? (row.causedBy === null ? null : { traceId: row.causedBy, name: null }),
    caused: linked.filter((other) => other !== origin),
    spans,
  };
}

function toSummary({ startMs, causedBy, ...rest }: Row): TraceSummary {
  return { ...rest, startedAt: new Date(startMs).toISOString() };
}
