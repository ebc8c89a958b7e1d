import type { Endpoint } from "@wlancore/ip";

export type CapturedProtocol = "ike" | "ike-natt" | "radius" | "diameter" | "gtp";

export interface CapturedPacket {
  /** Since 1970. A fraction is kept, down to microseconds. */
  readonly atMs: number;
  readonly protocol: CapturedProtocol;
  readonly from: Endpoint;
  readonly to: Endpoint;
  /** One message. For `ike-natt` it starts at the IKE header, without the non-ESP marker. */
  readonly octets: Buffer;
}

/** An IP packet, as it stands in the file. */
export interface Frame {
  readonly atMs: number;
  readonly octets: Buffer;
}
