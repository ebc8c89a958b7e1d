/** What a ladder needs of the admin API's `Trace` and `Span`. */

export interface LadderSpan {
  readonly spanId: string;
  readonly parentSpanId: string | null;
  readonly service: string;
  readonly name: string;
  readonly startMs: number;
  readonly durationMs: number;
  readonly attributes: Readonly<Record<string, string>>;
}

export interface TraceLink {
  readonly traceId: string;
  readonly name: string | null;
}

export interface LadderTrace {
  readonly traceId: string;
  readonly name: string;
  readonly imsi: string | null;
  readonly address: string | null;
  readonly outcome: "ok" | "failed";
  readonly cause: string | null;
  readonly startedAt: string;
  readonly durationMs: number;
  readonly detail: string | null;
  readonly summary: string | null;
  readonly remedy: string | null;
  readonly causedBy: TraceLink | null;
  readonly caused: readonly TraceLink[];
  readonly spans: readonly LadderSpan[];
}
