import type { AttributeName } from "./attributes.ts";
import type { EapMethod } from "./types.ts";

/** `identity` is EAP-AKA's Identity and EAP-SIM's Start. */
export type Subtype =
  | "identity"
  | "challenge"
  | "authentication-reject"
  | "synchronization-failure"
  | "notification"
  | "reauthentication"
  | "client-error";

export interface SubtypeDefinition {
  readonly number: number;
  readonly name: string;
  /** What may stand outside AT_ENCR_DATA in each direction. Undefined where the message does not exist. */
  readonly request?: readonly AttributeName[];
  readonly response: readonly AttributeName[];
}

const ID_REQUESTS = ["AT_ANY_ID_REQ", "AT_FULLAUTH_ID_REQ", "AT_PERMANENT_ID_REQ"] as const;
const PROTECTION = ["AT_IV", "AT_ENCR_DATA", "AT_MAC"] as const;
const PROOF = [...PROTECTION, "AT_RESULT_IND"] as const;
const AKA_PROOF = [...PROOF, "AT_CHECKCODE"] as const;

/** TS 24.302 does not say that its attributes are encrypted. We send them in the clear and take them either way. */
export const ENCRYPTED: readonly AttributeName[] = [
  "AT_PADDING",
  "AT_COUNTER",
  "AT_COUNTER_TOO_SMALL",
  "AT_NONCE_S",
  "AT_NEXT_PSEUDONYM",
  "AT_NEXT_REAUTH_ID",
  "AT_IPMS_IND",
  "AT_IPMS_RES",
  "AT_TRUST_IND",
];

type Subtypes = Readonly<Partial<Record<Subtype, SubtypeDefinition>>>;

const SHARED: Subtypes = {
  notification: {
    number: 12,
    name: "Notification",
    request: ["AT_NOTIFICATION", "AT_IPMS_RES", ...PROTECTION],
    response: PROTECTION,
  },
  "client-error": { number: 14, name: "Client-Error", response: ["AT_CLIENT_ERROR_CODE"] },
};

/** RFC 4186 10.1. */
const SIM: Subtypes = {
  ...SHARED,
  identity: {
    number: 10,
    name: "Start",
    request: ["AT_VERSION_LIST", ...ID_REQUESTS],
    response: ["AT_IDENTITY", "AT_NONCE_MT", "AT_SELECTED_VERSION"],
  },
  challenge: { number: 11, name: "Challenge", request: ["AT_RAND", ...PROOF], response: PROOF },
  reauthentication: { number: 13, name: "Re-authentication", request: PROOF, response: PROOF },
};

/** RFC 4187 10.1 and RFC 9048 3.5. */
function akaSubtypes(inRequest: readonly AttributeName[], inResponse: readonly AttributeName[]): Subtypes {
  return {
    ...SHARED,
    challenge: {
      number: 1,
      name: "Challenge",
      request: ["AT_RAND", "AT_AUTN", "AT_TRUST_IND", ...AKA_PROOF, ...inRequest],
      response: ["AT_RES", "AT_IPMS_IND", ...AKA_PROOF, ...inResponse],
    },
    "authentication-reject": { number: 2, name: "Authentication-Reject", response: [] },
    "synchronization-failure": {
      number: 4,
      name: "Synchronization-Failure",
      response: ["AT_AUTS", ...inResponse],
    },
    identity: { number: 5, name: "Identity", request: ID_REQUESTS, response: ["AT_IDENTITY"] },
    reauthentication: { number: 13, name: "Reauthentication", request: AKA_PROOF, response: AKA_PROOF },
  };
}

export const SUBTYPES: Readonly<Record<EapMethod, Subtypes>> = {
  sim: SIM,
  aka: akaSubtypes(["AT_BIDDING"], []),
  "aka-prime": akaSubtypes(["AT_KDF", "AT_KDF_INPUT"], ["AT_KDF"]),
};

export function findSubtype(method: EapMethod, number: number): [Subtype, SubtypeDefinition] | undefined {
  const entries = Object.entries(SUBTYPES[method]) as [Subtype, SubtypeDefinition][];
  return entries.find(([, definition]) => definition.number === number);
}
