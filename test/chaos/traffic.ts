import type { Session, Subscriber } from "@wlancore/api";
import type { Device, Tunnel } from "@wlancore/ue";
import { until } from "../support/wait.ts";
import { PATIENCE_MS, type Bed, type Workload } from "./bed.ts";
import { GRACE_MS, processesOf, type Fault } from "./schedule.ts";

const TUNNELS = 6;
const INSIDE = "198.18.0.1";
const PING_MS = 200;
const PING_PATIENCE_MS = 5000;
/** A gateway's successor has to start within the grace too. */
const RESTART_MS = 4000;

interface Line {
  device: Device;
  replica: number;
  tunnel?: Tunnel;
  /** Counts the times that its gateway stopped and went on, so it is odd while packets may be lost. */
  gaps: number;
  /** Its gateway has been away for longer than the grace. */
  forfeit: boolean;
}

/** Tunnels that stand throughout. They are pinged all the time, and rekeyed during every fault. */
export class Traffic implements Workload {
  readonly counts = { pings: 0, "pings lost": 0, rekeys: 0, "tunnels ended after the grace": 0 };
  private lines: Line[] = [];

  constructor(private readonly bed: Bed) {}

  get devices(): Device[] {
    return this.lines.map(({ device }) => device);
  }

  async start(): Promise<void> {
    const { bed } = this;
    const devices = await bed.enrolMany(TUNNELS);
    this.lines = devices.map((device, i) => ({
      device,
      replica: i % bed.plan.replicas,
      gaps: 0,
      forfeit: false,
    }));
    await Promise.all(this.lines.map((line) => this.connect(line)));
    for (const line of this.lines) bed.repeat(PING_MS, () => this.ping(line));
  }

  /** Just before the fault. A gateway that is only cut off from the core has to go on carrying packets. */
  expect({ blows, holdMs }: Fault): void {
    for (const line of this.lines) {
      const gateway = processesOf("epdg", this.bed.plan.replicas)[line.replica];
      const blow = blows.find(({ process }) => process === gateway);
      line.forfeit = blow !== undefined && holdMs > GRACE_MS - RESTART_MS;
      if (blow && (blow.kind !== "cut" || line.forfeit)) line.gaps++;
    }
  }

  /** Rekeys both SAs of each tunnel whose gateway runs, and sends a packet under the new keys. */
  async rekey(): Promise<void> {
    const rekeying = this.lines.map(async ({ tunnel, gaps, device }) => {
      if (!tunnel || gaps % 2 === 1) return;
      const outcomes = [
        await tunnel.rekeyChildSa(),
        await tunnel.rekeyIkeSa(),
        await tunnel.ping(INSIDE, { count: 1, timeoutMs: PING_PATIENCE_MS }),
      ];
      const failure = outcomes.find((outcome) => !outcome.ok);
      if (failure) this.bed.found(`the rekeys of ${device.imsi} failed: ${failure.cause}, ${failure.detail}`);
      else this.counts.rekeys += 2;
    });
    await Promise.all(rekeying);
  }

  /** Waits until every tunnel carries packets again. One that is forfeit may have been set up anew. */
  async recovered(): Promise<void> {
    const waiting = this.lines.map(async (line) => {
      if (line.gaps % 2 === 0) return;
      const carries = async (): Promise<boolean> => {
        if (line.forfeit && !(await this.isGranted(line))) await this.reconnect(line);
        return (await line.tunnel?.ping(INSIDE, { count: 1, timeoutMs: PING_MS }))?.ok ?? false;
      };
      await until(`a packet of ${line.device.imsi}`, carries, PATIENCE_MS).catch((error: unknown) =>
        this.bed.found((error as Error).message),
      );
      line.gaps++;
      line.forfeit = false;
    });
    await Promise.all(waiting);
  }

  /** Each tunnel stands, under the terms that its subscriber has now. */
  async owed(): Promise<string[]> {
    const sessions = await this.bed.list<Session>("/sessions");
    const owed = this.lines.map(async ({ device: { imsi }, tunnel }) => {
      const { maxChildSas } = (await this.bed.lab.api("GET", `/subscribers/${imsi}`)) as Subscriber;
      const own = sessions.filter((session) => session.imsi === imsi);
      if (own.length !== 1 || own[0]?.ipv4 !== tunnel?.ipv4)
        return `${imsi} has ${own.length} sessions, not its tunnel`;
      const inForce = own[0]?.maxChildSas;
      return !maxChildSas || inForce === maxChildSas
        ? []
        : `${imsi} may have ${maxChildSas} child SAs, its tunnel ${inForce}`;
    });
    return (await Promise.all(owed)).flat();
  }

  async leave(): Promise<void> {
    await Promise.all(this.lines.map(async ({ tunnel }) => tunnel?.detach()));
  }

  private async isGranted({ device, tunnel }: Line): Promise<boolean> {
    return Boolean(tunnel?.isOpen) && (await this.bed.lab.sessions(device)).length > 0;
  }

  /** A gateway that runs has to tell the device. The successor of one that was killed may not know it any more. */
  private async reconnect(line: Line): Promise<void> {
    const { tunnel } = line;
    if (tunnel) {
      if (tunnel.isOpen && (await tunnel.ping(INSIDE, { count: 1, timeoutMs: 1000 })).ok)
        throw new Error("a tunnel without a grant carries packets");
      await tunnel.abandon();
      line.tunnel = undefined;
      this.counts["tunnels ended after the grace"]++;
    }
    await this.connect(line);
  }

  private async connect(line: Line): Promise<void> {
    const attached = await this.bed.attach(line.device, line.replica);
    if (!attached.ok) throw new Error(`no tunnel: ${attached.cause}, ${attached.detail}`);
    line.tunnel = attached.value;
    void attached.value.closed.then(({ cause, detail }) => {
      if (!line.forfeit && !["detached", "abandoned"].includes(cause))
        this.bed.found(`the tunnel of ${line.device.imsi} ended: ${cause}, ${detail}`);
    });
  }

  private async ping(line: Line): Promise<void> {
    const { tunnel, gaps } = line;
    if (!tunnel?.isOpen || gaps % 2 === 1) return;
    const { ok } = await tunnel.ping(INSIDE, { count: 1, timeoutMs: PING_PATIENCE_MS });
    if (line.gaps !== gaps) return;
    this.counts.pings++;
    if (ok) return;
    this.counts["pings lost"]++;
    this.bed.found(`a ping of ${line.device.imsi} was lost`);
  }
}
