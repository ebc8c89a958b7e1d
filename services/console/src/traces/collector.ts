import type { Span } from "@wlancore/api";
import { ATTRIBUTE, type Platform } from "@wlancore/platform";
import type { ExportRequest, Span as ExportedSpan } from "@wlancore/protos";
import { sql, type Insertable } from "kysely";
import { LRUCache } from "lru-cache";
import type { ConsoleConfig } from "../config.ts";
import type { Tables } from "../schema.ts";
import { Sampler } from "./sampler.ts";
import type { Watches } from "./watches.ts";

/** The latest traces, for which packets may still come. */
const MAX_CAPTURED = 10_000;

/** Postgres stores no NUL, and a terminal would obey the other control characters. */
function printable(text: string): string {
  return text.toWellFormed().replace(/\p{Cc}/gu, "\ufffd");
}

/** Takes the services' spans, and stores the traces that are to be kept. */
export class Collector {
  private readonly sampler: Sampler<Span>;
  private readonly decisions;
  private readonly captured = new LRUCache<string, true>({ max: MAX_CAPTURED });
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

  /** Gives the traces whose packets are wanted. */
  async collect({ service, process, spans }: ExportRequest): Promise<string[]> {
    const traces: Insertable<Tables["traces"]>[] = [];
    const lots = new Map<string, Span[]>();
    for (const exported of spans) {
      const { traceId } = exported;
      const span = toSpan(exported, service, process);
      const waited = span.parentSpanId === null ? this.decide(exported, span, traces) : [];
      const due = [...waited, ...this.sampler.add(traceId, [span])];
      if (due.length > 0) lots.set(traceId, [...(lots.get(traceId) ?? []), ...due]);
    }
    if (lots.size === 0) return [];
    const write = this.queue.then(() => this.write(traces, lots));
    this.queue = write.catch(() => undefined);
    await write;
    return [...lots.keys()].filter((traceId) => this.captured.has(traceId));
  }

  async prune(): Promise<void> {
    const { keep, keepHours } = this.config.traces;
    await sql`
      delete from traces
      where start_ms < ${Date.now() - keepHours * 3_600_000}
         or position <= (select max(position) from traces) - ${keep}`.execute(this.platform.store.db);
  }

  private decide(
    { traceId, causedBy }: ExportedSpan,
    root: Span,
    traces: Insertable<Tables["traces"]>[],
  ): Span[] {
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
    const rows = JSON.stringify([...lots].map(([id, spans]) => ({ id, spans })));
    await this.platform.store.change(async ({ tx }) => {
      // Losing the last moment's traces in a crash of Postgres is no harm.
      await sql`set local synchronous_commit = off`.execute(tx);
      if (traces.length > 0)
        await tx
          .insertInto("traces")
          .values(traces)
          .onConflict((conflict) => conflict.doNothing())
          .execute();
      await sql`
        insert into spans (trace_id, spans)
        select id, spans from jsonb_to_recordset(${rows}) as lot (id text, spans jsonb)
        where exists (select from traces where trace_id = id for key share)`.execute(tx);
    });
  }
}

function toSpan(
  { spanId, parentSpanId, name, startMs, durationMs, attributes }: ExportedSpan,
  service: string,
  process: string,
): Span {
  return {
    spanId,
    parentSpanId: parentSpanId || null,
    service,
    process,
    name: printable(name),
    startMs,
    durationMs,
    attributes: Object.fromEntries(Object.entries(attributes).map(([key, value]) => [key, printable(value)])),
  };
}
