import type { Core, ProcessUsage } from "../api.ts";
import { TESTER } from "../timeline.ts";
import type { Sample } from "../result.ts";
import { rounded } from "../sums.ts";

/** Turns the CPU time that processes have used into the cores that they are using. */
export class UsageSampler {
  private readonly last = new Map<string, { cpuSeconds: number; atMs: number }>();
  private ofCore: Sample["processes"] = {};
  private asking = false;

  constructor(private readonly core: Core | undefined) {}

  /** The core's part is its latest answer, so that a slow core does not hold up the clock. */
  sample(): Sample["processes"] {
    const { user, system } = process.cpuUsage();
    const own = { name: TESTER, cpuSeconds: (user + system) / 1e6, residentBytes: process.memoryUsage.rss() };
    return { ...this.ofCore, ...this.rates([own]) };
  }

  async ask(): Promise<void> {
    if (!this.core || this.asking) return;
    this.asking = true;
    this.ofCore = this.rates(await this.core.usage().catch(() => []));
    this.asking = false;
  }

  private rates(usages: readonly ProcessUsage[]): Sample["processes"] {
    const atMs = performance.now();
    const entries = usages.flatMap(({ name, cpuSeconds, residentBytes }) => {
      const last = this.last.get(name);
      this.last.set(name, { cpuSeconds, atMs });
      // A process that has restarted counts from 0 again.
      if (!last || cpuSeconds < last.cpuSeconds) return [];
      const cores = rounded(((cpuSeconds - last.cpuSeconds) * 1000) / Math.max(1, atMs - last.atMs), 3);
      return [[name, { cores, residentBytes }] as const];
    });
    return Object.fromEntries(entries);
  }
}
