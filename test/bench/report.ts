export interface Row {
  work: string;
  unit: string;
  /** One figure for each round. */
  ours: number[];
  /** Absent or empty where only ours was measured. */
  peer?: number[];
  against?: string;
  /** For ours divided by the peer's. */
  target?: { atLeast: number } | { atMost: number };
  /** For ours itself. */
  bound?: { atMost: number };
  notes?: string[];
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const percentile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? NaN;
export const sum = (values: number[]) => values.reduce((total, each) => total + each, 0);
export const figure = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
export const whole = (value: number) => value.toLocaleString("en");

function withSpread(values: number[]): string {
  const spread = ` (${figure(Math.min(...values))} to ${figure(Math.max(...values))})`;
  return figure(median(values)) + (values.length > 1 ? spread : "");
}

function ratioOf({ ours, peer }: Row): number | undefined {
  return peer?.length ? median(ours) / median(peer) : undefined;
}

export function verdict(row: Row): "met" | "missed" | undefined {
  const [ratio, { target, bound }] = [ratioOf(row), row];
  if (bound) return median(row.ours) <= bound.atMost ? "met" : "missed";
  if (ratio === undefined || !target) return undefined;
  // A slope that noise has made negative meets nothing.
  return ratio > 0 && ("atMost" in target ? ratio <= target.atMost : ratio >= target.atLeast)
    ? "met"
    : "missed";
}

export function describe(row: Row, mark = ""): string {
  const { work, unit, ours, peer = [], against = "strongSwan", target, notes = [] } = row;
  const ratio = ratioOf(row);
  const parts = [withSpread(ours)];
  if (ratio !== undefined) parts.push(`${against} ${withSpread(peer)}`, `ratio ${figure(ratio)}`);
  if (ratio !== undefined && target) {
    const bound = "atMost" in target ? `at most ${figure(target.atMost)}` : `at least ${target.atLeast}`;
    parts.push(`target ${bound}: ${verdict(row)}`);
  }
  if (row.bound) parts.push(`target at most ${row.bound.atMost}: ${verdict(row)}`);
  return [`${mark}${work}: ${unit}`, parts.join(" | "), ...notes].join("\n    ");
}
