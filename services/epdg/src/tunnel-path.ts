/** Between a tunnel's IKE session and its packets. */
import { isIPv6 } from "node:net";
import { childSaConfig, type ChildSaConfig } from "@wlancore/datapath";
import type { ChildSa, Path } from "@wlancore/ike";
import { endpointAddress, formatAddress } from "@wlancore/ip";
import { HARD_LIMIT_FACTOR } from "./ike-config.ts";

export interface OuterAddresses {
  deviceAddress: string;
  gatewayAddress: string;
}

export function outerAddresses({ local, remote }: Path, publicAddresses: readonly string[]): OuterAddresses {
  // Behind a wildcard or a NAT, the socket's own address is not what the device sent to.
  const gatewayAddress = publicAddresses.includes(local.address)
    ? undefined
    : publicAddresses.find((each) => isIPv6(each) === isIPv6(local.address));
  return {
    deviceAddress: formatAddress(endpointAddress(remote)),
    gatewayAddress: gatewayAddress ?? local.address,
  };
}

export function limitedChildSa(
  child: ChildSa,
  sending: boolean,
  softBytes: number | undefined,
): ChildSaConfig {
  return {
    ...childSaConfig(child, sending),
    softBytes,
    hardBytes: softBytes && Math.ceil(softBytes * HARD_LIMIT_FACTOR),
  };
}
