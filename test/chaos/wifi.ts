import type { AccountingRecord, Session } from "@wlancore/api";
import type { Result } from "@wlancore/bytes";
import { AccessPoint, type Device, type WlanSession } from "@wlancore/ue";
import { PATIENCE_MS, type Bed, type Workload } from "./bed.ts";

const STATIONS = 6;
const STEP_MS = 300;
const DISCONNECT_PORT = 3799;

/** Stations that authenticate, are accounted for, and leave or are thrown out. Their access points retransmit. */
export class Wifi implements Workload {
  readonly counts = {
    "Wi-Fi authentications": 0,
    "accounting records acknowledged": 0,
    "Wi-Fi aborts acknowledged": 0,
  };
  /** By Acct-Session-Id, status and octets. */
  private readonly acknowledged: string[] = [];
  private readonly aborted: WlanSession[] = [];
  /** How often the access point has carried out a Disconnect, by Acct-Session-Id. */
  private readonly disconnects = new Map<string, number>();
  private readonly accessPoints: AccessPoint[] = [];
  private devices: Device[] = [];
  private readonly dice;

  constructor(private readonly bed: Bed) {
    this.dice = bed.dice("wifi");
  }

  async start(): Promise<void> {
    const { bed } = this;
    this.devices = await bed.enrolMany(STATIONS);
    for (const [i, device] of this.devices.entries()) {
      const localAddress = `127.0.1.${i + 1}`;
      const server = bed.lab.radius(i % bed.plan.replicas);
      const accessPoint = new AccessPoint({ ...server, localAddress, timeoutMs: PATIENCE_MS });
      this.accessPoints.push(accessPoint);
      await accessPoint.listen({ address: localAddress, port: DISCONNECT_PORT }, (order) => {
        if (!order.ok || order.value.kind !== "disconnect") return;
        for (const { association } of order.value.sessions)
          this.disconnects.set(association.id, (this.disconnects.get(association.id) ?? 0) + 1);
      });
      const steps = this.visits(device, accessPoint);
      bed.repeat(STEP_MS, async () => void (await steps.next()));
    }
  }

  async owed(): Promise<string[]> {
    const stored = new Map<string, number>();
    for (const { acctSessionId, status, uplinkBytes } of await this.bed.list<AccountingRecord>(
      "/accounting",
    )) {
      const key = `${acctSessionId} ${status} ${uplinkBytes}`;
      if (acctSessionId) stored.set(key, (stored.get(key) ?? 0) + 1);
    }
    return [
      ...this.acknowledged.filter((key) => !stored.has(key)).map((key) => `the record ${key} is missing`),
      ...[...stored].filter(([, times]) => times > 1).map(([key]) => `the record ${key} is stored twice`),
      ...this.aborted
        .map(({ association: { id } }) => [id, this.disconnects.get(id) ?? 0])
        .filter(([, times]) => times !== 1)
        .map(([id, times]) => `the aborted Wi-Fi session ${id} was disconnected ${times} times`),
    ];
  }

  /** A station whose Access-Accept was lost has a session that it knows nothing of. */
  async leave(): Promise<void> {
    for (const { imsi } of this.devices) await this.bed.lab.api("POST", "/sessions/abort", { imsi });
    for (const accessPoint of this.accessPoints) accessPoint.close();
  }

  /** One step at a time, so that a fault finds the stations at different ones. */
  private async *visits(device: Device, accessPoint: AccessPoint): AsyncGenerator<void> {
    for (; ; yield) {
      // Until the Disconnect of its last visit has come.
      if (accessPoint.sessions.length > 0) continue;
      const admitted = await device.authenticate({ accessPoint, fast: this.dice.pick([true, false]) });
      if (!admitted.ok) continue;
      const session = admitted.value;
      this.counts["Wi-Fi authentications"]++;
      const started = this.note(session, "start", 0, await session.startAccounting());
      const octets = this.dice.between(1, 8);
      for (let i = 1; i < octets; i++) {
        yield;
        this.note(session, "interim-update", i, await session.updateAccounting(usage(i)));
      }
      yield;
      if (started && this.dice.between(1, 3) === 1 && (await this.abort(device, session))) continue;
      this.note(session, "stop", octets, await session.stopAccounting(usage(octets)));
    }
  }

  /** By its id, since a request that got no answer may still be carried out during a later visit. */
  private async abort({ imsi }: Device, session: WlanSession): Promise<boolean> {
    const listed = await this.bed.ask<{ items: Session[] }>("GET", `/sessions?imsi=${imsi}`);
    const id = listed.ok ? listed.value.items[0]?.id : undefined;
    if (!id) return false;
    const answer = await this.bed.ask<{ aborted: string[] }>("POST", "/sessions/abort", { imsi, id });
    if (!answer.ok || answer.value.aborted.length === 0) return false;
    this.aborted.push(session);
    this.counts["Wi-Fi aborts acknowledged"]++;
    return true;
  }

  private note({ association }: WlanSession, status: string, octets: number, { ok }: Result<void>): boolean {
    if (ok) this.acknowledged.push(`${association.id} ${status} ${octets}`);
    if (ok) this.counts["accounting records acknowledged"]++;
    return ok;
  }
}

function usage(octets: number): { inputOctets: bigint; outputOctets: bigint } {
  return { inputOctets: BigInt(octets), outputOctets: 0n };
}
