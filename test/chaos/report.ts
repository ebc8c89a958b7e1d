import { grid } from "../../cli/src/output.ts";

/** The 15.5 s for which a phone retransmits leave no room for a later refusal. */
export const TARGETS = { refusalMs: 10_000, recoveryMs: 10_000 };

export interface Row {
  fault: string;
  awayMs: number;
  /** Of the attaches that began during the fault. */
  attached: number;
  refused: number;
  /** Of those that a running gateway refused. */
  medianRefusalMs: number | null;
  slowestRefusalMs: number | null;
  /** From the end of the fault, a restart included, until attaches succeed for good and every tunnel carries packets. */
  recoveryMs: number;
}

export interface Report {
  seed: number;
  rows: Row[];
  counts: Record<string, number>;
  /** The core's causes of failed attaches. */
  causes: Record<string, number>;
  /** From the end of the work until the audit was clean and every promise kept. */
  settledMs: number;
  /** What is wrong on a machine of any speed. */
  findings: string[];
}

const seconds = (ms: number | null): string => (ms === null ? "-" : (ms / 1000).toFixed(1));

export function misses({ rows }: Report): string[] {
  return rows.flatMap(({ fault, slowestRefusalMs, recoveryMs }) => [
    ...((slowestRefusalMs ?? 0) > TARGETS.refusalMs
      ? [`${fault}: a refusal took ${seconds(slowestRefusalMs)} s`]
      : []),
    ...(recoveryMs > TARGETS.recoveryMs ? [`${fault}: the recovery took ${seconds(recoveryMs)} s`] : []),
  ]);
}

export function describe(report: Report): string {
  const { seed, rows, counts, causes, settledMs, findings } = report;
  const missed = misses(report);
  return [
    grid([
      ["FAULT", "AWAY s", "ATTACHED", "REFUSED", "REFUSAL s: MEDIAN", "SLOWEST", "RECOVERY s"],
      ...rows.map((row) => [
        row.fault,
        seconds(row.awayMs),
        String(row.attached),
        String(row.refused),
        seconds(row.medianRefusalMs),
        seconds(row.slowestRefusalMs),
        seconds(row.recoveryMs),
      ]),
    ]),
    grid([
      ...Object.entries(counts).map(([name, count]) => [name, String(count)]),
      ...Object.entries(causes).map(([cause, count]) => [`refused as ${cause}`, String(count)]),
      ["seconds until all had settled", seconds(settledMs)],
    ]),
    [
      ...missed.map((text) => `Missed: ${text}`),
      ...findings.map((text) => `Found ${text}`),
      `Seed ${seed}: ${rows.length} faults, ${findings.length} findings, ${missed.length} missed targets.`,
    ].join("\n"),
  ].join("\n\n");
}
