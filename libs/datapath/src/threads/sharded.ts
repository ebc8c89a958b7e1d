import { fail, ok, type Result } from "@wlancore/bytes";
import { formatEndpoint, type Endpoint } from "@wlancore/ip";
import { addonFile } from "../addon.ts";
import type {
  Bearer,
  BreakoutCause,
  BreakoutConfig,
  ChildSaConfig,
  Datapath,
  DatapathEvents,
} from "../api.ts";
import type { DatapathStatus, Feature, ListenCause, Path, TunnelConfig, TunnelCounters } from "../api.ts";
import { Engine } from "../engine.ts";
import { Listening } from "../listening.ts";
import type { SocketKind, Transport } from "../port.ts";
import { keyForThread, onlyThread, overThreads } from "../steering.ts";
import { checkTunnel } from "../tables.ts";
import type { Tuning } from "../tuning.ts";
import { Courier } from "./courier.ts";
import { Crew } from "./crew.ts";
import { DirectoryWriter, SPACE } from "./directory.ts";
import { Placement } from "./placement.ts";
import { sumStatus } from "./status.ts";

/**
 * A gateway whose tunnels live on worker threads, each on one. An engine without tunnels stays on the caller's
 * thread: it takes IKE and GTP-U's signalling, and opens every socket and device for the workers.
 */
export class Sharded extends Listening implements Datapath {
  private readonly front: Engine;
  private readonly crew: Crew;
  private readonly placement: Placement;
  /** The raw sockets, of which the front keeps none. */
  private readonly raw = new Set<string>();
  private nextSpace = SPACE.firstBreakout;

  constructor(
    events: DatapathEvents,
    tuning: Tuning,
    private readonly threads: number,
    workerFile: string,
  ) {
    super();
    const without = (...features: Feature[]): Set<Feature> =>
      new Set([...tuning.allowed].filter((it) => !features.includes(it)));
    const directory = new DirectoryWriter((rows) => this.crew.share(rows));
    const inTransit = new Int32Array(new SharedArrayBuffer((threads + 1) * Int32Array.BYTES_PER_ELEMENT));
    const courier = new Courier(
      directory,
      { thread: threads, threads, inTransit },
      (thread, parcel) => this.crew.tell(thread, "unpack", parcel),
      (cause) => this.front.pipeline.reports.drop(cause),
    );
    const allowed = without("ike-queue", "read-pacing", "udp-gro");
    this.front = new Engine("gateway", events, { ...tuning, allowed }, courier);
    this.placement = new Placement(directory, threads);
    const setup = {
      threads,
      inTransit,
      rows: directory.rows,
      allowed: without("ike-queue"),
      addonFile: addonFile(),
    };
    this.crew = new Crew(workerFile, setup, this.front.events);
  }

  protected async bind(wanted: Endpoint, kind: SocketKind): Promise<Result<Endpoint, ListenCause>> {
    const name = `${kind.protocol} ${formatEndpoint(wanted)}`;
    if (this.raw.has(name)) return ok(wanted);
    const opened = await this.front.open(wanted, kind);
    if (!opened.ok) return opened;
    const { local } = opened.value;
    const { answers, flaw } = this.spread(opened.value, kind);
    const sockets = this.front.pipeline.sockets[kind.protocol];
    if (!kind.udp) void sockets.close(local);
    if (!kind.udp) this.raw.add(name);
    const joined = await Promise.all(answers);
    if (flaw === undefined && joined.every((it) => it?.ok)) return ok(local);
    this.unbind(local, kind.protocol);
    return fail(
      "socket-failed",
      `${formatEndpoint(local)}: ${flaw ?? "a packet thread did not take its socket"}`,
    );
  }

  private spread(
    first: Transport,
    kind: SocketKind,
  ): { answers: Promise<Result<Endpoint> | undefined>[]; flaw?: string } {
    const { threads } = this;
    const { local } = first;
    // A PGW sends all its tunnels from one port, and GRO would join what belongs to different threads.
    const noGro = kind.protocol === "gtp" && threads > 1;
    const answers = [];
    try {
      for (let thread = 0; thread < threads; thread++) {
        const program = kind.udp
          ? overThreads(kind.protocol, threads)
          : onlyThread(kind.protocol, !local.address.includes(":"), thread, threads);
        answers.push(
          this.crew.ask(thread, "bind", local, { ...kind, noGro, queue: first.openQueue?.(program) }),
        );
      }
      return { answers };
    } catch (error) {
      return { answers, flaw: (error as Error).message };
    }
  }

  protected unbind(local: Endpoint, protocol: SocketKind["protocol"]): void {
    this.raw.delete(`${protocol} ${formatEndpoint(local)}`);
    this.crew.each((thread) => this.crew.tell(thread, "unbind", local, protocol));
    this.crew.flush();
    this.front.unbind(local, protocol);
  }

  /** It leaves after the commands, so that the peer's first ESP need not wait for the SA that this announces. */
  sendIke(message: Buffer, path: Path, bare?: boolean): void {
    this.crew.after(() => this.front.sendIke(message, path, bare));
  }

