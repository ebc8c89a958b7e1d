/** What a run gives, and what is stored as JSON. */
import { fail, ok, type Result } from "@wlancore/bytes";
import { pathName } from "@wlancore/platform/config";
import { z } from "zod";
import { isHistogram } from "./latency.ts";
import { COUNTERS } from "./meter.ts";
import { scenarioSchema } from "./scenario.ts";

const text = z.string();
const count = z.int().min(0);
const amount = z.number().min(0);

/** In milliseconds, and 0 if there was nothing to measure. `histogram` is HdrHistogram's, of microseconds. */
const latency = z
  .object({
    count,
    p50: amount,
    p90: amount,
    p99: amount,
    max: amount,
    histogram: text.refine(isHistogram, "expected an HDR histogram"),
  })
  .refine((it) => (it.count === 0) === (it.histogram === ""), "expected an HDR histogram");

/** One phase, or one step of a search. */
const phase = z.object({
  name: text,
  offeredPerSecond: amount,
  /** Unix time, from its planned start to the end of its last attach. */
  fromMs: amount,
  untilMs: amount,
  /** Bad devices aside. */
  attempted: count,
  established: count,
  latencyMs: latency,
  /** How late the tester began the attaches. */
  startLagMs: latency,
  /** For how long a worker had no time to spare. */
  saturatedSeconds: amount,
});

const sample = z.object({
  /** At its end. */
  second: count,
  attemptedPerSecond: amount,
  establishedPerSecond: amount,
  failedPerSecond: amount,
  tunnels: count,
  wlanSessions: count,
  latencyMs: latency,
  /** The core's, and `tester`. */
  processes: z.record(text, z.object({ cores: amount, residentBytes: amount })),
});

const check = z.object({
  name: text,
  ok: z.boolean(),
  /** What was expected, or what was found. */
  detail: text,
  examined: count,
  broken: count,
  /** The first thousand of those that broke it. */
  devices: z.array(z.object({ imsi: text, detail: text })),
});

const example = z.object({
  kind: z.enum(["failures", "faults", "refusals"]),
  cause: text,
  imsi: text,
  atMs: amount,
  detail: text,
  traceId: text.nullable(),
});

/** A null value means that probing found no limit. */
const limit = z.object({ value: count.nullable(), source: z.enum(["scenario", "core", "probe"]) }).optional();

const measurements = z.object({
  format: z.literal(1),
  scenario: scenarioSchema,
  target: text,
  startedAt: z.iso.datetime(),
  seconds: amount,
  interrupted: z.boolean(),
  shards: z.object({ count, included: z.array(count) }),
  workers: count,
  devices: count,
  counters: z.record(z.enum(COUNTERS), count),
  /** Of attaches, by cause. */
  failures: z.record(text, count),
  /** What went wrong after an attach, by cause. */
  faults: z.record(text, count),
  /** Of bad devices, by cause. */
  refusals: z.record(text, count),
  /** The first few of each cause. */
  examples: z.array(example),
  limits: z.array(z.object({ apn: text.nullable(), childSas: limit, ikeSas: limit })),
  /** From a request's first transmission to its answer. */
  exchanges: z.record(text, latency),
  phases: z.array(phase),
  timeline: z.array(sample).min(1),
  warnings: z.array(text),
});

const loadResult = measurements.extend({
  /** Attaches: one for each IKE SA, or for each Wi-Fi authentication where there are no tunnels. */
  attempted: count,
  established: count,
  attachesPerSecond: amount,
  /** Of each device's attach, from its planned start. Of a search, only its best step. */
  latencyMs: latency,
  childSas: z.object({ established: count, refused: count }),
  ikeSas: z.object({ evicted: count }),
  peakTunnels: count,
  /** Attach latency by the tunnels then held, in tenths of the peak. */
  latencyByTunnels: z.array(z.object({ upTo: count, latencyMs: latency })),
  /** Of a search: the highest that met the thresholds, or 0. */
  highestRate: amount.nullable(),
  /** Why the figures say more about the tester than about its target, if they do. */
  bottleneck: text.nullable(),
  verdict: z.object({ ok: z.boolean(), checks: z.array(check) }),
});

export type Latency = z.output<typeof latency>;
export type PhaseResult = z.output<typeof phase>;
export type Sample = z.output<typeof sample>;
export type Check = z.output<typeof check>;
export type Measurements = z.output<typeof measurements>;
export type Example = Measurements["examples"][number];
export type Limits = Measurements["limits"][number];
export type LoadResult = z.output<typeof loadResult>;

/** Reads the JSON text of a stored result. */
export function parseResult(json: string): Result<LoadResult, "bad-load-result"> {
  const refuse = (why: string): Result<never, "bad-load-result"> =>
    fail("bad-load-result", `this is not the result of a load test: ${why}`);
  let value: unknown;
  try {
    value = JSON.parse(json.replace(/^\ufeff/, ""));
  } catch {
    return refuse("it is not JSON");
  }
  const parsed = loadResult.safeParse(value);
  if (parsed.success) return ok(parsed.data);
  const { path = [], message = "" } = parsed.error.issues[0] ?? {};
  return refuse(`${pathName(path)}: ${message}`);
}
