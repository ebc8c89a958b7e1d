import { setTimeout as pause } from "node:timers/promises";
import type { Session } from "@wlancore/api";
import type { Device } from "@wlancore/ue";
import type { Bed, Workload } from "./bed.ts";

const DEVICES = 120;
const ATTACH_MS = 200;

export interface Attempt {
  startMs: number;
  /** Undefined while it goes on. */
  endMs?: number;
  replica: number;
  /** Undefined if it succeeded. */
  cause?: string;
}

/** Devices that attach at a steady rate, whatever becomes of those before them, and soon detach. */
export class Churn implements Workload {
  readonly counts = { attaches: 0, "attaches refused": 0 };
  readonly attempts: Attempt[] = [];
  private devices: Device[] = [];
  private readonly dice;

  constructor(private readonly bed: Bed) {
    this.dice = bed.dice("churn");
  }

  async start(): Promise<void> {
    this.devices = await this.bed.enrolMany(DEVICES);
    const idle = [...this.devices];
    this.bed.repeat(ATTACH_MS, () => {
      const device = idle.shift();
      if (device) this.bed.track(this.visit(device).then(() => void idle.push(device)));
    });
  }

  async owed(): Promise<string[]> {
    const sessions = await this.bed.list<Session>("/sessions");
    return sessions
      .filter(({ imsi }) => this.devices.some((device) => device.imsi === imsi))
      .map(({ imsi, id }) => `${imsi} has left, and still has the session ${id}`);
  }

  leave(): Promise<void> {
    return Promise.resolve();
  }

  private async visit(device: Device): Promise<void> {
    const { dice, bed } = this;
    const attempt: Attempt = { startMs: Date.now(), replica: dice.between(0, bed.plan.replicas - 1) };
    const [fast, stayMs] = [dice.pick([true, false]), dice.between(0, 1500)];
    this.attempts.push(attempt);
    const attached = await bed.attach(device, attempt.replica, { fast });
    attempt.endMs = Date.now();
    attempt.cause = attached.ok ? undefined : attached.cause;
    this.counts[attached.ok ? "attaches" : "attaches refused"]++;
    if (!attached.ok) return;
    await pause(stayMs);
    await attached.value.detach();
  }
}
