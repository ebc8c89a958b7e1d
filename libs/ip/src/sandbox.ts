import { fail, ok, type Result } from "@wlancore/bytes";
import type { Address } from "./address.ts";
import { answerDns, type Resolve } from "./dns.ts";
import { fragmentAtSource } from "./fragment.ts";
import { buildEcho, readEcho } from "./icmp.ts";
import type { IpPacket } from "./packet.ts";
import { Reassembler, type ReassemblyCause } from "./reassembly.ts";
import { buildUdp, readUdp, type UdpDatagram } from "./udp.ts";

const SANDBOX_PORT = { echo: 7, dns: 53 } as const;

export interface SandboxOptions {
  readonly addresses: readonly Address[];
  /** Larger replies are fragmented. */
  readonly mtu: number;
  readonly resolve: Resolve;
}

export type SandboxCause = "sandbox-unanswered" | ReassemblyCause;

/** Takes a packet, and gives those that answer it: none while a fragment is missing. */
export type Sandbox = (packet: IpPacket, nowMs: number) => Result<Buffer[], SandboxCause>;

/** A network that answers ping, UDP echo and DNS on its addresses. */
export function createSandbox({ addresses, mtu, resolve }: SandboxOptions): Sandbox {
  const reassembler = new Reassembler();
  let replies = 0;
  return (packet, nowMs) => {
    if (!addresses.some((address) => address.equals(packet.destination))) {
      return fail("sandbox-unanswered", "the sandbox has no host at that address");
    }
    const whole = reassembler.add(packet, nowMs);
    if (!whole.ok) return whole;
    if (!whole.value) return ok([]);
    const reply = replyTo(whole.value, resolve);
    if (!reply) return fail("sandbox-unanswered", "the sandbox answers only ping, UDP echo and DNS");
    return ok(fragmentAtSource(reply, mtu, ++replies));
  };
}

function replyTo(packet: IpPacket, resolve: Resolve): Buffer | undefined {
  const back = { source: packet.destination, destination: packet.source };
  const echo = readEcho(packet);
  if (echo?.kind === "request") return buildEcho({ ...echo, ...back, kind: "reply" });
  const udp = readUdp(packet);
  const data = udp && serve(udp, resolve);
  return (
    data && buildUdp({ ...back, sourcePort: udp.destinationPort, destinationPort: udp.sourcePort, data })
  );
}

function serve({ sourcePort, destinationPort, data }: UdpDatagram, resolve: Resolve): Buffer | undefined {
  // Two echo services would answer each other for ever.
  if (sourcePort === SANDBOX_PORT.echo) return undefined;
  if (destinationPort === SANDBOX_PORT.echo) return data;
  return destinationPort === SANDBOX_PORT.dns ? answerDns(data, resolve) : undefined;
}
