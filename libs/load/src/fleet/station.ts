import { fail, type Result } from "@wlancore/bytes";
import { Device, type Closure, type Tunnel, type WlanSession } from "@wlancore/ue";
import type { TestSubscriber } from "../api.ts";
import { nowMs } from "../latency.ts";
import { profileOf, type Profile } from "../plan/profile.ts";
import { flawedCard, tryBadDevice } from "./bad.ts";
import { Habits } from "./habits.ts";
import { exchangeTimer } from "./links.ts";
import { probeLimit, type LimitKind } from "./probe.ts";
import type { Site } from "./site.ts";
import { addChildSas, judgeEvictions, pingThroughEach, type Held } from "./trials.ts";

/** What a device holds, as it sees it. */
export interface Holding {
  readonly imsi: string;
  readonly tunnels: number;
  readonly childSas: number;
  readonly wlanSessions: number;
}

const BUSY = fail("device-busy", "its last two attaches are not over: give the churn more devices");

/** One device's part in a run. */
export class Station {
  private readonly device: Device;
  private readonly profile: Profile;
  /** Oldest first. */
  private held: readonly Held[] = [];
  private session?: WlanSession;
  private habits?: Habits;
  private lastArrival?: Promise<void>;
  private arrivals = 0;
  /**
   * False while the gateway may hold an IKE SA that the device knows nothing of. Only then does it send
   * INITIAL_CONTACT, which would otherwise do the work of the limit and of the Delete.
   */
  private inStep = false;

  constructor(
    private readonly site: Site,
    private readonly number: number,
    card: TestSubscriber,
  ) {
    this.profile = profileOf(site.scenario, site.target, number);
    const { flaw, method } = this.profile;
    this.device = new Device({
      ...flawedCard(card, flaw, number),
      plmn: site.target.plmn,
      methods: [method],
    });
  }

  get holding(): Holding {
    const childSas = this.held.reduce((total, { tunnel }) => total + tunnel.childSas.length, 0);
    return {
      imsi: this.device.imsi,
      tunnels: this.held.length,
      childSas,
      wlanSessions: this.session ? 1 : 0,
    };
  }

  /** Attaches, and first leaves if it is attached. One more arrival may wait for this one. */
  async arrive(plannedMs: number): Promise<void> {
    const { site, device, profile } = this;
    if (profile.flaw) return tryBadDevice(site, device, profile, this.number);
    if (this.arrivals === 2) {
      site.meter.count("attempted");
      return site.meter.note("failures", device.imsi, BUSY);
    }
    this.arrivals++;
    await (this.lastArrival = this.comeBack(this.lastArrival, plannedMs));
    if (--this.arrivals === 0) this.lastArrival = undefined;
  }

  async quieten(): Promise<void> {
    await this.habits?.stop();
    this.habits = undefined;
  }

  async examine(): Promise<void> {
    await this.quieten();
    for (const held of this.held) await pingThroughEach(this.site, this.device.imsi, this.profile, held);
  }

  async leave(keepWlan = false): Promise<void> {
    const { meter } = this.site;
    if (this.site.stopping) void this.quieten();
    else await this.quieten();
    const leaving = this.held.map(({ tunnel, childSas }) => {
      const left = tunnel.childSas.length;
      const objection = left === childSas ? undefined : `had ${childSas} child SAs, and now has ${left}`;
      if (tunnel.isOpen) meter.judge("tunnels-survive", this.device.imsi, objection);
      return tunnel.detach();
    });
    await Promise.all(leaving);
    const { session } = this;
    if (!session || keepWlan) return;
    this.hold(undefined);
    await this.account(() => session.stopAccounting());
  }

  probe(kind: LimitKind, depth: number): Promise<Result<number | null>> {
    const { site, profile, number } = this;
    return probeLimit(kind, depth, (index) =>
      this.device.attach({
        ...site.attachOptions(profile, number + index, index === 0),
        engine: site.unmetered,
      }),
    );
  }

