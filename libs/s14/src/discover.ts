import { randomInt } from "node:crypto";
import { Resolver } from "node:dns/promises";
import { on, once } from "node:events";
import { fail, ok, type Result } from "@wlancore/bytes";
import { publicFqdn } from "@wlancore/gba";
import type { Plmn } from "@wlancore/identity";
import { formatEndpoint, type Endpoint } from "@wlancore/ip";
import { decodeAck, encodeInform } from "./dhcp.ts";
import { codeOf } from "./http.ts";
import { udpSocketFor } from "./push.ts";

export interface DiscoveryOptions {
  readonly plmn: Plmn;
  readonly provisioned?: string;
  /** A DHCPv4 server. Most answer to port 68, which is the default and needs a privilege. */
  readonly dhcp?: Endpoint & { readonly localPort?: number };
  readonly dns?: Endpoint;
  /** For each of the two tries at each server. */
  readonly timeoutMs?: number;
}

export interface Discovered {
  readonly source: "provisioned" | "dhcp" | "dns";
  /** The preferred first. */
  readonly addresses: readonly string[];
}

const TRIES = 2;
const TRY_MS = 2000;
const DHCP_CLIENT_PORT = 68;

/** Tries each source that it is given, in the order of TS 24.302 6.8.2.2.1. It asks no other server. */
export async function discoverAndsf(
  options: DiscoveryOptions,
): Promise<Result<Discovered, "andsf-not-found">> {
  const { plmn, provisioned, dhcp, dns, timeoutMs = TRY_MS } = options;
  if (provisioned) return ok({ source: "provisioned", addresses: [provisioned] });
  const sources = [
    ["dhcp", dhcp && (() => inform(dhcp, timeoutMs))],
    ["dns", dns && (() => resolveName(publicFqdn("andsf", plmn), dns, timeoutMs))],
  ] as const;
  const reasons = ["no address is provisioned"];
  for (const [source, ask] of sources) {
    const addresses = await ask?.().catch(codeOf);
    if (Array.isArray(addresses) && addresses.length > 0) return ok({ source, addresses });
    if (addresses)
      reasons.push(`${source.toUpperCase()}: ${typeof addresses === "string" ? addresses : "no address"}`);
  }
  return fail("andsf-not-found", reasons.join("; "));
}

/** IPv4 first. It finds the BSF too, by `publicFqdn("bsf", plmn)`. Throws if neither query is answered. */
async function resolveName(name: string, server: Endpoint, timeoutMs = TRY_MS): Promise<string[]> {
  const resolver = new Resolver({ timeout: timeoutMs, tries: TRIES });
  resolver.setServers([formatEndpoint(server)]);
  const answers = await Promise.allSettled([resolver.resolve4(name), resolver.resolve6(name)]);
  const addresses = answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
  if (addresses.length === 0 && answers[0].status === "rejected") throw answers[0].reason;
  return addresses;
}

async function inform(server: NonNullable<DiscoveryOptions["dhcp"]>, timeoutMs: number): Promise<string[]> {
  const socket = udpSocketFor(server.address).on("error", () => undefined);
  let repeat;
  try {
    await once(socket.bind(server.localPort ?? DHCP_CLIENT_PORT), "listening");
    socket.connect(server.port, server.address);
    await once(socket, "connect");
    const xid = randomInt(2 ** 32);
    const request = encodeInform(xid, socket.address().address);
    socket.send(request);
    repeat = setTimeout(() => socket.send(request), timeoutMs);
    for await (const [datagram] of on(socket, "message", {
      signal: AbortSignal.timeout(TRIES * timeoutMs),
    })) {
      const addresses = decodeAck(xid, datagram as Buffer);
      if (addresses.ok) return addresses.value;
    }
    return [];
  } finally {
    clearTimeout(repeat);
    socket.close();
  }
}
