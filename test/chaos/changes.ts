import type { Subscriber } from "@wlancore/api";
import type { Device } from "@wlancore/ue";
import type { Bed, Workload } from "./bed.ts";

const CHANGE_MS = 700;

/** Changes subscribers who have tunnels. Each change has its own number, which it sets in two fields. */
export class Changes implements Workload {
  readonly counts = { "subscriber changes acknowledged": 0 };
  /** What a subscriber may be at: the last acknowledged change, or a later one whose answer was lost. */
  private readonly possible = new Map<string, number[]>();
  private serial = 0;

  constructor(
    private readonly bed: Bed,
    private readonly devices: () => Device[],
  ) {}

  start(): Promise<void> {
    for (const { imsi } of this.devices()) {
      this.possible.set(imsi, [0]);
      this.bed.repeat(CHANGE_MS, () => this.change(imsi));
    }
    return Promise.resolve();
  }

  async owed(): Promise<string[]> {
    const subscribers = await this.bed.list<Subscriber>("/subscribers");
    return subscribers.flatMap((subscriber) => this.mismatch(subscriber) ?? []);
  }

  leave(): Promise<void> {
    return Promise.resolve();
  }

  private async change(imsi: string): Promise<void> {
    const path = `/subscribers/${imsi}`;
    const before = await this.bed.ask<Subscriber>("GET", path);
    const mismatch = before.ok && this.mismatch(before.value);
    if (mismatch) this.bed.found(mismatch);
    const serial = ++this.serial;
    const { ok } = await this.bed.ask("PATCH", path, { name: String(serial), maxChildSas: limitOf(serial) });
    this.possible.set(imsi, ok ? [serial] : [...(this.possible.get(imsi) ?? []), serial]);
    if (ok) this.counts["subscriber changes acknowledged"]++;
  }

  private mismatch({ imsi, name, maxChildSas }: Subscriber): string | undefined {
    const [possible, serial] = [this.possible.get(imsi), Number(name)];
    if (!possible || (possible.includes(serial) && maxChildSas === limitOf(serial))) return undefined;
    return `${imsi} is at change ${serial} with a limit of ${maxChildSas}, and not at ${possible.join(" or ")}`;
  }
}

function limitOf(serial: number): number | null {
  return serial === 0 ? null : 2 + (serial % 1000);
}
