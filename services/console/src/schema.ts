import type { Span } from "@wlancore/api";
import type { Migrations } from "@wlancore/platform";
import type { Generated } from "kysely";

export interface Tables {
  traces: {
    traceId: string;
    position: Generated<number>;
    name: string;
    imsi: string | null;
    address: string | null;
    outcome: "ok" | "failed";
    cause: string | null;
    causedBy: string | null;
    startMs: number;
    durationMs: number;
  };
  /** A trace's spans, in the lots in which they came. */
  spans: { traceId: string; spans: Span[] };
  watches: { imsi: string };
}

export const migrations: Migrations = {
  "001-traces": `
    create table traces (
      trace_id text primary key,
      position bigint generated always as identity unique,
      name text not null,
      imsi text,
      address text,
      outcome text not null,
      cause text,
      caused_by text,
      start_ms double precision not null,
      duration_ms double precision not null
    );
    create index on traces (imsi, start_ms);
    create index on traces (start_ms);
    create index on traces (caused_by) where caused_by is not null;
    create table spans (
      trace_id text not null references traces on delete cascade,
      spans jsonb not null
    );
    create index on spans (trace_id);
    create table watches (imsi text primary key)`,
};
