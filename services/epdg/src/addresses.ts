/** Where a tunnel's inner addresses come from: the APN's pools, or a PGW. */
import type { TunnelRequest } from "@wlancore/ike";
import { formatAddress, parseAddress, type Address } from "@wlancore/ip";
import { annotate, inSpan, Refusal, required } from "@wlancore/platform";
import type { AuthorizeResponse } from "@wlancore/protos";
import type { Leased } from "./address-claims.ts";
import type { Apn } from "./apns.ts";
import type { Context } from "./context.ts";
import { subnetText } from "./pool.ts";
import type { Tunnel } from "./tunnel.ts";

export interface Assignment {
  ipv4: Leased | undefined;
  ipv6: Leased | undefined;
  dns: readonly Address[];
  pcscf: readonly Address[];
}

export function assign(
  context: Context,
  tunnel: Tunnel,
  apn: Apn,
  request: TunnelRequest,
  authorization: AuthorizeResponse,
): Promise<Assignment> {
  const [name, source] =
    apn.config.breakout === "s2b" ? ["ask the PGW", fromPgw] : ["lease addresses", fromPools];
  return inSpan(name, {}, async () => {
    const assignment = await source(context, tunnel, apn, request, authorization);
    annotate({ ipv4: assignment.ipv4?.text, ipv6: assignment.ipv6?.text });
    return assignment;
  });
}

async function fromPgw(
  { s2b, addresses }: Context,
  tunnel: Tunnel,
  apn: Apn,
  request: TunnelRequest,
  authorization: AuthorizeResponse,
): Promise<Assignment> {
  await addresses.claims.holdPlace({ tunnelId: tunnel.id, imsi: tunnel.imsi });
  const { ipv4, ipv6, dns, pcscf } = await required(s2b, "S2b").open(
    tunnel,
    apn.config,
    request,
    authorization,
  );
  return {
    ipv4: ipv4 && { address: ipv4, text: formatAddress(ipv4) },
    ipv6: ipv6 && { address: ipv6, text: subnetText(ipv6) },
    dns: dns.length > 0 ? dns : apn.dns,
    pcscf: pcscf.length > 0 ? pcscf : apn.pcscf,
  };
}

async function fromPools(
  { addresses }: Context,
  { id: tunnelId, imsi }: Tunnel,
  apn: Apn,
  request: TunnelRequest,
  authorization: AuthorizeResponse,
): Promise<Assignment> {
  const lease = async (family: "ipv4" | "ipv6", fixed: string): Promise<Leased | undefined> => {
    const [pool, wanted] = [apn[family], request[family]];
    const parsed = fixed ? parseAddress(fixed.replace("/64", "")) : undefined;
    const wish = { fixed: parsed?.ok ? parsed.value : undefined, requested: wanted?.address };
    return pool && wanted && addresses.claims.acquire(pool, { tunnelId, imsi }, wish);
  };
  const first = lease("ipv4", authorization.staticIpv4);
  // With DSMIPv6 the address is only a care-of address, and one is enough (TS 24.302 7.4.1).
  const second = authorization.dsmipv6 && (await first) ? undefined : lease("ipv6", authorization.staticIpv6);
  // Both settle first, so that the release finds whatever either has leased.
  await Promise.allSettled([first, second]);
  const [ipv4, ipv6] = [await first, await second];
  if (ipv4 ?? ipv6) return { ipv4, ipv6, dns: apn.dns, pcscf: apn.pcscf };
  const pools = [request.ipv4 && apn.ipv4, request.ipv6 && apn.ipv6].flatMap((pool) => pool?.name ?? []);
  if (pools.length > 0)
    throw new Refusal("address-pool-exhausted", `every address of ${pools.join(" and ")} is in use`);
  throw new Refusal(
    "address-family-unavailable",
    `the APN ${apn.config.name} has no ${request.ipv4 ? "IPv4" : "IPv6"} pool`,
  );
}
