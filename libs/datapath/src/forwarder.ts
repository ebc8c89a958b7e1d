import { readSpi } from "@wlancore/esp";
import { buildTooBig, clampMss, fragmentIpv4, readPacket, sameEndpoint } from "@wlancore/ip";
import type { Endpoint, IpPacket } from "@wlancore/ip";
import type { DatapathEvents, DropCause, Path, Role } from "./api.ts";
import type { ChildSa } from "./child-sa.ts";
import { PLAIN_ESP_PORT, type Datagram } from "./port.ts";
import { emptyTally, type Network, type Tables, type Tunnel } from "./tables.ts";
import { hasElapsed, Throttle } from "./throttle.ts";

const UNKNOWN_SPIS_PER_SECOND = 100;
const TOO_BIG_ERRORS_PER_SECOND = 1000;

/** What one batch gives rise to. It is written out when the whole batch is decided. */
class Output {
  readonly nowMs = Date.now();
  readonly inner = new Map<Network, IpPacket[]>();
  readonly inUdp = new Map<Tunnel, Buffer[]>();
  readonly plain = new Map<Tunnel, Buffer[]>();
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The packet path: it decides the fate of each packet of a batch, and counts. */
export class Forwarder {
  readonly traffic = emptyTally();
  readonly drops: Partial<Record<DropCause, number>> = {};
  private readonly unknownSpis = new Throttle(UNKNOWN_SPIS_PER_SECOND);
  private readonly tooBigErrors = new Throttle(TOO_BIG_ERRORS_PER_SECOND);

  constructor(
    private readonly role: Role,
    private readonly tables: Tables,
    private readonly events: Pick<DatapathEvents, "peerChanged" | "unknownSpi">,
    private readonly transmit: (datagrams: readonly Buffer[], path: Path) => void,
  ) {}

  drop(cause: DropCause, count = 1): void {
    if (count > 0) this.drops[cause] = (this.drops[cause] ?? 0) + count;
  }

  fromPeers(datagrams: readonly Datagram[], local: Endpoint): void {
    const output = new Output();
    for (const datagram of datagrams) this.decapsulate(datagram, local, output);
    this.flush(output);
  }

  fromBreakout(packets: readonly Buffer[], network: Network): void {
    const output = new Output();
    for (const octets of packets) {
      const packet = readPacket(octets);
      if (packet.ok) this.route(packet.value, network, output);
      else this.drop(packet.cause);
    }
    this.flush(output);
  }

  private decapsulate(datagram: Datagram, local: Endpoint, output: Output): void {
    const spi = readSpi(datagram.octets);
    if (spi === undefined) return this.drop("malformed-esp");
    const found = this.tables.bySpi.get(spi);
    if (!found) {
      if (this.unknownSpis.allows(output.nowMs, spi))
        this.events.unknownSpi?.(spi, pathOf(datagram.from, local));
      return this.drop("unknown-spi");
    }
    const { tunnel, child } = found;
    const highest = child.highestSequence;
    const opened = child.open(datagram.octets);
    const newest = child.highestSequence > highest;
    if (opened.ok || newest) tunnel.lastAuthenticMs = output.nowMs;
    // RFC 7296 2.23: an old packet, held back and sent from elsewhere, must not move the tunnel.
    if (newest && local.port !== PLAIN_ESP_PORT) this.noticePeer(tunnel, datagram.from, local, output.nowMs);
    if (opened.ok) this.admit(opened.value, tunnel, child, output);
    else this.drop(opened.cause);
  }

  private noticePeer(tunnel: Tunnel, from: Endpoint, local: Endpoint, nowMs: number): void {
    if (sameEndpoint(from, tunnel.path.peer) || !hasElapsed(tunnel.peerReportedMs, nowMs)) return;
    tunnel.peerReportedMs = nowMs;
    this.events.peerChanged?.(tunnel.id, pathOf(from, local));
  }

  private admit(packet: IpPacket, tunnel: Tunnel, child: ChildSa, output: Output): void {
    const { network } = tunnel;
    const onGateway = this.role === "gateway";
    if (!tunnel.owns(onGateway ? packet.source : packet.destination)) return this.drop("wrong-inner-address");
    if (!child.receives(packet)) return this.drop("outside-selectors");
    const other = onGateway ? this.tables.deviceAt(packet.destination, network) : undefined;
    if (other && !(network.config.deviceToDevice && other.network.config.deviceToDevice)) {
      return this.drop("device-to-device");
    }
    for (const tally of [tunnel.traffic, this.traffic]) {
      tally.packetsIn++;
      tally.bytesIn += packet.octets.length;
    }
    clampMss(packet, network.config.mtu);
    if (!other) return append(output.inner, network, packet);
    const error = this.encapsulate(packet, other, output);
    if (error) this.encapsulate(error, tunnel, output);
  }

  private route(packet: IpPacket, network: Network, output: Output): void {
    const tunnel = network.tunnelTo(packet.destination);
    if (!tunnel) return this.drop("no-tunnel");
    if (this.role === "device" && !tunnel.owns(packet.source)) return this.drop("wrong-inner-address");
    const error = this.encapsulate(packet, tunnel, output);
    if (error) append(output.inner, network, error);
  }

  /** Returns the error that the packet's sender is owed, if any. */
  private encapsulate(packet: IpPacket, tunnel: Tunnel, output: Output): IpPacket | undefined {
    const { mtu } = tunnel.network.config;
    const child = tunnel.children.find((candidate) => candidate.sends(packet));
    if (!child) {
      this.drop("no-child-sa");
    } else if (packet.octets.length <= mtu) {
      clampMss(packet, mtu);
      this.seal(packet.octets, tunnel, child, output);
    } else if (packet.mayFragment) {
      for (const fragment of fragmentIpv4(packet.octets, mtu)) this.seal(fragment, tunnel, child, output);
    } else {
      this.drop("packet-too-big");
      return this.tooBigError(packet, mtu, output.nowMs);
    }
    return undefined;
  }

  private tooBigError(packet: IpPacket, mtu: number, nowMs: number): IpPacket | undefined {
    const octets = this.tooBigErrors.allows(nowMs) ? buildTooBig(packet, mtu) : undefined;
    const error = octets && readPacket(octets);
    return error?.ok ? error.value : undefined;
  }

  private seal(packet: Buffer, tunnel: Tunnel, child: ChildSa, output: Output): void {
    const sealed = child.seal(packet);
    if (!sealed.ok) return this.drop(sealed.cause);
    for (const tally of [tunnel.traffic, this.traffic]) {
      tally.packetsOut++;
      tally.bytesOut += packet.length;
    }
    append(child.udpEncapsulated ? output.inUdp : output.plain, tunnel, sealed.value);
  }

  private flush({ inUdp, plain, inner }: Output): void {
    for (const [{ path }, datagrams] of inUdp) this.transmit(datagrams, path);
    for (const [{ path }, datagrams] of plain) {
      this.transmit(datagrams, { local: { ...path.local, port: PLAIN_ESP_PORT }, peer: path.peer });
    }
    for (const [network, packets] of inner) network.breakout.write(packets);
  }
}

/** Plain data, without whatever else a socket says about the sender. */
export function pathOf({ address, port }: Endpoint, local: Endpoint): Path {
  return { local, peer: { address, port } };
}
