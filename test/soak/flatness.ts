import { median } from "../bench/report.ts";

export const MIB = 2 ** 20;

/** How much each may grow from the middle third of a run to the last. The first third fills the caches. */
const ALLOWED = {
  heap: (): number => MIB,
  resident: (before: number): number => before / 10,
  // NATS keeps the block of its stream that it is writing in memory, and a soak fills only one, of 8 MiB.
  bus: (): number => 32 * MIB,
  database: (before: number): number => before / 10,
};

export const RULE =
  "Flat means that from the middle third of the run to the last, the median grows by at most 1 MiB for a heap " +
  "after garbage collection, and by at most 10% for resident memory and for the database. NATS may grow by 32 MiB.";

export interface Reading {
  of: string;
  kind: keyof typeof ALLOWED;
  bytes: number;
}

export interface Trend extends Omit<Reading, "bytes"> {
  /** The median of each third. */
  thirds: number[];
  growth: number;
  flat: boolean;
}

/** @param samples evenly spaced, at least three, each with the same readings in the same order */
export function trendsOf(samples: Reading[][]): Trend[] {
  const edge = (third: number): number => Math.round((third * samples.length) / 3);
  return samples[0].map(({ of, kind }, index) => {
    const series = samples.map((readings) => readings[index].bytes);
    const thirds = [0, 1, 2].map((third) => median(series.slice(edge(third), edge(third + 1))));
    const growth = thirds[2] - thirds[1];
    return { of, kind, thirds, growth, flat: growth <= ALLOWED[kind](thirds[1]) };
  });
}
