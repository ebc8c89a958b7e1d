import { fail, ok, type Result } from "@wlancore/bytes";
import { addMarker, NAT_KEEPALIVE } from "@wlancore/esp";
import type { Endpoint } from "@wlancore/ip";
import type {
  Bearer,
  BreakoutCause,
  BreakoutConfig,
  ChildSaConfig,
  Datapath,
  DatapathEvents,
} from "./api.ts";
import type { DatapathStatus, ListenCause, Path, Role, TunnelConfig, TunnelCounters } from "./api.ts";
import { openBreakout } from "./breakouts.ts";
import { ChildSa } from "./child-sa.ts";
import { funnel, raise } from "./events.ts";
import { Listening } from "./listening.ts";
import { receiveAll } from "./opener.ts";
import { Peer } from "./peer.ts";
import { Pipeline } from "./pipeline.ts";
import { RAW_PORT, type Protocol, type Siblings, type SocketKind, type Transport } from "./port.ts";
import { checkBearers } from "./s2b/bearers.ts";
import { openSocket } from "./sockets.ts";
import { checkTunnel, Network, s2bProtocol, Tunnel, type Tables } from "./tables.ts";
import type { TunOptions } from "./tun.ts";
import { FEATURES, type Tuning } from "./tuning.ts";

/** The packet engine on one thread. */
export class Engine extends Listening implements Datapath {
  readonly pipeline: Pipeline;
  /** They wait for the work in hand, as they would from another thread: no handler sees a half-done batch. */
  readonly events: Required<DatapathEvents>;
  private readonly tables: Tables;
  private closed = false;

  constructor(
    private readonly role: Role,
    events: DatapathEvents,
    private readonly tuning: Tuning,
    private readonly siblings?: Siblings,
  ) {
    super();
    this.events = funnel((name, args) =>
      queueMicrotask(() => {
        if (!this.closed) raise(events, name, args);
      }),
    );
    this.pipeline = new Pipeline(role, this.events, tuning, siblings);
    this.tables = this.pipeline.tables;
  }

  async bind(local: Endpoint, kind: SocketKind): Promise<Result<Endpoint, ListenCause>> {
    const opened = await this.open(local, kind);
    return opened.ok ? ok(opened.value.local) : opened;
  }

  async open(local: Endpoint, kind: SocketKind): Promise<Result<Transport, ListenCause>> {
    const sockets = this.pipeline.sockets[kind.protocol];
    const known = kind.udp ? undefined : sockets.boundTo(local.address, RAW_PORT);
    if (known) return ok(known);
    const opening = openSocket(local, kind, this.tuning, this.pipeline.host);
    const opened = opening instanceof Promise ? await opening : opening;
    if (!opened.ok) return opened;
    if (this.closed) await opened.value.close();
    else sockets.add(opened.value);
    return opened;
  }

  unbind(local: Endpoint, protocol: Protocol): void {
    void this.pipeline.sockets[protocol].close(local);
  }

  sendIke(message: Buffer, path: Path, bare = false): void {
    this.transmit(bare ? message : addMarker(message), path);
  }

  sendKeepalive(path: Path): void {
    this.transmit(NAT_KEEPALIVE, path);
  }

  receiveEsp(octets: Buffer, { local, peer }: Path): void {
    receiveAll(this.pipeline.opener, [{ octets, from: peer }], local);
  }

  ownSpis(firstOctet: number): void {
    this.pipeline.opener.ownFirstOctet = firstOctet;
  }

  steer(_tunnelId: string, random: number): number {
    return random;
  }

  addBreakout(config: BreakoutConfig): Promise<Result<void, BreakoutCause>> {
    const opened = this.openNetwork(config);
    return Promise.resolve(opened.ok ? ok(undefined) : opened);
  }

  openNetwork(
    config: BreakoutConfig,
    space = 0,
    tun?: Omit<TunOptions, "allowed">,
  ): Result<Network, BreakoutCause> {
    const { name } = config;
    const { networks } = this.tables;
    const { forwarder, sockets, reports } = this.pipeline;
    if (networks.has(name)) return fail("bad-breakout", `${name} exists already`);
    if (this.role === "device" && s2bProtocol(config)) return fail("bad-breakout", "only a gateway has S2b");
    const opened = openBreakout(config, { ...tun, allowed: this.tuning.allowed }, sockets, {
      ...reports,
      send: (packet, offload) => forwarder.fromBreakout(packet, offload, networks.get(name)),
      flush: () => forwarder.flush(),
      sendAll: (packets) => this.sendPackets(name, packets),
      deliver: (packets) => this.events.packets(name, packets),
    });
    if (!opened.ok) return opened;
    const network = new Network(this.role, config, opened.value, space);
    networks.set(name, network);
    return ok(network);
  }

