import { fail, ok, type Result } from "@wlancore/bytes";
import { addressOf, familyOf, formatAddress, parseAddress, type Address } from "./address.ts";

/** One end of a UDP flow. The address is text, as sockets give and take it. */
export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

/** Takes `192.0.2.1:500` and `[2001:db8::1]:500` and, given a default port, a bare address. */
export function parseEndpoint(text: string, defaultPort?: number): Result<Endpoint, "bad-endpoint"> {
  const match = /^(?:\[(.*:.*)\]|([^:]*))(?::(\d{1,5}))?$/.exec(text);
  const address = parseAddress(match?.[1] ?? match?.[2] ?? text);
  const port = match?.[3] === undefined ? defaultPort : Number(match[3]);
  if (!address.ok || port === undefined || port > 0xffff) {
    return fail("bad-endpoint", `"${text}" is not an endpoint such as 192.0.2.1:500 or [2001:db8::1]:500`);
  }
  return ok({ address: formatAddress(address.value), port });
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

export function sameEndpoint(a: Endpoint, b: Endpoint): boolean {
  return a.port === b.port && a.address === b.address;
}

const V4_MAPPED = addressOf("::ffff:0:0").subarray(0, 12);

/** The address as it is on the wire: without a socket's zone, and IPv4 if the socket mapped it. */
export function endpointAddress(endpoint: Endpoint): Address {
  const address = addressOf(endpoint.address.replace(/%.*/, ""));
  return familyOf(address) === 6 && address.subarray(0, 12).equals(V4_MAPPED)
    ? address.subarray(12)
    : address;
}
