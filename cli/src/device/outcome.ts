import { setTimeout as pause } from "node:timers/promises";
import type { Page, Trace, TraceSummary } from "@wlancore/api";
import { explain } from "@wlancore/causes";
import type { PingReport } from "@wlancore/ue";
import type { Client } from "../client.ts";
import type { Context } from "../context.ts";
import { printable, printJson, say } from "../output.ts";

const POLL_MS = 100;
const TRACE_PATIENCE_MS = 2000;
const CLOCK_SLACK_MS = 1000;

export interface Reason {
  cause: string;
  detail: string;
  traceId?: string;
  /** In place of the cause's own. */
  remedy?: string;
}

/**
 * A protocol tells the device less than the core knows, so the core's own trace gives the cause where there is one.
 * @param isOurs tells this attempt's trace by its first span
 */
export async function coreReason(
  client: Client | undefined,
  sinceMs: number,
  isOurs: (attributes: Record<string, string | undefined>) => boolean,
): Promise<Reason | undefined> {
  const seen = new Set<string>();
  const search = async (api: Client): Promise<Reason | undefined> => {
    const { items } = await api.get<Page<TraceSummary>>("/traces", { failed: true, limit: 50 });
    for (const { traceId, startedAt } of items) {
      if (seen.has(traceId) || Date.parse(startedAt) < sinceMs - CLOCK_SLACK_MS) continue;
      seen.add(traceId);
      const { spans, cause, detail } = await api.get<Trace>(`/traces/${traceId}`);
      const root = spans.find(({ parentSpanId }) => parentSpanId === null);
      if (cause && root && isOurs({ ...root.attributes, startMs: String(root.startMs) }))
        return { cause, detail: detail ?? "", traceId };
    }
    return undefined;
  };
  for (const deadline = Date.now() + TRACE_PATIENCE_MS; client && Date.now() < deadline;) {
    await pause(POLL_MS);
    const found = await search(client).catch(() => null);
    if (found !== undefined) return found ?? undefined;
  }
  return undefined;
}

export function reasonText(
  what: string,
  { cause, detail, traceId, remedy = explain(cause)?.remedy }: Reason,
): string {
  const lines = [
    `${what}: ${cause}`,
    explain(cause)?.summary,
    detail && `Evidence: ${detail}`,
    remedy && `Remedy: ${remedy}`,
    traceId && `See: wlancore trace --id ${traceId}`,
  ];
  return lines.flatMap((line) => (line ? printable(line) : [])).join("\n  ");
}

export function authenticationText(how: { method: string; fast: boolean; resynchronized: boolean }): string {
  if (how.method === "none") return "unauthenticated";
  const name = `EAP-${how.method.toUpperCase().replace("-PRIME", "'")}`;
  return `${name}${how.fast ? " fast re-authentication" : ""}${how.resynchronized ? " with a resynchronization" : ""}`;
}

export function pingText(address: string, { sent, received, roundTripsMs }: PingReport): string {
  const times = roundTripsMs.map((ms) => ms.toFixed(1)).join(", ");
  return `  ping ${address} through ESP: ${received} of ${sent} replies, in ${times} ms`;
}

export function reportFailure(context: Context, what: string, reason: Reason, fields: object): void {
  say(reasonText(what, reason));
  if (context.json)
    printJson({
      ok: false,
      ipv4: null,
      ipv6: null,
      ...fields,
      ...reason,
      remedy: reason.remedy ?? explain(reason.cause)?.remedy ?? null,
    });
  process.exitCode = 1;
}

/** Resolves after `seconds`, which may be Infinity, or at the signal. */
export async function hold(seconds: number, signal: AbortSignal): Promise<undefined> {
  const until = Date.now() + seconds * 1000;
  while (!signal.aborted && Date.now() < until) {
    await pause(Math.min(until - Date.now(), 3_600_000), undefined, { signal }).catch(() => undefined);
  }
  return undefined;
}
