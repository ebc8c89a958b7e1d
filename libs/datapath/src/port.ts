/** The two sides of the engine. Both move batches, and neither makes a promise for a packet. */
import type { Endpoint, PacketView } from "@wlancore/ip";
import type { DropCause, FaultCause, Feature } from "./api.ts";
import type { Offload } from "./offload.ts";
import type { Peer } from "./peer.ts";

/** Stands for IP protocol 50 in an endpoint, since that has no ports. */
export const PLAIN_ESP_PORT = 0;

/** In place of a packet's ones' complement sum. */
export const SUM_UNKNOWN = -1;

export type Drop = (cause: DropCause, count?: number) => void;

interface Reports {
  readonly drop: Drop;
  readonly fault: (cause: FaultCause, detail: string) => void;
}

/** The outer side: a socket that carries ESP. */
export interface Transport {
  readonly local: Endpoint;
  readonly features: readonly Feature[];
  /** A datagram in the arena, which stays there until `flush`. At most MAX_JOBS wait. */
  queue(at: number, length: number, to: Peer): void;
  flush(): void;
  /** IKE or a keepalive. */
  send(datagram: Buffer, to: Peer): void;
  close(): Promise<void>;
}

/** Where the datagrams of a batch came from. Each is known by a number, its origin. */
export interface Origins {
  readonly local: Endpoint;
  /** ESP from here may overtake the IKE message that makes its SA. */
  readonly mayOvertakeIke: boolean;
  isFrom(origin: number, peer: Peer): boolean;
  senderOf(origin: number): Endpoint;
}

/** Takes ESP packets in the arena, which stay there until `flush`. All of one batch have the same origins. */
export interface EspReceiver {
  add(at: number, length: number, origins: Origins, origin: number): void;
  flush(): void;
}

export interface TransportHost extends Reports {
  readonly esp: EspReceiver;
  ike(message: Buffer, from: Endpoint, local: Endpoint, bare: boolean): void;
}

/** The inner side: where packets leave the tunnels, and others come from. */
export interface Breakout {
  readonly features?: readonly Feature[];
  /** The octets stay until `flush` and may be altered, but the view moves on. `sum` is of the whole packet. */
  write(packet: PacketView, sum: number): void;
  flush(): void;
  close?(): void;
}

export interface BreakoutHost extends Reports {
  /** A packet for the tunnels. If it is in the arena, it stays there until `flush`. */
  send(packet: PacketView, offload: Offload): void;
  flush(): void;
  /** Sends whole packets, and flushes. */
  sendAll(packets: readonly Buffer[]): void;
  /** Hands packets to the engine's caller. */
  readonly deliver: (packets: Buffer[]) => void;
}
