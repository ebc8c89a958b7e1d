import type { AccountingRecord, Session, Subscriber } from "@wlancore/api";
import type { Device, Tunnel } from "@wlancore/ue";
import type { Bed, Workload } from "./bed.ts";

const STOCK = 12;
const ABORT_MS = 800;

/** The three ways in which an operator ends a tunnel, by the cause that each leaves in its record. */
const WAYS = {
  aborted: (imsi: string) => ["POST", "/sessions/abort", { imsi }] as const,
  "subscriber-barred": (imsi: string) => ["PATCH", `/subscribers/${imsi}`, { barred: true }] as const,
  "subscriber-deleted": (imsi: string) => ["DELETE", `/subscribers/${imsi}`, undefined] as const,
};

interface Victim {
  device: Device;
  tunnel: Tunnel;
  way: keyof typeof WAYS;
  acknowledged: boolean;
}

/** Adds subscribers, attaches each once, and ends the tunnel from the admin API. A stock bridges the outages. */
export class Aborts implements Workload {
  readonly counts = { "aborts acknowledged": 0 };
  private readonly victims: Victim[] = [];
  private readonly stock: Victim[] = [];
  private readonly dice;

  constructor(private readonly bed: Bed) {
    this.dice = bed.dice("aborts");
  }

  /** Those who may be gone. */
  get deleted(): string[] {
    return this.victims.filter(({ way }) => way === "subscriber-deleted").map(({ device }) => device.imsi);
  }

  async start(): Promise<void> {
    await Promise.all(Array.from({ length: STOCK }, () => this.restock()));
    this.bed.repeat(ABORT_MS / 4, () => this.restock());
    this.bed.repeat(ABORT_MS, () => this.abort());
  }

  /** The tunnel has ended for the core and for the device, and has one record. */
  async owed(): Promise<string[]> {
    const [sessions, records, subscribers] = await Promise.all([
      this.bed.list<Session>("/sessions"),
      this.bed.list<AccountingRecord>("/accounting"),
      this.bed.list<Subscriber>("/subscribers"),
    ]);
    const owed = this.victims
      .filter(({ acknowledged }) => acknowledged)
      .map(async ({ device: { imsi }, tunnel, way }) => {
        const own = <T extends { imsi: string | null }>(items: T[]): T[] =>
          items.filter((item) => item.imsi === imsi);
        const [subscriber] = own(subscribers);
        const left = subscriber
          ? subscriber.barred
            ? "subscriber-barred"
            : "aborted"
          : "subscriber-deleted";
        const causes = own(records).map(({ terminateCause }) => terminateCause);
        if (left !== way) return `${imsi} was ${way}, and its subscription does not show it`;
        if (own(sessions).length > 0) return `${imsi} was ${way}, and has a session`;
        // The Delete is lost if its gateway dies just then.
        if (tunnel.isOpen && (await tunnel.ping("198.18.0.1", { count: 1, timeoutMs: 500 })).ok)
          return `${imsi} was ${way}, and its tunnel carries packets`;
        const recorded = causes.length === 1 && [way, "gateway-lost"].includes(causes[0] ?? "");
        return recorded ? [] : `${imsi} was ${way}, and its tunnel's records are [${causes.join()}]`;
      });
    return (await Promise.all(owed)).flat();
  }

  async leave(): Promise<void> {
    await Promise.all(this.victims.map(({ tunnel }) => tunnel.detach()));
  }

  private async restock(): Promise<void> {
    const device = this.stock.length < STOCK ? await this.bed.enrol() : undefined;
    if (!device) return;
    const attached = await this.bed.attach(device, this.dice.between(0, this.bed.plan.replicas - 1));
    if (!attached.ok) return;
    const way = this.dice.pick(Object.keys(WAYS) as Victim["way"][]);
    const victim = { device, tunnel: attached.value, way, acknowledged: false };
    this.victims.push(victim);
    this.stock.push(victim);
  }

  private async abort(): Promise<void> {
    const victim = this.stock.shift();
    if (!victim) return;
    const [method, path, body] = WAYS[victim.way](victim.device.imsi);
    victim.acknowledged = (await this.bed.ask(method, path, body)).ok;
    if (victim.acknowledged) this.counts["aborts acknowledged"]++;
  }
}
