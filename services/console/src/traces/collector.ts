import type { Span } from "@wlancore/api";
import {
  ahead,
  ATTRIBUTE,
  deleteWhere,
  lapsingCache,
  type PackedSpan,
  type Platform,
} from "@wlancore/platform";
import type { ExportRequest, Lot } from "@wlancore/protos";
import { sql, type Insertable } from "kysely";
import type { ConsoleConfig } from "../config.ts";
import type { Tables } from "../schema.ts";
import { LATE_MS, Sampler } from "./sampler.ts";
import type { Watches } from "./watches.ts";

/** The latest traces, for which packets may still come. */
const MAX_CAPTURED = 10_000;

/** Postgres stores no NUL, and a terminal would obey the other control characters. */
function printable(text: string): string {
  return text.toWellFormed().replace(/\p{Cc}/gu, "\ufffd");
}

interface Unread {
  service: string;
  process: string;
  packed: string;
}

/** Takes the services' spans, and stores the traces that are to be kept. */
export class Collector {
  private readonly sampler: Sampler<Unread>;
  private readonly decisions;
  private readonly captured = lapsingCache<string, true>({ max: MAX_CAPTURED, ttl: LATE_MS });
  /** One write at a time, so that a trace is stored before its late spans, and positions rise in order. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly watches: Watches,
    private readonly config: ConsoleConfig,
  ) {
    this.sampler = new Sampler(config.traces.perSecond);
    this.decisions = platform.metrics.counter(
      "traces",
      "Traces that have ended, by whether they were kept.",
      ["kept"],
    );
  }

  /** Gives the traces whose packets are wanted. A lot without spans only asks that. */
  async collect({ service, process, lots: exported }: ExportRequest): Promise<string[]> {
    const traces: Insertable<Tables["traces"]>[] = [];
    const lots = new Map<string, Span[]>();
    const unread = (packed: string): Unread => ({ service, process, packed });
    for (const lot of exported.filter(({ root, spans }) => root || spans.length > 0)) {
      const { traceId, root, spans } = lot;
      const waited = root ? this.decide(lot, toSpan(unread(root)), traces) : [];
      const due = [...waited, ...this.sampler.add(traceId, (root ? [root, ...spans] : spans).map(unread))];
      if (due.length > 0) lots.set(traceId, due.map(toSpan));
    }
    const wanted = exported.map(({ traceId }) => traceId).filter((traceId) => this.captured.has(traceId));
    if (lots.size === 0 && wanted.length === 0) return [];
    const write = this.queue.then(() => (lots.size > 0 ? this.write(traces, lots) : undefined));
    this.queue = write.catch(() => undefined);
    await write;
    return wanted;
  }

  async prune(): Promise<void> {
    const { keep, keepHours } = this.config.traces;
    await deleteWhere(
      this.platform.store.db,
      "traces",
      sql`start_ms < ${Date.now() - keepHours * 3_600_000}
      or position <= (select max(position) from traces) - ${keep}`,
    );
  }

  private decide({ traceId, causedBy }: Lot, root: Span, traces: Insertable<Tables["traces"]>[]): Unread[] {
    const { name, startMs, durationMs, attributes } = root;
    const {
      [ATTRIBUTE.outcome]: outcome,
      [ATTRIBUTE.imsi]: imsi,
      [ATTRIBUTE.cause]: cause,
      address,
    } = attributes;
    // A span without a parent that is no flow is housekeeping.
    if (outcome !== "ok" && outcome !== "failed") return [];
    const waited = this.sampler.decide(traceId, outcome === "failed" || this.watches.has(imsi), Date.now());
    if (waited && (this.config.captures === "all" || this.watches.has(imsi)))
      this.captured.set(traceId, true);
    this.decisions.inc({ kept: String(waited !== undefined) });
    if (waited)
      traces.push({
        traceId,
        name,
        imsi,
        address,
        outcome,
        cause,
        causedBy: causedBy || null,
        startMs,
        durationMs,
      });
    return waited ?? [];
  }

  private async write(traces: Insertable<Tables["traces"]>[], lots: Map<string, Span[]>): Promise<void> {
    const texts = [...lots.values()].map((spans) => JSON.stringify(spans));
    await this.platform.store.change(async ({ tx }) => {
      // Losing the last moment's traces in a crash of Postgres is no harm.
      await ahead(tx, sql`set local synchronous_commit = off`);
      await ahead(
        tx,
        sql`
        insert into traces (trace_id, name, imsi, address, outcome, cause, caused_by, start_ms, duration_ms)
        select * from json_to_recordset(${JSON.stringify(traces)}) as t ("traceId" text, name text, imsi text,
          address text, outcome text, cause text, "causedBy" text, "startMs" float8, "durationMs" float8)
        on conflict do nothing`,
      );
      await ahead(
        tx,
        sql`
        insert into spans (trace_id, spans)
        select id, spans::json from unnest(${[...lots.keys()]}::text[], ${texts}::text[]) as lot (id, spans)
        where exists (select from traces where trace_id = id for key share)`,
      );
    });
  }
}

function toSpan({ service, process, packed }: Unread): Span {
  const [spanId, parentSpanId, name, startMs, durationMs, attributes] = JSON.parse(packed) as PackedSpan;
  const given = Object.entries(attributes).filter(([, value]) => value !== "");
  return {
    spanId,
    parentSpanId,
    service,
    process,
    name: printable(name),
    startMs,
    durationMs,
    attributes: Object.fromEntries(given.map(([key, value]) => [key, printable(String(value))])),
  };
}
