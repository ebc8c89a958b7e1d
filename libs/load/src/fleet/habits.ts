/** What a device does while it is attached: rekeys, moves and traffic. */
import type { Result } from "@wlancore/bytes";
import type { Tunnel } from "@wlancore/ue";
import type { Meter } from "../meter.ts";
import { draw } from "../plan/draw.ts";
import type { Site } from "./site.ts";

const PING_OCTETS = 56;
/** A frame of AMR-WB 23.85 behind its RTP header. */
const VOICE_OCTETS = 73;
const BULK_OCTETS = 1300;
const FRAME_MS = 20;
/** A worker that is held up sends no more than this much of what it owes at once. */
const MAX_BACKLOG_MS = 100;

const REQUESTS = {
  childRekeys: (tunnel) => tunnel.rekeyChildSa(),
  ikeRekeys: (tunnel) => tunnel.rekeyIkeSa(),
  moves: (tunnel) => tunnel.move(),
} satisfies Record<string, (tunnel: Tunnel) => Promise<Result<unknown>>>;

export class Habits {
  private readonly timers: NodeJS.Timeout[] = [];
  /** At most one of each kind. */
  private readonly requests = new Map<string, Promise<void>>();
  private readonly meter: Meter;

  private constructor(
    private readonly site: Site,
    private readonly number: number,
    private readonly imsi: string,
    private readonly tunnel: Tunnel,
  ) {
    this.meter = site.meter;
  }

  /** Undefined for a device that has none. */
  static start(site: Site, number: number, imsi: string, tunnel: Tunnel, host?: string): Habits | undefined {
    const habits = new Habits(site, number, imsi, tunnel);
    for (const kind of ["childRekeys", "ikeRekeys", "moves"] as const) {
      const { share = 0, everySeconds = 0 } = site.scenario.device[kind] ?? {};
      habits.repeat(kind, share, everySeconds * 1000, () => habits.request(kind));
    }
    if (host !== undefined) habits.startTraffic(host);
    return habits.timers.length > 0 ? habits : undefined;
  }

  /** Resolves when no request is under way. */
  async stop(): Promise<void> {
    for (const timer of this.timers) clearTimeout(timer);
    await Promise.all(this.requests.values());
  }

  private startTraffic(host: string): void {
    const { ping, voice, bulk } = this.site.scenario.traffic;
    const stream = (name: string, share: number, size: number, perSecond: number): void => {
      let [owed, lastMs] = [0, performance.now()];
      this.repeat(name, share, FRAME_MS, () => {
        owed += (Math.min(performance.now() - lastMs, MAX_BACKLOG_MS) * perSecond) / 1000;
        lastMs = performance.now();
        for (; owed >= 1; owed--) void this.echo(name, host, size);
      });
    };
    if (ping)
      this.repeat(
        "ping",
        ping.share,
        ping.everySeconds * 1000,
        () => void this.echo("ping", host, PING_OCTETS),
      );
    if (voice) stream("voice", voice.share, VOICE_OCTETS, 1000 / FRAME_MS);
    if (bulk) stream("bulk", bulk.share, BULK_OCTETS, (bulk.kilobitsPerSecond * 125) / BULK_OCTETS);
  }

  /** Each device begins at another point of the period. */
  private repeat(name: string, share: number, periodMs: number, act: () => void): void {
    const { seed } = this.site.scenario;
    if (share === 0 || draw(seed, name, this.number) >= share) return;
    const firstMs = periodMs * draw(seed, `${name} start`, this.number);
    const begin = (): void => {
      this.timers.push(setInterval(act, periodMs));
      act();
    };
    this.timers.push(setTimeout(begin, firstMs));
  }

  private request(kind: keyof typeof REQUESTS): void {
    if (this.requests.has(kind)) return;
    const judge = (result: Result<unknown>): void => {
      this.requests.delete(kind);
      // The loss of the tunnel is counted where it ends.
      if (!result.ok && result.cause === "tunnel-closed") return;
      if (result.ok) this.meter.count(kind);
      else this.meter.note("faults", this.imsi, result);
      this.meter.judge("rekeys-and-moves", this.imsi, result.ok ? undefined : `${kind}: ${result.detail}`);
    };
    const asked: Promise<Result<unknown>> = REQUESTS[kind](this.tunnel);
    this.requests.set(kind, asked.then(judge));
  }

  private async echo(name: string, host: string, size: number): Promise<void> {
    const result = await this.tunnel.ping(host, { count: 1, size });
    if (!result.ok && result.cause === "tunnel-closed") return;
    this.meter.count("packetsSent");
    if (!result.ok) return this.meter.count("packetsLost");
    this.meter.count("octetsEchoed", size);
    for (const ms of result.value.roundTripsMs) this.meter.exchange(`echo ${name}`, ms);
  }
}
