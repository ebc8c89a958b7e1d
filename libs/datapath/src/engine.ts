import { concat, fail, ok, type Result } from "@wlancore/bytes";
import { addMarker, NAT_KEEPALIVE } from "@wlancore/esp";
import type { Endpoint } from "@wlancore/ip";
import { loadAddon } from "./addon.ts";
import type {
  BreakoutCause,
  BreakoutConfig,
  ChildSaConfig,
  Datapath,
  DatapathEvents,
  DatapathStatus,
} from "./api.ts";
import type { DropCause, FaultCause, ListenCause, Path, Role, TunnelConfig, TunnelCounters } from "./api.ts";
import { openBreakout } from "./breakouts.ts";
import { ChildSa, type OnLimit } from "./child-sa.ts";
import { Forwarder, pathOf } from "./forwarder.ts";
import { PLAIN_ESP_PORT, type TransportHost } from "./port.ts";
import { Sockets } from "./sockets.ts";
import { Network, Tables, Tunnel } from "./tables.ts";
import { openPlainEsp, openUdp } from "./transports.ts";

/** No event is raised during a call, nor after `close`. */
export function createDatapath(role: Role, events: DatapathEvents): Datapath {
  return new Engine(role, events);
}

class Engine implements Datapath {
  private readonly tables = new Tables();
  private readonly sockets = new Sockets();
  private readonly forwarder: Forwarder;
  private closed = false;

  private readonly reports = {
    drop: (cause: DropCause, count?: number) => this.forwarder.drop(cause, count),
    fault: (cause: FaultCause, detail: string) => this.raise(() => this.events.fault(cause, detail)),
  };

  private readonly transportHost: TransportHost = {
    ...this.reports,
    esp: (datagrams, local) => this.forwarder.fromPeers(datagrams, local),
    ike: (message, from, local, bare) =>
      this.raise(() => this.events.ike(message, pathOf(from, local), bare)),
  };

  constructor(
    private readonly role: Role,
    private readonly events: DatapathEvents,
  ) {
    this.forwarder = new Forwarder(
      role,
      this.tables,
      {
        peerChanged: (tunnelId, path) => this.raise(() => events.peerChanged?.(tunnelId, path)),
        unknownSpi: (spi, path) => this.raise(() => events.unknownSpi?.(spi, path)),
      },
      (datagrams, path) => this.transmit(datagrams, path),
    );
  }

  async listen(local: Endpoint, bareIke = false): Promise<Result<Endpoint, ListenCause>> {
    const opened = await openUdp(local, this.transportHost, bareIke);
    if (!opened.ok) return opened;
    if (this.closed) await opened.value.close();
    else this.sockets.add(opened.value);
    return ok(opened.value.local);
  }

  listenPlainEsp(address: string): Promise<Result<void, ListenCause>> {
    if (this.sockets.boundTo({ address, port: PLAIN_ESP_PORT })) return Promise.resolve(ok(undefined));
    const opened = openPlainEsp(address, this.transportHost);
    return Promise.resolve(opened.ok ? ok(this.sockets.add(opened.value)) : opened);
  }

  stopListening(local: Endpoint): void {
    void this.sockets.close(local);
  }

  sendIke(message: Buffer, path: Path, bare = false): void {
    this.transmit([bare ? message : addMarker(message)], path);
  }

  sendKeepalive(path: Path): void {
    this.transmit([NAT_KEEPALIVE], path);
  }

  addBreakout(config: BreakoutConfig): Promise<Result<void, BreakoutCause>> {
    const { name } = config;
    if (this.tables.networks.has(name))
      return Promise.resolve(fail("bad-breakout", `${name} exists already`));
    const opened = openBreakout(config, {
      ...this.reports,
      send: (packets) => this.forward(name, packets),
      deliver: (packets) => this.raise(() => this.events.packets?.(name, packets)),
    });
    if (opened.ok) this.tables.networks.set(name, new Network(this.role, config, opened.value));
    return Promise.resolve(opened.ok ? ok(undefined) : opened);
  }

