import { randomBytes } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { espPath, type LimitReached, type Path as EspPath } from "@wlancore/datapath";
import {
  peek,
  randomSources,
  unusedSpi,
  type Datagram,
  type IkeSpi,
  type ResponderConfig,
} from "@wlancore/ike";
import { formatEndpoint, sameEndpoint } from "@wlancore/ip";
import { Refusal, untraced } from "@wlancore/platform";
import { Door } from "./admission/door.ts";
import type { Context } from "./context.ts";
import type { IkeSettings } from "./ike-config.ts";
import type { Tunnel } from "./tunnel.ts";

const DRAIN_MS = 2000;
const POLL_MS = 20;
/** Of one replica. */
const ESP_SPIS = 2 ** 24;

/** Finds the tunnel for each datagram and each event of the packet path. */
export class Gateway {
  readonly ike: ResponderConfig;
  private readonly door: Door;

  constructor(
    private readonly context: Context,
    settings: IkeSettings,
  ) {
    const { bySpi, espSpis, dormant } = context.tunnels;
    const takenEspSpis = { has: (spi: number) => espSpis.has(spi) || dormant.has(spi) };
    const sources = randomSources(randomBytes);
    const { own } = context.replicas;
    const newIkeSpi = (): IkeSpi =>
      unusedSpi(() => Buffer.of(own).toString("hex") + sources.newIkeSpi().slice(2), bySpi);
    this.ike = {
      ...settings,
      ...sources,
      newIkeSpi,
      newEspSpi: () =>
        unusedSpi(
          () =>
            context.datapath.steer(context.tunnels.acting, own * ESP_SPIS + (sources.newEspSpi() % ESP_SPIS)),
          takenEspSpis,
        ),
    };
    this.door = new Door(context, this.ike);
  }

  receive(datagram: Datagram): void {
    const { tunnels, countDrop, platform, relay } = this.context;
    try {
      const header = peek(datagram.octets);
      if (!header.ok) return countDrop(header.cause);
      const { localSpi, spiI } = header.value;
      const handshake = `${spiI} ${formatEndpoint(datagram.remote)}`;
      const tunnel = localSpi === undefined ? tunnels.halfOpen.get(handshake) : tunnels.bySpi.get(localSpi);
      if (tunnel) untraced(() => tunnel.feed({ kind: "datagram", datagram }));
      else if (localSpi === undefined) untraced(() => this.door.knock(datagram, spiI, handshake));
      else if (
        !relay.toOwner(
          parseInt(localSpi.slice(0, 2), 16),
          datagram.natT ? "ike" : "bare-ike",
          datagram.octets,
          espPath(datagram),
        )
      )
        countDrop("unknown-ike-spi");
    } catch (error) {
      countDrop("internal-error");
      platform.log.error({ stack: Refusal.from(error).stack }, "a datagram could not be handled");
    }
  }

  limitReached({ tunnelId, inboundSpi, hard }: LimitReached): void {
    const input = { kind: "child-volume-reached", spiIn: inboundSpi, limit: hard ? "hard" : "soft" } as const;
    this.context.tunnels.byId.get(tunnelId)?.feed(input);
  }

  peerChanged(tunnelId: string, { local, peer }: EspPath): void {
    this.context.tunnels.byId.get(tunnelId)?.feed({ kind: "esp-source", remote: peer, local });
  }

  errorIndication(tunnelId: string, localTeid: number): void {
    const tunnel = this.context.tunnels.byId.get(tunnelId);
    if (tunnel) untraced(() => this.context.s2b?.errorIndication(tunnel, localTeid));
  }

  foreignEsp(packet: Buffer, path: EspPath): void {
    if (!this.context.relay.toOwner(packet.readUInt8(0), "esp", packet, path))
      this.context.countDrop("unknown-spi");
  }

  /** ESP of a dormant SA proves nothing, so it may only say by which replica the same endpoint is reached now. */
  unknownSpi(spi: number, path: EspPath): void {
    const tunnel = this.context.tunnels.dormant.get(spi);
    if (tunnel && sameEndpoint(path.peer, tunnel.path.remote)) this.peerChanged(tunnel.id, path);
    tunnel?.resume();
  }

  /** Ends the tunnels and tells their devices, so that they attach again at once. */
  async shutDown(): Promise<void> {
    this.door.close();
    for (const tunnel of this.context.tunnels.byId.values()) tunnel.abort("gateway-stopped");
    await this.context.s2b?.drain();
  }

  /** Lets the attaches in progress finish, and leaves the tunnels to a successor. */
  async handOver(): Promise<void> {
    const { tunnels, datapath, checkpoints, s2b } = this.context;
    const unfinished = (): Tunnel[] => [...tunnels.halfOpen.values()].filter(({ closed }) => !closed);
    this.door.close();
    for (const until = Date.now() + DRAIN_MS; unfinished().length > 0 && Date.now() < until;)
      await pause(POLL_MS);
    for (const tunnel of unfinished()) tunnel.abort("gateway-stopped");

    await s2b?.drain();
    s2b?.stop();
    const held = [...tunnels.byId.values()].filter(({ closed }) => !closed);
    const counters = await datapath.tunnelCounters(held.map(({ id }) => id));
    for (const [i, tunnel] of held.entries()) tunnel.freeze(counters[i]);
    await checkpoints.stop();
  }
}
