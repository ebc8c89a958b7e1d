/** A detour is a path whose local end is another replica's socket. Its caller carries the datagrams there and back. */
import type { Endpoint } from "@wlancore/ip";
import { arena } from "./arena.ts";
import type { Peer } from "./peer.ts";
import type { Transport } from "./port.ts";

/** No socket has these: "host N of this network" (RFC 1122 3.2.1.3), and the discard prefix (RFC 6666). */
const DETOUR = /^(?:0\.0\.0\.|100::)([1-9]\d{0,2})$/;

/** Stands for a replica, 1 to 255, as the local address of a path. */
export function detourAddress(replica: number, ipv6: boolean): string {
  return `${ipv6 ? "100::" : "0.0.0."}${replica}`;
}

export function detourReplica(address: string): number | undefined {
  const [, replica] = DETOUR.exec(address) ?? [];
  return replica === undefined ? undefined : Number(replica);
}

/** Whether a reply to what came in at one local address would leave by another replica from the other. */
export function leavesElsewhere(a: string, b: string): boolean {
  return a !== b && detourReplica(a) !== detourReplica(b);
}

export function openDetour(local: Endpoint, carry: (datagram: Buffer, to: Endpoint) => void): Transport {
  return {
    local,
    features: [],
    queue: (at, length, to: Peer) => carry(Buffer.from(arena.subarray(at, at + length)), to.endpoint),
    send: (datagram, to) => carry(datagram, to.endpoint),
    flush: () => undefined,
    close: () => Promise.resolve(),
  };
}