  private async comeBack(before: Promise<void> | undefined, plannedMs: number): Promise<void> {
    const { site } = this;
    await before;
    const leftMs = nowMs();
    if (this.held.length > 0 || this.session) await this.leave(this.profile.fast);
    if (site.stopping) return;
    // Leaving is no part of the attach. A wait for the tester, or for the attach before, is.
    const startMs = plannedMs + (nowMs() - leftMs);
    site.meter.count("attempted");
    if (site.access !== "tunnel" && !(await this.joinWlan(startMs))) return;
    if (site.access !== "wifi") await this.openTunnels(startMs);
  }

  private async joinWlan(plannedMs: number): Promise<boolean> {
    const { accessPoint, meter, access } = this.site;
    if (!accessPoint) throw new RangeError("there is no RADIUS server");
    const result = await this.device.authenticate({ accessPoint, fast: this.profile.fast });
    if (!result.ok) {
      meter.note("failures", this.device.imsi, result);
      // A failed re-authentication takes the device off its access point.
      await this.leave();
      return false;
    }
    const wasOn = this.session !== undefined;
    this.hold(result.value);
    meter.count("wlanAuthentications");
    this.countAuthentication(result.value);
    if (access === "wifi") meter.established(plannedMs);
    if (!wasOn) await this.account(() => result.value.startAccounting());
    return true;
  }

  private hold(session: WlanSession | undefined): void {
    this.site.meter.wlanSessions += Number(session !== undefined) - Number(this.session !== undefined);
    this.session = session;
  }

  private async account(request: () => Promise<Result<void>>): Promise<void> {
    const { meter, target } = this.site;
    if (target.radius?.accountingPort === undefined) return;
    const result = await request();
    if (!result.ok) meter.note("faults", this.device.imsi, result);
    meter.judge("accounting", this.device.imsi, result.ok ? undefined : result.detail);
  }

  private countAuthentication({ fast, resynchronized }: Tunnel | WlanSession): void {
    if (fast) this.site.meter.count("fastReauthentications");
    if (resynchronized) this.site.meter.count("resynchronizations");
  }

  private async openTunnels(plannedMs: number): Promise<void> {
    const { site, profile, number } = this;
    const { asked, limit } = site.quota(profile, "ikeSas");
    const { imsi } = this.device;
    const opened: Held[] = [];
    for (let index = 0; index < asked && (index === 0 || !site.stopping); index++) {
      if (index > 0) site.meter.count("attempted");
      for (const older of opened) older.contested = true;
      const options = site.attachOptions(profile, number + index, index === 0 && !this.inStep);
      const result = await this.device.attach({ ...options, onMessage: exchangeTimer(site.meter) });
      this.inStep = result.ok;
      if (!result.ok) {
        site.meter.note("failures", imsi, result);
        if (index > 0 && result.cause === "max-connections-reached") {
          site.meter.judge("ike-sa-limit", imsi, `IKE SA ${index + 1} was refused, and none was evicted`);
        }
        break;
      }
      site.meter.established(index === 0 ? plannedMs : undefined);
      const held = this.keep(result.value);
      opened.push(held);
      await addChildSas(site, imsi, profile, held);
    }
    if (asked > 1 && opened.length === asked) await judgeEvictions(site, imsi, opened, limit);
    for (const held of opened) held.contested = false;
    const newest = this.held.at(-1)?.tunnel;
    if (newest) this.habits = Habits.start(site, number, imsi, newest, site.pingAddress(profile, newest));
  }

  private keep(tunnel: Tunnel): Held {
    const held = { tunnel, childSas: tunnel.childSas.length, contested: false };
    this.held = [...this.held, held];
    this.site.meter.tunnels++;
    this.site.meter.count("childSasEstablished", held.childSas);
    this.countAuthentication(tunnel);
    void tunnel.closed.then((closure) => this.ended(held, closure));
    return held;
  }

  private ended(held: Held, closure: Closure): void {
    const { meter } = this.site;
    this.held = this.held.filter((other) => other !== held);
    meter.tunnels--;
    if (closure.cause === "detached") return;
    if (held.contested && closure.cause === "deleted-by-peer") return meter.count("ikeSasEvicted");
    this.inStep = false;
    if (this.held.length === 0) void this.quieten();
    meter.note("faults", this.device.imsi, closure);
    meter.judge("tunnels-survive", this.device.imsi, `${closure.cause}: ${closure.detail}`);
  }
}
