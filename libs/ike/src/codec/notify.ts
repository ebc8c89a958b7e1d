import { EMPTY } from "@wlancore/bytes";
import type { Payload } from "./payloads.ts";

/** RFC 7296 3.10.1 and its extensions. 8192 to 16383 and 40960 upwards are from TS 24.302 8.1.2. */
export const NOTIFY = {
  UNSUPPORTED_CRITICAL_PAYLOAD: 1,
  INVALID_IKE_SPI: 4,
  INVALID_MAJOR_VERSION: 5,
  INVALID_SYNTAX: 7,
  INVALID_MESSAGE_ID: 9,
  INVALID_SPI: 11,
  NO_PROPOSAL_CHOSEN: 14,
  INVALID_KE_PAYLOAD: 17,
  AUTHENTICATION_FAILED: 24,
  SINGLE_PAIR_REQUIRED: 34,
  NO_ADDITIONAL_SAS: 35,
  INTERNAL_ADDRESS_FAILURE: 36,
  FAILED_CP_REQUIRED: 37,
  TS_UNACCEPTABLE: 38,
  INVALID_SELECTORS: 39,
  UNACCEPTABLE_ADDRESSES: 40,
  UNEXPECTED_NAT_DETECTED: 41,
  TEMPORARY_FAILURE: 43,
  CHILD_SA_NOT_FOUND: 44,
  PDN_CONNECTION_REJECTION: 8192,
  MAX_CONNECTION_REACHED: 8193,
  NON_3GPP_ACCESS_TO_EPC_NOT_ALLOWED: 9000,
  USER_UNKNOWN: 9001,
  NO_APN_SUBSCRIPTION: 9002,
  AUTHORIZATION_REJECTED: 9003,
  ILLEGAL_ME: 9006,
  NETWORK_FAILURE: 10500,
  RAT_TYPE_NOT_ALLOWED: 11001,
  IMEI_NOT_ACCEPTED: 11005,
  PLMN_NOT_ALLOWED: 11011,
  UNAUTHENTICATED_EMERGENCY_NOT_SUPPORTED: 11055,
  INITIAL_CONTACT: 16384,
  SET_WINDOW_SIZE: 16385,
  NAT_DETECTION_SOURCE_IP: 16388,
  NAT_DETECTION_DESTINATION_IP: 16389,
  COOKIE: 16390,
  USE_TRANSPORT_MODE: 16391,
  REKEY_SA: 16393,
  ESP_TFC_PADDING_NOT_SUPPORTED: 16394,
  NON_FIRST_FRAGMENTS_ALSO: 16395,
  MOBIKE_SUPPORTED: 16396,
  ADDITIONAL_IP4_ADDRESS: 16397,
  ADDITIONAL_IP6_ADDRESS: 16398,
  NO_ADDITIONAL_ADDRESSES: 16399,
  UPDATE_SA_ADDRESSES: 16400,
  COOKIE2: 16401,
  NO_NATS_ALLOWED: 16402,
  AUTH_LIFETIME: 16403,
  MULTIPLE_AUTH_SUPPORTED: 16404,
  ANOTHER_AUTH_FOLLOWS: 16405,
  REDIRECT_SUPPORTED: 16406,
  REDIRECT: 16407,
  REDIRECTED_FROM: 16408,
  EAP_ONLY_AUTHENTICATION: 16417,
  CHILDLESS_IKEV2_SUPPORTED: 16418,
  IKEV2_MESSAGE_ID_SYNC_SUPPORTED: 16420,
  IKEV2_FRAGMENTATION_SUPPORTED: 16430,
  SIGNATURE_HASH_ALGORITHMS: 16431,
  BACKOFF_TIMER: 41041,
  DEVICE_IDENTITY: 41101,
} as const;

export type NotifyName = keyof typeof NOTIFY;

/** RFC 7296 3.10. */
export interface Notify {
  readonly kind: "N";
  readonly type: number;
  readonly protocol: number;
  readonly spi: Buffer;
  readonly data: Buffer;
}

const FIRST_STATUS_TYPE = 16384;
const NAMES = new Map<number, string>(Object.entries(NOTIFY).map(([name, type]) => [type, name]));

export function notify(name: NotifyName, data: Buffer = EMPTY): Notify {
  return { kind: "N", type: NOTIFY[name], protocol: 0, spi: EMPTY, data };
}

export function notifyName(type: number): string {
  return NAMES.get(type) ?? `NOTIFY_${type}`;
}

export function findNotifies(payloads: readonly Payload[], name: NotifyName): Notify[] {
  return payloads.filter(
    (payload): payload is Notify => payload.kind === "N" && payload.type === NOTIFY[name],
  );
}

export function findNotify(payloads: readonly Payload[], name: NotifyName): Notify | undefined {
  const type = NOTIFY[name];
  return payloads.find((payload): payload is Notify => payload.kind === "N" && payload.type === type);
}

export function hasNotify(payloads: readonly Payload[], name: NotifyName): boolean {
  return findNotify(payloads, name) !== undefined;
}

export function errorNotifies(payloads: readonly Payload[]): Notify[] {
  return payloads.filter(
    (payload): payload is Notify => payload.kind === "N" && payload.type < FIRST_STATUS_TYPE,
  );
}
