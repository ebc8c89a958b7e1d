import { addressOf } from "@wlancore/ip";

/** Whom a limit applies to. In IPv6 one host commands a whole /64 (RFC 8019 4.2). */
export function sourceOf(address: string): string {
  return address.includes(":") ? addressOf(address.replace(/%.*/, "")).toString("hex", 0, 8) : address;
}
