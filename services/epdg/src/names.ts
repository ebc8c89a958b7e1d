import { isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { epdgFqdn } from "@wlancore/identity";
import { addressOf } from "@wlancore/ip";
import type { Config, EpdgConfig } from "./config.ts";

export function gatewayFqdn({ epdg, plmn }: Config): string {
  return epdg.fqdn ?? epdgFqdn(plmn);
}

export function isWildcard(address: string): boolean {
  return addressOf(address).every((octet) => octet === 0);
}

/** Where devices reach the gateway. A wildcard stands for the host's addresses, or else for loopback. */
export function publicAddresses({ addresses, listen }: EpdgConfig): string[] {
  return (
    addresses ??
    listen.flatMap((address) => {
      if (!isWildcard(address)) return [address];
      const own = Object.values(networkInterfaces())
        .flatMap((each) => each ?? [])
        .filter((each) => isIPv6(each.address) === isIPv6(address) && !each.scopeid);
      const external = own.filter(({ internal }) => !internal);
      return (external.length > 0 ? external : own).map((each) => each.address);
    })
  );
}
