import type { Quintuplet, Triplet } from "@wlancore/sim";

export interface GsupOptions {
  /** By which the HLR routes its answers, so no two of its clients may share it. Printable ASCII, up to 63. */
  readonly name: string;
  /** For a request, with its time in the queue, and for the greeting and a pong. 3 s by default. */
  readonly timeoutMs?: number;
  /** 20 s by default. */
  readonly pingIntervalMs?: number;
  /** 1,024 by default. */
  readonly maxPending?: number;
}

export interface AuthInfoRequest {
  readonly imsi: string;
  /** How many vectors are wanted: 1 to 5. An HLR may ignore it, and by default gives five. */
  readonly count?: number;
  readonly resync?: { readonly rand: Buffer; readonly auts: Buffer };
  /** Asks for the AMF separation bit, which EAP-AKA' needs, by naming E-UTRAN as the access. */
  readonly separationBit?: boolean;
}

export type GsupOutput =
  /** `id` is absent where a message concerns no request. */
  | { kind: "send"; id?: string; name: string; octets: Buffer }
  /** One frame, for the ladder and the capture. Its keys and expected responses are zeroed. */
  | { kind: "received"; id?: string; name: string; octets: Buffer }
  /** The greeting is answered, and requests flow. */
  | { kind: "ready" }
  /** At least one of the lists has an entry. A SIM's subscriber has no quintuplets. */
  | { kind: "vectors"; id: string; triplets: Triplet[]; quintuplets: Quintuplet[] }
  | { kind: "failed"; id: string; cause: GsupCause; detail: string }
  /** Close the socket and connect again. All that was pending has failed. */
  | { kind: "broken"; detail: string };

export type GsupCause =
  | "bad-hlr-request"
  | "hlr-unreachable"
  | "hlr-busy"
  | "hlr-timeout"
  | "hlr-unknown-imsi"
  | "hlr-barred"
  | "hlr-refused"
  | "hlr-bad-answer";
