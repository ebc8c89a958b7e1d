import type { AttributeName } from "./attributes.ts";
import type { IdentityRequest, MobilityMode, Trust } from "./types.ts";

// The values that attributes carry, for both ends.

/** The only version of EAP-SIM. */
export const SIM_VERSION = 1;

/** The only key derivation function of EAP-AKA'. */
export const DEFAULT_KDF = 1;

/** The D bit of AT_BIDDING: the server would rather use EAP-AKA'. */
export const PREFERS_AKA_PRIME = 0x8000;

export const CLIENT_ERROR = { unableToProcess: 0, unsupportedVersion: 1, tooFewChallenges: 2, staleRands: 3 };

/** Each may only be followed by a later one (RFC 4187 9.1). */
export const IDENTITY_REQUESTS: readonly IdentityRequest[] = ["any", "fullauth", "permanent"];

export const IDENTITY_REQUEST_ATTRIBUTE = {
  any: "AT_ANY_ID_REQ",
  fullauth: "AT_FULLAUTH_ID_REQ",
  permanent: "AT_PERMANENT_ID_REQ",
} as const satisfies Record<IdentityRequest, AttributeName>;

/** The S bit of a notification code is clear (RFC 4187 6.1). */
export function impliesFailure(notification: number): boolean {
  return (notification & 0x8000) === 0;
}

/** The P bit is set: the notification comes before authentication, and has no MAC. */
export function isUnprotected(notification: number): boolean {
  return (notification & 0x4000) !== 0;
}

export function allDistinct(rands: readonly Buffer[]): boolean {
  return new Set(rands.map((rand) => rand.toString("hex"))).size === rands.length;
}

/** A code of TS 24.302 8.2 that numbers its values from 1 and reserves the rest. */
function numbered<T>(values: readonly T[]): {
  encode(value: T | undefined): number | undefined;
  decode(code: number | undefined): T | undefined;
} {
  return {
    encode: (value) => (value === undefined ? undefined : values.indexOf(value) + 1),
    decode: (code = 0) => values[code - 1],
  };
}

export const TRUST_IND = numbered<Trust>(["trusted", "untrusted"]);
export const IPMS_RES = numbered<MobilityMode>(["dsmipv6", "nbm", "mipv4"]);
