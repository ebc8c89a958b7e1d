import { randomInt } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { fail, ok, type Result } from "@wlancore/bytes";
import type { TunnelConfiguration } from "@wlancore/ike";
import {
  buildEcho,
  buildUdp,
  familyOf,
  formatEndpoint,
  fragmentAtSource,
  parseAddress,
  readEcho,
  readPacket,
  readTooBig,
  readUdp,
  Reassembler,
  type Endpoint,
  type IpPacket,
  type PacketHeader,
} from "@wlancore/ip";
import type { Driver } from "./driver.ts";

export type ProbeCause = "bad-address" | "no-reply" | "packet-too-big" | "tunnel-closed" | "tunnel-has-tun";

export interface PingOptions {
  /** Default 3. Each waits for the one before it. */
  readonly count?: number;
  /** Octets of payload. Default 56. */
  readonly size?: number;
  readonly intervalMs?: number;
  /** For each echo. Default 2 s. */
  readonly timeoutMs?: number;
  readonly dontFragment?: boolean;
}

export interface PingReport {
  readonly sent: number;
  readonly received: number;
  readonly roundTripsMs: readonly number[];
}

const TIMEOUT_MS = 2000;
/** What fits in an IPv4 packet, behind a UDP or ICMP header. */
const MAX_PAYLOAD = 65_507;
const FIRST_EPHEMERAL_PORT = 49_152;

/** As much of an IP stack as it takes to ping, to be pinged, and to ask over UDP. */
export class Probes {
  private readonly reassembler = new Reassembler();
  private readonly waiting = new Set<(packet: IpPacket) => void>();
  /** Numbers packets, pings and ports alike. */
  private serial = randomInt(0x10000);

  constructor(
    private readonly driver: Driver,
    private readonly configuration: TunnelConfiguration,
  ) {
    driver.onPackets = (packets) => {
      for (const octets of packets) this.receive(octets);
    };
  }

  async ping(address: string, options: PingOptions = {}): Promise<Result<PingReport, ProbeCause>> {
    const { count = 3, size = 56, intervalMs = 0, timeoutMs = TIMEOUT_MS, dontFragment } = options;
    const ends = this.endsFor(address, size);
    if (!ends.ok) return ends;
    const header = { ...ends.value, dontFragment };
    const id = this.serial++ & 0xffff;
    const data = Buffer.alloc(size, "wlancore");
    const roundTripsMs: number[] = [];
    for (let sent = 0; sent < count; sent++) {
      if (sent > 0 && intervalMs > 0) await pause(intervalMs);
      const sequence = sent & 0xffff;
      const startMs = performance.now();
      const request = buildEcho({ ...header, kind: "request", id, sequence, data });
      const reply = await this.exchange(request, header, address, timeoutMs, (packet) => {
        const echo = readEcho(packet);
        return echo?.kind === "reply" &&
          echo.id === id &&
          echo.sequence === sequence &&
          echo.data.equals(data)
          ? echo
          : undefined;
      });
      if (reply.ok) roundTripsMs.push(performance.now() - startMs);
      else if (reply.cause !== "no-reply") return reply;
    }
    if (roundTripsMs.length === 0) return fail("no-reply", `${address} answered none of ${count} pings`);
    return ok({ sent: count, received: roundTripsMs.length, roundTripsMs });
  }

  async request(to: Endpoint, data: Buffer, timeoutMs = TIMEOUT_MS): Promise<Result<Buffer, ProbeCause>> {
    const ends = this.endsFor(to.address, data.length);
    if (!ends.ok) return ends;
    const sourcePort = FIRST_EPHEMERAL_PORT + (this.serial++ % (0x10000 - FIRST_EPHEMERAL_PORT));
    const request = buildUdp({ ...ends.value, sourcePort, destinationPort: to.port, data });
    return this.exchange(request, ends.value, formatEndpoint(to), timeoutMs, (packet) => {
      const udp = readUdp(packet);
      return udp?.destinationPort === sourcePort && udp.sourcePort === to.port ? udp.data : undefined;
    });
  }

  private endsFor(address: string, size: number): Result<PacketHeader, ProbeCause> {
    const destination = parseAddress(address);
    if (!destination.ok) return destination;
    if (size > MAX_PAYLOAD) return fail("packet-too-big", `a packet holds at most ${MAX_PAYLOAD} octets`);
    const family = familyOf(destination.value);
    const source = family === 4 ? this.configuration.ipv4 : this.configuration.ipv6?.address;
    if (!source)
      return fail("bad-address", `the tunnel has no IPv${family} address to reach ${address} from`);
    return ok({ source, destination: destination.value });
  }

  private exchange<T>(
    request: Buffer,
    { destination, dontFragment }: PacketHeader,
    name: string,
    timeoutMs: number,
    match: (packet: IpPacket) => T | undefined,
  ): Promise<Result<T, ProbeCause>> {
    const { driver } = this;
    const closed = fail("tunnel-closed", "the tunnel is closed");
    if (driver.closed) return Promise.resolve(closed);
    if (driver.carrier.hasTun)
      return Promise.resolve(fail("tunnel-has-tun", "the tunnel's packets go to its TUN device"));
    return new Promise((resolve) => {
      const finish = (result: Result<T, ProbeCause>): void => {
        clearTimeout(timer);
        stop();
        this.waiting.delete(check);
        resolve(result);
      };
      const check = (packet: IpPacket): void => {
        const reply = packet.source.equals(destination) ? match(packet) : undefined;
        const mtu = dontFragment ? readTooBig(packet) : undefined;
        if (reply !== undefined) finish(ok(reply));
        else if (mtu !== undefined)
          finish(fail("packet-too-big", `the path to ${name} has an MTU of ${mtu}`));
      };
      const timer = setTimeout(() => finish(fail("no-reply", `${name} did not answer`)), timeoutMs);
      const stop = driver.watch(({ kind }) => kind === "closed" && finish(closed));
      this.waiting.add(check);
      if (dontFragment) driver.carrier.send([request]);
      else this.send(request);
    });
  }

  private send(packet: Buffer): void {
    const { carrier } = this.driver;
    carrier.send(fragmentAtSource(packet, carrier.mtu, this.serial++));
  }

  private receive(octets: Buffer): void {
    const part = readPacket(octets);
    const whole = part.ok ? this.reassembler.add(part.value, Date.now()) : part;
    if (!whole.ok || !whole.value) return;
    const echo = readEcho(whole.value);
    if (echo?.kind === "request") {
      this.send(buildEcho({ ...echo, kind: "reply", source: echo.destination, destination: echo.source }));
    } else {
      for (const check of this.waiting) check(whole.value);
    }
  }
}