  removeBreakout(name: string): void {
    const network = this.tables.networks.get(name);
    if (!network) return;
    for (const tunnel of network.tunnels) this.tables.removeTunnel(tunnel);
    this.tables.networks.delete(name);
    network.breakout.close?.();
  }

  sendPackets(breakout: string, packets: readonly Buffer[]): void {
    this.pipeline.forwarder.sendAll(packets, this.tables.networks.get(breakout));
  }

  addTunnel(config: TunnelConfig): void {
    const { id, breakout, bearers } = config;
    const network = this.tables.networks.get(breakout);
    const flaw = checkTunnel(config, network !== undefined, this.tables.tunnels.has(id));
    if (flaw) return this.events.fault("bad-tunnel", flaw);
    if (network) this.tables.addTunnel(new Tunnel(config, network));
    if (bearers) this.setBearers(id, bearers);
  }

  moveTunnel(id: string, path: Path, udpEncapsulated?: boolean): void {
    this.tables.tunnels.get(id)?.move(path, udpEncapsulated);
  }

  setBearers(id: string, bearers: readonly Bearer[]): void {
    const { tunnels, bearers: known } = this.tables;
    const tunnel = tunnels.get(id);
    if (!tunnel) return;
    const { s2b } = tunnel.network;
    const flaw = checkBearers(
      bearers,
      s2b,
      (of, teid) => (known[of].withLocal(teid)?.tunnel ?? tunnel) !== tunnel,
    );
    if (flaw) this.events.fault("bad-bearer", `tunnel ${id}: ${flaw}`);
    else if (s2b) known[s2b].set(tunnel, bearers);
  }

  removeTunnel(id: string): Promise<TunnelCounters | undefined> {
    const tunnel = this.tables.tunnels.get(id);
    if (tunnel) this.tables.removeTunnel(tunnel);
    return Promise.resolve(tunnel?.counters());
  }

  addChildSa(tunnelId: string, config: ChildSaConfig): void {
    const tunnel = this.tables.tunnels.get(tunnelId);
    if (!tunnel) return;
    if (this.tables.child(config.inboundSpi)) return this.refuseChild(tunnelId, config, "its SPI is in use");
    try {
      this.tables.addChild(new ChildSa(config, tunnel, this.events.limitReached));
    } catch (error) {
      this.refuseChild(tunnelId, config, (error as Error).message);
    }
    this.pipeline.opener.childAdded(config.inboundSpi);
  }

  refuseChild(tunnelId: string, { inboundSpi }: ChildSaConfig, why: string): void {
    this.events.fault("bad-child-sa", `child SA ${inboundSpi.toString(16)} of tunnel ${tunnelId}: ${why}`);
  }

  setSending(inboundSpi: number, sending: boolean): void {
    const child = this.tables.child(inboundSpi);
    if (child) child.sending = sending;
  }

  removeChildSa(inboundSpi: number): void {
    const child = this.tables.child(inboundSpi);
    if (child) this.tables.removeChild(child);
  }

  tunnelCounters(ids: readonly string[]): Promise<(TunnelCounters | undefined)[]> {
    return Promise.resolve(ids.map((id) => this.tables.tunnels.get(id)?.counters()));
  }

  status(): Promise<DatapathStatus> {
    const { addon, whyPortable, whyNoThreads, allowed } = this.tuning;
    const running = new Set(this.transports.flatMap(({ features }) => features));
    for (const { breakout } of this.tables.networks.values())
      breakout.features?.forEach((it) => running.add(it));
    if (allowed.has("cipher-batches")) running.add("cipher-batches");
    return Promise.resolve({
      ...(addon ? { path: "native" } : { path: "portable", pathDetail: whyPortable }),
      threads: 0,
      handedOver: this.siblings?.handedOver ?? 0,
      ...(whyNoThreads && { threadsDetail: whyNoThreads }),
      features: FEATURES.filter((feature) => running.has(feature)),
      ...this.pipeline.traffic.read(),
      tunnels: this.tables.tunnels.size,
      childSas: this.tables.childCount,
      drops: { ...this.pipeline.drops },
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const name of this.tables.networks.keys()) this.removeBreakout(name);
    await Promise.all(Object.values(this.pipeline.sockets).map((sockets) => sockets.closeAll()));
  }

  get transports(): Transport[] {
    return Object.values(this.pipeline.sockets).flatMap(({ all }) => all);
  }

  private transmit(datagram: Buffer, { local, peer }: Path): void {
    const transport = this.pipeline.sockets.esp.serving(local.address, local.port);
    if (transport) transport.send(datagram, new Peer(peer));
    else this.pipeline.reports.drop("no-socket");
  }
}
