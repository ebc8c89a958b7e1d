import type { NotifyName } from "../codec/notify.ts";

/** The cause that either end reports for each error notify. */
export const NOTIFY_CAUSES = {
  UNSUPPORTED_CRITICAL_PAYLOAD: "unsupported-critical-payload",
  INVALID_SYNTAX: "malformed-ike-message",
  INVALID_SPI: "unknown-child-sa",
  INVALID_KE_PAYLOAD: "no-common-dh-group",
  AUTHENTICATION_FAILED: "authentication-failed",
  SINGLE_PAIR_REQUIRED: "selectors-unacceptable",
  NO_ADDITIONAL_SAS: "child-sa-limit",
  INTERNAL_ADDRESS_FAILURE: "address-pool-exhausted",
  FAILED_CP_REQUIRED: "no-address-requested",
  TS_UNACCEPTABLE: "selectors-unacceptable",
  UNACCEPTABLE_ADDRESSES: "move-refused",
  UNEXPECTED_NAT_DETECTED: "move-refused",
  TEMPORARY_FAILURE: "exchange-collision",
  CHILD_SA_NOT_FOUND: "unknown-child-sa",
  PDN_CONNECTION_REJECTION: "pdn-connection-rejected",
  MAX_CONNECTION_REACHED: "max-connections-reached",
  NON_3GPP_ACCESS_TO_EPC_NOT_ALLOWED: "non-3gpp-access-barred",
  USER_UNKNOWN: "user-unknown",
  NO_APN_SUBSCRIPTION: "apn-not-subscribed",
  AUTHORIZATION_REJECTED: "authorization-rejected",
  ILLEGAL_ME: "illegal-equipment",
  NETWORK_FAILURE: "network-failure",
  RAT_TYPE_NOT_ALLOWED: "rat-type-not-allowed",
  IMEI_NOT_ACCEPTED: "imei-not-accepted",
  PLMN_NOT_ALLOWED: "plmn-not-allowed",
  UNAUTHENTICATED_EMERGENCY_NOT_SUPPORTED: "unauthenticated-emergency-not-supported",
} as const satisfies Partial<Record<NotifyName, string>>;

/** An exchange ended in an error notify, ours or the peer's. */
export type NotifyCause =
  | (typeof NOTIFY_CAUSES)[keyof typeof NOTIFY_CAUSES]
  // NO_PROPOSAL_CHOSEN, by the SA that it was for.
  | "no-ike-proposal"
  | "no-esp-proposal"
  /** An error notify that has no cause of its own. */
  | "refused-by-peer";

/** A datagram was ignored, and nothing changed. */
export type DropCause =
  | "malformed-ike-message"
  | "unknown-ike-spi"
  | "ike-integrity-check-failed"
  | "unexpected-message-id"
  | "unexpected-ike-message"
  | "bad-ike-fragment"
  | "invalid-ke-value";

/** Why the device does not believe the gateway. */
export type CertificateCause =
  | "no-gateway-certificate"
  | "untrusted-certificate"
  | "certificate-expired"
  | "certificate-name-mismatch"
  | "certificate-revoked"
  | "bad-ocsp-response";

/** Why the library closed a session. A session that the caller closed has the caller's cause instead. */
export type CloseCause =
  | NotifyCause
  | CertificateCause
  | "invalid-ke-value"
  /** The peer's AUTH payload does not verify: another MSK, or a signature by another key. */
  | "wrong-auth-payload"
  /** The device sent AUTH in its first IKE_AUTH request, so it means to use a key or a certificate. */
  | "eap-required"
  | "too-many-eap-rounds"
  /** EAP-Success came before any EAP response, or without the MSK that a first authentication needs. */
  | "early-eap-success"
  /** EAP alone is to prove the gateway, and its method cannot (RFC 5998 4). */
  | "unsafe-eap-method"
  /** The caller demanded a second authentication, and the device's AUTH had no ANOTHER_AUTH_FOLLOWS. */
  | "second-authentication-required"
  /** The device sent ANOTHER_AUTH_FOLLOWS where no further authentication was demanded. */
  | "second-authentication-unexpected"
  /** The device has a `secondIdi`, and the gateway sent no MULTIPLE_AUTH_SUPPORTED. */
  | "second-authentication-unsupported"
  | "no-address-assigned"
  /** The device gave up during IKE_AUTH: it trusts neither our certificate nor our EAP. */
  | "gateway-refused-by-device"
  | "handshake-timeout"
  /** A request went unanswered through all its retransmissions. */
  | "peer-unreachable"
  | "deleted-by-peer"
  | "ike-sa-expired"
  | "child-sa-expired"
  | "return-routability-failed"
  | "redirected"
  | "redirect-not-supported";

export type ChildRemovalCause =
  "rekeyed" | "deleted" | "deleted-by-peer" | "child-sa-expired" | "ike-sa-closed";

/** Why something that we asked of the peer, or were told to ask, did not happen. */
export type RequestCause = NotifyCause | "invalid-ke-value" | "mobike-not-agreed" | "too-many-requests";

/** Why a session cannot be restored. */
export type SnapshotCause = "damaged-snapshot" | "unknown-snapshot-version";

/** An error notify as it came from the peer. */
export interface ReceivedNotify {
  readonly name: string;
  readonly type: number;
}
