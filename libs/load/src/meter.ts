import { deviceCheck, MAX_NAMED, type CheckName } from "./checks.ts";
import { nowMs } from "./latency.ts";
import type { Check, Example } from "./result.ts";
import { groupBy } from "./sums.ts";

export const COUNTERS = [
  "attempted",
  "established",
  "wlanAuthentications",
  "fastReauthentications",
  "resynchronizations",
  "childSasEstablished",
  "childSasRefused",
  "ikeSasEvicted",
  "childRekeys",
  "ikeRekeys",
  "moves",
  "livenessChecks",
  "livenessChecksAnswered",
  "requests",
  "retransmissions",
  "gatewayRetransmissions",
  "packetsSent",
  "packetsLost",
  "octetsEchoed",
  "badDevices",
] as const;

export type Counter = (typeof COUNTERS)[number];
export type Counters = Record<Counter, number>;
export type Mishap = Example["kind"];

const EXAMPLES_PER_CAUSE = 3;

export function noCounts(): Counters {
  return Object.fromEntries(COUNTERS.map((name) => [name, 0])) as Counters;
}

export function firstExamples(examples: readonly Example[]): Example[] {
  const byCause = groupBy(examples, ({ kind, cause }) => `${kind} ${cause}`);
  return [...byCause.values()].flatMap((group) => group.slice(0, EXAMPLES_PER_CAUSE));
}

/** What one worker's devices did since the last reading. Times are in milliseconds. */
export interface Reading extends Record<Mishap, Record<string, number>> {
  counters: Counters;
  examples: Example[];
  latencies: number[];
  startLags: number[];
  exchanges: Record<string, number[]>;
  checks: Partial<Record<CheckName, Check>>;
  /** Unix time at the end of the last attach, or 0. */
  lastAttachMs: number;
  /** Held now. */
  tunnels: number;
  wlanSessions: number;
  saturatedMs: number;
}

/** An event loop that works for more of its time than this makes packets wait. */
const SATURATION = 0.9;

export class Meter {
  tunnels = 0;
  wlanSessions = 0;
  private reading = this.blank();
  private loop = performance.eventLoopUtilization();

  count(counter: Counter, amount = 1): void {
    this.reading.counters[counter] += amount;
  }

  started(lagMs: number): void {
    this.reading.startLags.push(lagMs);
  }

  /** Only a device's first IKE SA has a planned start, and so a latency. */
  established(plannedMs: number | undefined): void {
    this.count("established");
    this.reading.lastAttachMs = nowMs();
    if (plannedMs !== undefined) this.reading.latencies.push(nowMs() - plannedMs);
  }

  exchange(name: string, ms: number): void {
    (this.reading.exchanges[name] ??= []).push(ms);
  }

  note(kind: Mishap, imsi: string, { cause, detail }: { cause: string; detail: string }): void {
    const { reading } = this;
    const count = (reading[kind][cause] = (reading[kind][cause] ?? 0) + 1);
    if (kind === "failures") reading.lastAttachMs = nowMs();
    if (count > EXAMPLES_PER_CAUSE) return;
    reading.examples.push({ kind, cause, imsi, atMs: Date.now(), detail, traceId: null });
  }

  /** @param objection how the device broke the check, if it did */
  judge(name: CheckName, imsi: string, objection: string | undefined): void {
    const check = (this.reading.checks[name] ??= deviceCheck(name, 0, []));
    check.examined++;
    if (objection === undefined) return;
    check.ok = false;
    if (check.broken++ < MAX_NAMED) check.devices.push({ imsi, detail: objection });
  }

  read(): Reading {
    const { reading, tunnels, wlanSessions } = this;
    const { active, idle, utilization } = performance.eventLoopUtilization(this.loop);
    this.loop = performance.eventLoopUtilization();
    this.reading = this.blank();
    return { ...reading, tunnels, wlanSessions, saturatedMs: utilization > SATURATION ? active + idle : 0 };
  }

  private blank(): Omit<Reading, "tunnels" | "wlanSessions" | "saturatedMs"> {
    const lists = { examples: [], latencies: [], startLags: [], exchanges: {}, checks: {} };
    return { ...lists, counters: noCounts(), failures: {}, faults: {}, refusals: {}, lastAttachMs: 0 };
  }
}
