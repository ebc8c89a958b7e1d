import { randomBytes } from "node:crypto";
import type { Socket } from "node:dgram";
import { fail, ok, type Result } from "@wlancore/bytes";
import { createDatapath, type Datapath, type LimitReached, type ListenCause } from "@wlancore/datapath";
import {
  peek,
  randomSources,
  unusedSpi,
  type Datagram,
  type IkeSpi,
  type Route,
  type Sources,
} from "@wlancore/ike";
import type { Endpoint } from "@wlancore/ip";
import { bindUdp, resolveHost, sourceAddressFor } from "../sockets.ts";

/**
 * With neither port, they are 500 and 4500. With `port` alone, and not 500, that is a NAT-T port and takes
 * the first message too, as does `nattPort` alone.
 */
export interface GatewayAddress {
  readonly host: string;
  readonly port?: number;
  readonly nattPort?: number;
}

export type RouteCause = "name-not-resolved" | "no-route" | ListenCause;

/** What the engine hands to the owner of a tunnel in the datapath. */
export interface TunnelListener {
  packets(packets: Buffer[]): void;
  limitReached(limit: LimitReached): void;
}

const IKE_PORT = 500;
const NATT_PORT = 4500;
const RANDOM = randomSources(randomBytes);

/** The sockets and the packet path, which any number of devices can share: they are told apart by SPI. */
export class Engine {
  readonly datapath: Datapath;
  readonly sessions = new Map<IkeSpi, (datagram: Datagram) => void>();
  readonly tunnels = new Map<string, TunnelListener>();
  readonly espSpis = new Set<number>();
  readonly sources: Sources = {
    random: randomBytes,
    newIkeSpi: () => unusedSpi(RANDOM.newIkeSpi, this.sessions),
    newEspSpi: () => unusedSpi(RANDOM.newEspSpi, this.espSpis),
  };
  /** Both by local address. */
  private readonly nattSockets = new Map<string, Promise<Result<Endpoint, ListenCause>>>();
  private readonly ikeSockets = new Map<string, Promise<Result<Endpoint, ListenCause>>>();
  private readonly boundIkeSockets = new Map<string, Socket>();

  constructor() {
    this.datapath = createDatapath("device", {
      ike: (octets, { local, peer }) => this.receive({ octets, local, remote: peer, natT: true }),
      packets: (id, packets) => this.tunnels.get(id)?.packets(packets),
      limitReached: (limit) => this.tunnels.get(limit.tunnelId)?.limitReached(limit),
      // To a device a failed socket is loss, which IKE and the probes report in their own terms.
      fault: () => undefined,
    });
  }

  async routeTo(gateway: GatewayAddress, localAddress?: string): Promise<Result<Route, RouteCause>> {
    const address = await resolveHost(gateway.host);
    if (!address.ok) return address;
    const ports = portsOf(gateway);
    if (!Object.values(ports).every((port) => Number.isInteger(port) && port > 0 && port <= 0xffff)) {
      return fail("no-route", "the gateway's ports must be from 1 to 65535");
    }
    const remote = { address: address.value, port: ports.natT };
    const source = localAddress === undefined ? await sourceAddressFor(remote) : ok(localAddress);
    if (!source.ok) return source;

    const local = await shared(this.nattSockets, source.value, (any) => this.datapath.listen(any));
    if (!local.ok) return local;
    const natT = { local: local.value, remote };
    if (ports.ike === undefined) return ok({ natT });
    const ike = await shared(this.ikeSockets, source.value, (any) => this.listenForIke(any));
    return ike.ok ? ok({ natT, ike: { local: ike.value, remote: { ...remote, port: ports.ike } } }) : ike;
  }

  send({ octets, local, remote, natT }: Datagram): void {
    if (natT) this.datapath.sendIke(octets, { local, peer: remote });
    else this.boundIkeSockets.get(local.address)?.send(octets, remote.port, remote.address);
  }

  /** Detach its tunnels first. */
  async close(): Promise<void> {
    await this.datapath.close();
    for (const socket of this.boundIkeSockets.values()) socket.close();
    this.boundIkeSockets.clear();
  }

  private async listenForIke(any: Endpoint): Promise<Result<Endpoint, ListenCause>> {
    const socket = await bindUdp(any);
    if (!socket.ok) return socket;
    const local = { ...any, port: socket.value.address().port };
    socket.value.on("message", (octets, { address, port }) =>
      this.receive({ octets, local, remote: { address, port }, natT: false }),
    );
    this.boundIkeSockets.set(local.address, socket.value);
    return ok(local);
  }

  private receive(datagram: Datagram): void {
    const header = peek(datagram.octets);
    if (header.ok && header.value.localSpi) this.sessions.get(header.value.localSpi)?.(datagram);
  }
}

function portsOf({ port, nattPort }: GatewayAddress): { ike?: number; natT: number } {
  if (nattPort !== undefined) return port === undefined ? { natT: nattPort } : { ike: port, natT: nattPort };
  return port === undefined || port === IKE_PORT ? { ike: IKE_PORT, natT: NATT_PORT } : { natT: port };
}

/** The one socket on an address, bound by whoever asks first. A failure is not remembered. */
async function shared(
  sockets: Map<string, Promise<Result<Endpoint, ListenCause>>>,
  address: string,
  bind: (any: Endpoint) => Promise<Result<Endpoint, ListenCause>>,
): Promise<Result<Endpoint, ListenCause>> {
  const binding = sockets.get(address) ?? bind({ address, port: 0 });
  sockets.set(address, binding);
  const bound = await binding;
  if (!bound.ok) sockets.delete(address);
  return bound;
}
