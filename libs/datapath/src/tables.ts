import { contains, prefixAround, type Address, type Prefix } from "@wlancore/ip";
import type { BreakoutConfig, Path, Role, Traffic, TunnelConfig, TunnelCounters } from "./api.ts";
import type { ChildSa } from "./child-sa.ts";
import type { Breakout } from "./port.ts";

export type Tally = { -readonly [Key in keyof Traffic]: number };

export function emptyTally(): Tally {
  return { packetsIn: 0, bytesIn: 0, packetsOut: 0, bytesOut: 0 };
}

export class Tunnel {
  readonly id: string;
  /** The device's IPv4 address and IPv6 /64. */
  readonly prefixes: Prefix[] = [];
  readonly traffic = emptyTally();
  path: Path;
  /** Newest first. */
  children: ChildSa[] = [];
  lastAuthenticMs: number | undefined;
  peerReportedMs = -Infinity;

  constructor(
    { id, path, ipv4, ipv6 }: TunnelConfig,
    readonly network: Network,
  ) {
    this.id = id;
    this.path = path;
    if (ipv4) this.prefixes.push(prefixAround(ipv4));
    if (ipv6) this.prefixes.push(prefixAround(ipv6, 64));
  }

  owns(address: Address): boolean {
    return this.prefixes.some((prefix) => contains(prefix, address));
  }

  counters(): TunnelCounters {
    return { ...this.traffic, lastAuthenticMs: this.lastAuthenticMs };
  }
}

/** A breakout and the tunnels that end in it. The addresses of two networks may overlap. */
export class Network {
  readonly tunnels = new Set<Tunnel>();
  /** Newest first. */
  private readonly routes = new Map<number | string, Tunnel[]>();

  constructor(
    private readonly role: Role,
    readonly config: BreakoutConfig,
    readonly breakout: Breakout,
  ) {}

  add(tunnel: Tunnel): void {
    this.tunnels.add(tunnel);
    for (const key of this.keysOf(tunnel)) this.routes.set(key, [tunnel, ...(this.routes.get(key) ?? [])]);
  }

  remove(tunnel: Tunnel): void {
    this.tunnels.delete(tunnel);
    for (const key of this.keysOf(tunnel)) {
      const others = this.routes.get(key)?.filter((other) => other !== tunnel) ?? [];
      if (others.length > 0) this.routes.set(key, others);
      else this.routes.delete(key);
    }
  }

  tunnelTo(destination: Address): Tunnel | undefined {
    return this.routes.get(this.keyOf(destination))?.[0];
  }

  private keysOf(tunnel: Tunnel): (number | string)[] {
    return tunnel.prefixes.map(({ address }) => this.keyOf(address));
  }

  private keyOf(address: Address): number | string {
    if (this.role === "device") return "default";
    return address.length === 4 ? address.readInt32BE(0) : address.toString("latin1", 0, 8);
  }
}

/** What the control side writes and the packet path reads. It holds what the caller has added, and no more. */
export class Tables {
  readonly networks = new Map<string, Network>();
  readonly tunnels = new Map<string, Tunnel>();
  readonly bySpi = new Map<number, { readonly tunnel: Tunnel; readonly child: ChildSa }>();

  addTunnel(tunnel: Tunnel): void {
    this.tunnels.set(tunnel.id, tunnel);
    tunnel.network.add(tunnel);
  }

  removeTunnel(tunnel: Tunnel): void {
    for (const child of tunnel.children) this.removeChild(child.inboundSpi);
    tunnel.network.remove(tunnel);
    this.tunnels.delete(tunnel.id);
  }

  addChild(tunnel: Tunnel, child: ChildSa): void {
    tunnel.children = [child, ...tunnel.children];
    this.bySpi.set(child.inboundSpi, { tunnel, child });
  }

  removeChild(inboundSpi: number): void {
    const tunnel = this.bySpi.get(inboundSpi)?.tunnel;
    if (tunnel) tunnel.children = tunnel.children.filter((child) => child.inboundSpi !== inboundSpi);
    this.bySpi.delete(inboundSpi);
  }

  /** The tunnel of the device at this address, seen from `home`: in that network, or else in any other. */
  deviceAt(address: Address, home: Network): Tunnel | undefined {
    let tunnel = home.tunnelTo(address);
    for (const network of this.networks.values()) if (network !== home) tunnel ??= network.tunnelTo(address);
    return tunnel;
  }
}
