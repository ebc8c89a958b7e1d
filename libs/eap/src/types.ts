export type EapMethod = "sim" | "aka" | "aka-prime";

export type EapCause =
  | "autn-rejected"
  | "bad-sim-challenge"
  | "bidding-down"
  | "client-error"
  | "eap-failure"
  | "eap-replayed"
  | "malformed-eap"
  | "method-not-allowed"
  | "no-eap-method"
  | "no-kdf"
  | "no-sim-version"
  | "resync-failed"
  | "unexpected-eap"
  | "unresolved-identity"
  | "imsi-withheld"
  | "unusable-vector"
  | "wrong-checkcode"
  | "wrong-counter"
  | "wrong-mac"
  | "wrong-network-name"
  | "wrong-res";

export interface Reason<C extends string = EapCause> {
  readonly cause: C;
  readonly detail: string;
}

/** Which of AT_ANY_ID_REQ, AT_FULLAUTH_ID_REQ and AT_PERMANENT_ID_REQ. */
export type IdentityRequest = "any" | "fullauth" | "permanent";

/** Values of AT_NOTIFICATION (RFC 4187 10.19). */
export const NOTIFICATION = {
  failureAfterAuthentication: 0,
  temporarilyDenied: 1026,
  notSubscribed: 1031,
  failure: 16384,
  success: 32768,
} as const;

/** AT_TRUST_IND (TS 24.302 6.2.3). */
export type Trust = "trusted" | "untrusted";

/** TS 24.302 6.3.3. NBM is network-based mobility. */
export type MobilityMode = "dsmipv6" | "nbm" | "mipv4";

/** What a full authentication leaves behind for fast ones. All three keys are secret. */
export interface FastKeys {
  readonly method: EapMethod;
  /** MK, or K_re in EAP-AKA'. */
  readonly masterKey: Buffer;
  readonly kEncr: Buffer;
  readonly kAut: Buffer;
  /** The last AT_COUNTER used, and so the number of fast re-authentications since the full one. */
  readonly counter: number;
  /** The access network identity that the keys of EAP-AKA' are bound to. */
  readonly networkName?: string;
}
