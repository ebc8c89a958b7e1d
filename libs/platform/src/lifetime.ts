import { setTimeout as pause } from "node:timers/promises";
import { messageOf } from "@wlancore/bytes";
import type { Logger } from "./log.ts";
import { Refusal } from "./refusal.ts";

/** What a process has started, so that it can be stopped in the opposite order. */
export class Lifetime {
  private readonly steps: (() => unknown)[] = [];

  constructor(private readonly log: Logger) {}

  onStop(step: () => unknown): void {
    this.steps.push(step);
  }

  /** Runs `task` now and then after each pause, never twice at once. A run of failures is logged once. */
  every(name: string, intervalMs: number, task: () => Promise<void>): void {
    const stopping = new AbortController();
    const loop = async (): Promise<void> => {
      let failing = false;
      while (!stopping.signal.aborted) {
        try {
          await task();
          if (failing) this.log.info(`${name} works again`);
          failing = false;
        } catch (error) {
          const { cause, message } = Refusal.from(error);
          if (!failing) this.log.warn({ cause }, `${name} failed and will be tried again: ${message}`);
          failing = true;
        }
        await pause(intervalMs, undefined, stopping).catch(() => undefined);
      }
    };
    const finished = loop();
    this.onStop(() => {
      stopping.abort();
      return finished;
    });
  }

  async stop(): Promise<void> {
    for (let step = this.steps.pop(); step; step = this.steps.pop()) {
      try {
        await step();
      } catch (error) {
        this.log.warn(`a step of the shutdown failed: ${messageOf(error)}`);
      }
    }
  }
}
