import type { Overview } from "@wlancore/api";
import { explain } from "@wlancore/causes";
import type { MetricSample } from "@wlancore/protos";

const MAX_SAMPLES = 300;
const [FLOWS, TUNNELS, BYTES] = ["wlancore_flows_total", "wlancore_tunnels", "wlancore_tunnel_bytes_total"];
const ATTACHES = ["attach", "wifi-authentication"];
/** They fail no subscriber. */
const CALLS = ["api-request", "rpc-call"];

interface Reading {
  lease: { id: string };
  samples: MetricSample[];
}

/** Turns the processes' counters into the rates of the last five minutes. */
export class Meter {
  static readonly METRICS = [FLOWS, TUNNELS, BYTES];
  private readonly history: { sample: Overview["samples"][number]; causes: [string, number][] }[] = [];
  private counters = new Map<string, number>();
  private processes = new Set<string>();
  private lastMs = 0;

  add(readings: readonly Reading[], nowMs: number): void {
    const counters = new Map<string, number>();
    const rises = readings.flatMap(({ lease, samples }) =>
      samples.map(({ name, labels, value }) => {
        const key = JSON.stringify([lease.id, name, labels]);
        counters.set(key, value);
        // What a process counted before it was first read did not happen in this second.
        const before = this.counters.get(key) ?? (this.processes.has(lease.id) ? 0 : value);
        return { name, labels, value, rise: Math.max(value - before, 0) };
      }),
    );
    const seconds = Math.max(nowMs - this.lastMs, 1) / 1000;
    const rate = (some: typeof rises): number => some.reduce((sum, { rise }) => sum + rise, 0) / seconds;
    const bits = (direction: string): number =>
      8 * rate(rises.filter(({ name, labels }) => name === BYTES && labels.direction === direction));
    const failed = rises.filter(
      ({ labels, rise }) => labels.outcome === "failed" && rise > 0 && !CALLS.includes(labels.flow ?? ""),
    );
    const sample = {
      at: new Date(nowMs).toISOString(),
      attachesPerSecond: rate(
        rises.filter(({ labels }) => labels.outcome === "ok" && ATTACHES.includes(labels.flow ?? "")),
      ),
      failuresPerSecond: rate(failed),
      tunnels: rises.reduce((sum, { name, value }) => sum + (name === TUNNELS ? value : 0), 0),
      uplinkBitsPerSecond: bits("uplink"),
      downlinkBitsPerSecond: bits("downlink"),
    };
    this.history.push({ sample, causes: failed.map(({ labels, rise }) => [labels.cause ?? "", rise]) });
    if (this.history.length > MAX_SAMPLES) this.history.shift();
    [this.counters, this.processes, this.lastMs] = [
      counters,
      new Set(readings.map(({ lease }) => lease.id)),
      nowMs,
    ];
  }

  overview(): Overview {
    const counts = new Map<string, number>();
    for (const [cause, count] of this.history.flatMap(({ causes }) => causes))
      counts.set(cause, (counts.get(cause) ?? 0) + count);
    const failures = [...counts].map(([cause, count]) => ({
      cause,
      count,
      summary: "",
      remedy: "",
      ...explain(cause),
    }));
    return {
      samples: this.history.map(({ sample }) => sample),
      failures: failures.sort((a, b) => b.count - a.count),
    };
  }
}