  removeBreakout(name: string): void {
    const network = this.tables.networks.get(name);
    if (!network) return;
    for (const tunnel of network.tunnels) this.tables.removeTunnel(tunnel);
    this.tables.networks.delete(name);
    network.breakout.close?.();
  }

  sendPackets(breakout: string, packets: readonly Buffer[]): void {
    // Copies, since clamping writes into a packet.
    this.forward(
      breakout,
      packets.map((packet) => concat(packet)),
    );
  }

  addTunnel(config: TunnelConfig): void {
    const refuse = (why: string): void => this.reports.fault("bad-tunnel", `tunnel ${config.id} ${why}`);
    const { ipv4, ipv6 } = config;
    const network = this.tables.networks.get(config.breakout);
    if (!network) return refuse(`names the unknown breakout ${config.breakout}`);
    if (this.tables.tunnels.has(config.id)) return refuse("exists already");
    if ((ipv4 && ipv4.length !== 4) || (ipv6 && ipv6.length !== 16))
      return refuse("has an address of the wrong family");
    this.tables.addTunnel(new Tunnel(config, network));
  }

  moveTunnel(id: string, path: Path): void {
    const tunnel = this.tables.tunnels.get(id);
    if (tunnel) tunnel.path = path;
  }

  removeTunnel(id: string): Promise<TunnelCounters | undefined> {
    const tunnel = this.tables.tunnels.get(id);
    if (tunnel) this.tables.removeTunnel(tunnel);
    return Promise.resolve(tunnel?.counters());
  }

  addChildSa(tunnelId: string, config: ChildSaConfig): void {
    const { inboundSpi } = config;
    const refuse = (why: string): void =>
      this.reports.fault("bad-child-sa", `child SA ${inboundSpi.toString(16)} of tunnel ${tunnelId}: ${why}`);
    const tunnel = this.tables.tunnels.get(tunnelId);
    if (!tunnel) return;
    if (this.tables.bySpi.has(inboundSpi)) return refuse("its SPI is in use");
    const onLimit: OnLimit = (kind, hard) =>
      this.raise(() => this.events.limitReached?.({ tunnelId, inboundSpi, kind, hard }));
    try {
      this.tables.addChild(tunnel, new ChildSa(config, onLimit));
    } catch (error) {
      refuse((error as Error).message);
    }
  }

  setSending(inboundSpi: number, sending: boolean): void {
    const child = this.tables.bySpi.get(inboundSpi)?.child;
    if (child) child.sending = sending;
  }

  removeChildSa(inboundSpi: number): void {
    this.tables.removeChild(inboundSpi);
  }

  tunnelCounters(ids: readonly string[]): Promise<(TunnelCounters | undefined)[]> {
    return Promise.resolve(ids.map((id) => this.tables.tunnels.get(id)?.counters()));
  }

  status(): Promise<DatapathStatus> {
    const addon = loadAddon();
    return Promise.resolve({
      ...(addon.ok ? { path: "native" } : { path: "portable", pathDetail: addon.detail }),
      ...this.forwarder.traffic,
      tunnels: this.tables.tunnels.size,
      childSas: this.tables.bySpi.size,
      drops: { ...this.forwarder.drops },
    });
  }

  close(): Promise<void> {
    this.closed = true;
    for (const name of this.tables.networks.keys()) this.removeBreakout(name);
    return this.sockets.closeAll();
  }

  private forward(breakout: string, packets: readonly Buffer[]): void {
    const network = this.tables.networks.get(breakout);
    if (network) this.forwarder.fromBreakout(packets, network);
    else this.forwarder.drop("no-tunnel", packets.length);
  }

  private transmit(datagrams: readonly Buffer[], { local, peer }: Path): void {
    const transport = this.sockets.serving(local);
    if (transport) transport.send(datagrams, peer);
    else this.forwarder.drop("no-socket", datagrams.length);
  }

  /** Events wait for the work in hand, as they would from another thread: no handler sees a half-done batch. */
  private raise(event: () => void): void {
    queueMicrotask(() => {
      if (!this.closed) event();
    });
  }
}