  sendKeepalive(path: Path): void {
    this.crew.after(() => this.front.sendKeepalive(path));
  }

  receiveEsp(packet: Buffer, path: Path): void {
    this.front.receiveEsp(packet, path);
  }

  ownSpis(firstOctet: number): void {
    this.front.ownSpis(firstOctet);
    this.crew.each((thread) => this.crew.tell(thread, "ownSpis", firstOctet));
  }

  steer(tunnelId: string, random: number): number {
    return keyForThread(random, this.placement.threadOf(tunnelId), this.threads);
  }

  addBreakout(config: BreakoutConfig): Promise<Result<void, BreakoutCause>> {
    const opened = this.front.openNetwork(config, (this.nextSpace += 2), { multiQueue: true });
    if (!opened.ok) return Promise.resolve(opened);
    const { breakout, space } = opened.value;
    try {
      this.crew.each((thread) => {
        const given = breakout.openQueue && {
          queue: breakout.openQueue(),
          features: breakout.features ?? [],
        };
        this.crew.tell(thread, "join", config, space, given);
      });
      return Promise.resolve(ok(undefined));
    } catch (error) {
      this.removeBreakout(config.name);
      return Promise.resolve(
        fail("tun-failed", `${config.name} gets no queue for each thread (${(error as Error).message})`),
      );
    } finally {
      breakout.close?.();
    }
  }

  removeBreakout(name: string): void {
    const network = this.front.pipeline.tables.networks.get(name);
    if (!network) return;
    this.placement.removeAllIn(network);
    this.front.removeBreakout(name);
    this.crew.each((thread) => this.crew.tell(thread, "removeBreakout", name));
  }

  sendPackets(breakout: string, packets: readonly Buffer[]): void {
    this.front.sendPackets(breakout, packets);
  }

  addTunnel({ bearers, ...config }: TunnelConfig): void {
    const network = this.front.pipeline.tables.networks.get(config.breakout);
    const flaw = checkTunnel(config, network !== undefined, this.placement.has(config.id));
    if (flaw) return this.front.events.fault("bad-tunnel", flaw);
    if (network) this.placement.add(config, network);
    this.crew.unhurried(() => {
      this.crew.tell(this.placement.threadOf(config.id), "addTunnel", config);
      if (bearers) this.setBearers(config.id, bearers);
    });
  }

  moveTunnel(id: string, path: Path, udpEncapsulated?: boolean): void {
    this.crew.tell(this.placement.threadOf(id), "moveTunnel", id, path, udpEncapsulated);
  }

  setBearers(id: string, bearers: readonly Bearer[]): void {
    const flaw = this.placement.setBearers(id, bearers);
    if (flaw) this.front.events.fault("bad-bearer", `tunnel ${id}: ${flaw}`);
    else this.crew.tell(this.placement.threadOf(id), "setBearers", id, bearers);
  }

  removeTunnel(id: string): Promise<TunnelCounters | undefined> {
    if (!this.placement.has(id)) return Promise.resolve(undefined);
    this.placement.remove(id);
    return this.crew.unhurried(() => this.crew.ask(this.placement.threadOf(id), "removeTunnel", id));
  }

  addChildSa(tunnelId: string, config: ChildSaConfig): void {
    const { placement, crew } = this;
    if (!placement.has(tunnelId)) return;
    const isFirst = placement.isNew(tunnelId);
    if (!placement.addSpi(tunnelId, config.inboundSpi))
      return this.front.refuseChild(tunnelId, config, "its SPI is in use");
    const add = (): void => crew.tell(placement.threadOf(tunnelId), "addChildSa", tunnelId, config);
    if (isFirst) crew.unhurried(add);
    else add();
  }

  setSending(inboundSpi: number, sending: boolean): void {
    const thread = this.placement.threadOfSpi(inboundSpi);
    if (thread !== undefined) this.crew.tell(thread, "setSending", inboundSpi, sending);
  }

  removeChildSa(inboundSpi: number): void {
    const thread = this.placement.threadOfSpi(inboundSpi);
    if (thread === undefined) return;
    this.placement.removeSpi(inboundSpi);
    this.crew.tell(thread, "removeChildSa", inboundSpi);
  }

  async tunnelCounters(ids: readonly string[]): Promise<(TunnelCounters | undefined)[]> {
    const homes = ids.map((id) => this.placement.threadOf(id));
    const answers = await Promise.all(
      this.crew.each(async (thread) => {
        const own = ids.filter((_, index) => homes[index] === thread);
        return own.length > 0 ? (await this.crew.ask(thread, "tunnelCounters", own))?.values() : undefined;
      }),
    );
    return homes.map((thread) => answers[thread]?.next().value);
  }

  async status(): Promise<DatapathStatus> {
    const shards = await Promise.all(this.crew.each((thread) => this.crew.ask(thread, "status")));
    const hasIkeQueue = this.front.pipeline.sockets.esp.all.length > 0;
    return sumStatus(
      await this.front.status(),
      shards.filter((it) => it !== undefined),
      hasIkeQueue,
    );
  }

  async close(): Promise<void> {
    this.crew.flush();
    await Promise.all([this.front.close(), this.crew.close()]);
  }
}
