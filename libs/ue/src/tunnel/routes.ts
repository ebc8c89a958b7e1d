import { contains, nthSubnet, type Address, type Prefix } from "@wlancore/ip";

/** The prefixes that cover `route` but for one address. Routed into its own tunnel, ESP would go in circles. */
export function routeAround(route: Prefix, address: Address): Prefix[] {
  if (!contains(route, address)) return [route];
  if (route.length === address.length * 8) return [];
  return [0, 1].flatMap((half) => routeAround(nthSubnet(route, route.length + 1, half), address));
}
