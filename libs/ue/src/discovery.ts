import { Resolver } from "node:dns/promises";
import { fail, ok, type Result } from "@wlancore/bytes";
import { epdgFqdn, wApnFqdn, type Plmn } from "@wlancore/identity";
import { formatEndpoint, type Endpoint } from "@wlancore/ip";

export interface DiscoveryOptions {
  readonly dns: Endpoint;
  readonly home: Plmn;
  readonly visited?: Plmn;
  /** Looks for this W-APN's gateway, and not for the network's ePDG. */
  readonly wApn?: string;
  readonly emergency?: boolean;
  /** For each of two tries of a query. Default 2 s. */
  readonly timeoutMs?: number;
}

export interface Discovered {
  readonly fqdn: string;
  readonly network: "visited" | "home";
  /** IPv4 first, each family in the server's order. */
  readonly addresses: readonly [string, ...string[]];
}

/** Asks for the visited network's gateway, then for the home network's (TS 23.234 7.9, TS 24.302 7.2.1). */
export async function discoverGateway(
  options: DiscoveryOptions,
): Promise<Result<Discovered, "name-not-resolved">> {
  const { dns, wApn, emergency, timeoutMs = 2000 } = options;
  const resolver = new Resolver({ timeout: timeoutMs, tries: 2 });
  resolver.setServers([formatEndpoint(dns)]);
  const asked: string[] = [];
  for (const network of ["visited", "home"] as const) {
    const plmn = options[network];
    if (!plmn) continue;
    const fqdn = wApn === undefined ? epdgFqdn(plmn, { emergency }) : wApnFqdn(wApn, plmn);
    const answers = await Promise.allSettled([resolver.resolve4(fqdn), resolver.resolve6(fqdn)]);
    const [first, ...rest] = answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
    if (first !== undefined) return ok({ fqdn, network, addresses: [first, ...rest] });
    asked.push(fqdn);
  }
  return fail("name-not-resolved", `${formatEndpoint(dns)} gave no address for ${asked.join(" or ")}`);
}
