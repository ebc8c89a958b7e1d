import { AsyncResource } from "node:async_hooks";
import { setTimeout as pause } from "node:timers/promises";
import { events, Refusal, untraced, type Change, type Platform } from "@wlancore/platform";
import type { TunnelMoved, TunnelReleased } from "@wlancore/protos";
import type { AddressLeases } from "./address-leases.ts";
import type { Tables } from "./schema.ts";

const BATCH = 500;
const RETRY_MS = 500;
const POLL_MS = 20;

interface Report {
  /** The tunnel whose addresses go with this report. */
  releases?: string;
  emit: (emit: Change<Tables>["emit"]) => void;
}

/**
 * What the gateway has to tell aaa. Reports share transactions, and wait here while Postgres is away. There are
 * at most two for each tunnel, and the gateway counts them against `maxTunnels`.
 */
export class Reports {
  private readonly waiting = new Map<string, Report>();
  private readonly coming = new Set<Promise<void>>();
  private writing: Promise<void> | undefined;
  private stopping = false;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly addresses: AddressLeases,
  ) {}

  get size(): number {
    return this.waiting.size;
  }

  moved(event: TunnelMoved): void {
    this.add(`move ${event.tunnelId}`, { emit: (emit) => emit(events.tunnelMoved, event) });
  }

  /** @param report gives nothing if aaa never heard of the tunnel */
  released(report: Promise<TunnelReleased | undefined>): void {
    const coming = report.then((event) => {
      this.coming.delete(coming);
      if (event)
        this.add(`release ${event.tunnelId}`, {
          releases: event.tunnelId,
          emit: (emit) => emit(events.tunnelReleased, event),
        });
    });
    this.coming.add(coming);
  }

  /** A report replaces a waiting one with the same key, and stays in the trace that it was made in. */
  private add(key: string, { releases, emit }: Report): void {
    this.waiting.set(key, { releases, emit: AsyncResource.bind(emit) });
    this.writing ??= untraced(() => this.writeAll());
  }

  /** Resolves once all that has been reported about this tunnel's end is stored. */
  async stored(tunnelId: string): Promise<void> {
    await Promise.all(this.coming);
    while (this.waiting.has(`release ${tunnelId}`) && !this.stopping) await pause(POLL_MS);
  }

  /** What can't be written now is settled by a successor, or when the lease has lapsed. */
  async stop(): Promise<void> {
    await Promise.all(this.coming);
    this.stopping = true;
    await this.writing;
  }

  private async writeAll(): Promise<void> {
    let failing = false;
    while (this.waiting.size > 0) {
      try {
        await this.writeBatch();
        failing = false;
      } catch (error) {
        const { cause, message } = Refusal.from(error);
        if (!failing) this.platform.log.warn({ cause }, `reports to aaa are waiting: ${message}`);
        failing = true;
        if (this.stopping) break;
        await pause(RETRY_MS);
      }
    }
    this.writing = undefined;
  }

  private async writeBatch(): Promise<void> {
    const batch: [string, Report][] = [];
    for (const entry of this.waiting) if (batch.push(entry) === BATCH) break;
    await this.platform.store.change(async ({ tx, emit }) => {
      await this.addresses.release(
        tx,
        batch.flatMap(([, { releases }]) => releases ?? []),
      );
      for (const [, report] of batch) report.emit(emit);
    });
    for (const [key, report] of batch) if (this.waiting.get(key) === report) this.waiting.delete(key);
  }
}
