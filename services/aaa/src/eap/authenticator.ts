import type { Cause } from "@wlancore/causes";
import type { Avps } from "@wlancore/diameter";
import { decodeEap, type MobilityMode, type Trust } from "@wlancore/eap";
import type { DiameterSession, Profile } from "@wlancore/protos";
import type { Route } from "../realms.ts";

/** Responses that one authentication may ignore (RFC 3579 2.2, RFC 4072 2.4). */
const MAX_DISCARDS = 5;

/** How an authentication begins, whichever protocol brought it. */
export interface Opening {
  access: "wlan" | "tunnel";
  identity: Buffer;
  /** That of the EAP-Response/Identity. Our own gateway has none. */
  identifier?: number;
  route: Exclude<Route, { kind: "unknown" }>;
  networkName: string;
  trust?: Trust;
  /** Trusted access to the EPC takes no other method (TS 24.302 6.4.1). */
  onlyAkaPrime?: boolean;
  /** Those that the access has, if it says so. */
  mobilityModes?: MobilityMode[];
  /** Empty at home. A gateway does not know it. */
  visitedNetwork?: string;
  emergency: boolean;
  /** The device has keyed its AUTH from its EAP-TLS on Wi-Fi. */
  earlierMsk?: boolean;
  /** What to do if the HSS names another AAA server. By default the authentication is passed on to it. */
  ifElsewhere?: "tell" | "take-over";
  /** For a home server: the application, and what it should know of the access. */
  onward: { application: number; avps: Avps };
  /** Refuses by throwing, once the peer has proved who it is. */
  authorize?: (profile: Profile) => void;
}

export interface Failure {
  cause: Cause;
  detail: string;
}

export interface Success {
  kind: "accepted";
  packet: Buffer;
  /** Empty if the authentication was skipped. */
  msk: Buffer;
  method: string;
  fast: boolean;
  mobilityMode?: MobilityMode;
  /** A home server's word on the access network. */
  trusted?: boolean;
}

export type Step =
  /** With `failure` it is a failure notification: the outcome is settled, whether or not the peer answers. */
  | { kind: "send"; packet: Buffer; failure?: Failure }
  | ({ kind: "discarded" } & Failure)
  | Success
  /** @param elsewhere the AAA server that holds the subscriber */
  | ({ kind: "rejected"; packet?: Buffer; elsewhere?: string } & Failure);

export const IGNORED: Step = {
  kind: "discarded",
  cause: "unexpected-eap",
  detail: "the home server ignored the response",
};

/** One EAP authentication: by us, or by the subscriber's own server. */
export interface Authenticator {
  /** Whom the peer last claimed to be. */
  readonly imsi: string | undefined;
  readonly profile: Profile | undefined;
  /** The peer gave an unused re-authentication identity. */
  readonly heldReauthId?: boolean;
  /** Our session at the server that decides. */
  readonly home?: DiameterSession;
  start(): Promise<Step>;
  receive(packet: Buffer): Promise<Step>;
  /** It has led to no session, so whoever holds something for it is told. Never rejects. */
  abandon(cause: Cause): Promise<void>;
}

/**
 * Whether a conversation goes on after a packet that was discarded. An EAP-Request from the peer ends it
 * (RFC 3579 2.6.2, RFC 4072 2.8.4).
 */
export function mayGoOn(packet: Buffer | undefined, discards: number): boolean {
  const decoded = packet && decodeEap(packet);
  return discards <= MAX_DISCARDS && !(decoded?.ok && decoded.value.code === "request");
}
