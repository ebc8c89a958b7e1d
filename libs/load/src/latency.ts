/** Latencies go into HDR histograms, in microseconds and to three digits, so that they can be added up. */
import hdr, { type Histogram } from "hdr-histogram-js";
import type { Latency } from "./result.ts";

/** The library reads a value above its range as an error, and no wait comes near this one. */
const LONGEST_US = 3_600_000_000;

export class Latencies {
  private readonly histogram: Histogram = hdr.build({ numberOfSignificantValueDigits: 3 });

  record(milliseconds: readonly number[]): this {
    for (const ms of milliseconds) {
      this.histogram.recordValue(Math.min(Math.max(1, Math.round(ms * 1000)), LONGEST_US));
    }
    return this;
  }

  add({ count, histogram }: Latency): this {
    if (count > 0) this.histogram.add(hdr.decodeFromCompressedBase64(histogram));
    return this;
  }

  summary(): Latency {
    const { histogram } = this;
    const count = histogram.totalCount;
    const at = (percentile: number): number => histogram.getValueAtPercentile(percentile) / 1000;
    if (count === 0) return { count, p50: 0, p90: 0, p99: 0, max: 0, histogram: "" };
    const encoded = hdr.encodeIntoCompressedBase64(histogram);
    return { count, p50: at(50), p90: at(90), p99: at(99), max: at(100), histogram: encoded };
  }
}

export function sumLatencies(parts: readonly Latency[]): Latency {
  const [only, ...others] = parts.filter(({ count }) => count > 0);
  if (only && others.length === 0) return only;
  return parts.reduce((sum, part) => sum.add(part), new Latencies()).summary();
}

/** Empty where nothing was measured. */
export function isHistogram(encoded: string): boolean {
  try {
    return encoded === "" || hdr.decodeFromCompressedBase64(encoded).totalCount > 0;
  } catch {
    return false;
  }
}

/** Unix time with a fraction, which all threads agree on and which never steps. */
export function nowMs(): number {
  return performance.timeOrigin + performance.now();
}
