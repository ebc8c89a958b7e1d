import type { Cause } from "@wlancore/causes";
import type { Refusal, RefusalNotify } from "@wlancore/ike";
import type { EpdgConfig } from "./config.ts";

/** How TS 24.302 8.1.2.2 names each cause to the device. Any other is a plain AUTHENTICATION_FAILED. */
const CAUSES: Partial<Record<RefusalNotify, Cause[]>> = {
  USER_UNKNOWN: ["user-unknown", "subscriber-deleted"],
  NO_APN_SUBSCRIPTION: ["apn-not-subscribed", "pgw-unknown-apn"],
  PDN_CONNECTION_REJECTION: [
    "apn-not-served",
    "malformed-apn",
    "pgw-not-authorized",
    "pgw-no-address",
    "pgw-wrong-family",
    "pgw-no-context",
    "pgw-refused",
    "pdn-deleted",
    "pdn-revoked",
  ],
  MAX_CONNECTION_REACHED: ["max-connections-reached", "too-many-pdn-connections", "emergency-tunnel-exists"],
  NON_3GPP_ACCESS_TO_EPC_NOT_ALLOWED: ["subscriber-barred", "ip-access-barred", "subscription-expired"],
  AUTHORIZATION_REJECTED: [
    "outside-access-hours",
    "wlan-session-required",
    "grant-withdrawn",
    "authorization-rejected",
    "emergency-apn-only",
    "private-network-rejected",
    "second-authentication-required",
    "aborted-by-home",
  ],
  PLMN_NOT_ALLOWED: ["visited-gateway-barred", "visited-network-barred"],
  RAT_TYPE_NOT_ALLOWED: ["wlan-access-barred"],
  ILLEGAL_ME: ["illegal-equipment"],
  IMEI_NOT_ACCEPTED: ["emergency-wlan-required"],
  UNAUTHENTICATED_EMERGENCY_NOT_SUPPORTED: ["unauthenticated-emergency-not-supported"],
  INTERNAL_ADDRESS_FAILURE: ["address-pool-exhausted", "address-family-unavailable", "static-address-in-use"],
  NETWORK_FAILURE: [
    "aaa-unavailable",
    "hss-unavailable",
    "slf-unavailable",
    "hss-refused",
    "not-registered",
    "home-server-unreachable",
    "private-network-unreachable",
    "no-pgw",
    "pgw-timeout",
    "pgw-congested",
    "pgw-restarted",
    "pgw-path-failed",
    "pgw-lost-bearer",
    "pgw-bad-answer",
    "bad-pdn-request",
    "database-unavailable",
    "unknown-hss",
    "unknown-conversation",
    "wrong-credential",
    "wrong-master-key",
    "overloaded",
    "half-open-limit",
    "internal-error",
  ],
};

const NOTIFIES = new Map(
  Object.entries(CAUSES).flatMap(([notify, causes]) =>
    causes.map((cause) => [cause, notify as RefusalNotify] as const),
  ),
);

export function refusalFor(cause: Cause, detail: string, { backoffSeconds }: EpdgConfig): Refusal {
  const notify = NOTIFIES.get(cause);
  return { cause, detail, notify, backoffMs: notify && backoffSeconds && backoffSeconds * 1000 };
}
