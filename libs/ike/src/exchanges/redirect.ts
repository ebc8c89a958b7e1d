/** RFC 5685. */
import { formatAddress } from "@wlancore/ip";
import type { Gateway } from "../api/common.ts";
import { because, type Closure } from "../session/lifecycle.ts";

export function gatewayText(gateway: Gateway): string {
  return "fqdn" in gateway ? gateway.fqdn : formatAddress(gateway.address);
}

export function redirection(gateway: Gateway): Closure {
  return { ...because("redirected", `the device is sent to ${gatewayText(gateway)}`), redirect: gateway };
}
