/** The two sides of the engine. Both move batches, and neither makes a promise for a packet. */
import type { Endpoint, IpPacket } from "@wlancore/ip";
import type { DropCause, FaultCause } from "./api.ts";

/** The most that a port hands over at once. */
export const BATCH_SIZE = 64;

/** The kernel grants as much of this as net.core.rmem_max and wmem_max allow. */
export const SOCKET_BUFFER_SIZE = 4 * 1024 * 1024;

/** Stands for IP protocol 50 in an endpoint, since that has no ports. */
export const PLAIN_ESP_PORT = 0;

export interface Datagram {
  readonly octets: Buffer;
  readonly from: Endpoint;
}

interface Reports {
  drop(cause: DropCause, count?: number): void;
  fault(cause: FaultCause, detail: string): void;
}

/** The outer side: a socket that carries ESP. */
export interface Transport {
  readonly local: Endpoint;
  send(datagrams: readonly Buffer[], to: Endpoint): void;
  close(): Promise<void>;
}

export interface TransportHost extends Reports {
  /** The buffers are valid only during the call. */
  esp(datagrams: readonly Datagram[], local: Endpoint): void;
  ike(message: Buffer, from: Endpoint, local: Endpoint, bare: boolean): void;
}

/** The inner side: where packets leave the tunnels, and others come from. */
export interface Breakout {
  /** It may keep the packets. */
  write(packets: readonly IpPacket[]): void;
  close?(): void;
}

export interface BreakoutHost extends Reports {
  /** Packets for the tunnels. The buffers are valid only during the call, which may alter them. */
  send(packets: readonly Buffer[]): void;
  /** Hands packets to the engine's caller. */
  deliver(packets: Buffer[]): void;
}
