import { Malformed } from "@wlancore/bytes";
import { required, type Attributes } from "../attributes.ts";
import {
  CLIENT_ERROR,
  IDENTITY_REQUESTS,
  IDENTITY_REQUEST_ATTRIBUTE,
  IPMS_RES,
  TRUST_IND,
  impliesFailure,
  isUnprotected,
} from "../codes.ts";
import { Fault } from "../fault.ts";
import { reauthenticationKeys, type Keys } from "../keys.ts";
import {
  checkcodeOf,
  openMessage,
  verifyCheckcode,
  type Incoming,
  type Outgoing,
  type ProtectionKeys,
} from "../message.ts";
import { isFast, notification } from "../notification.ts";
import {
  NOTIFICATION,
  type EapCause,
  type EapMethod,
  type IdentityRequest,
  type MobilityMode,
} from "../types.ts";
import type { Identities } from "./identities.ts";
import type { EapPeerOptions, PeerAccepted } from "./types.ts";

/** A fault with its own way of telling the server. Any other is told with client error 0. */
export class Objection extends Fault {
  constructor(
    cause: EapCause,
    detail: string,
    readonly response: Outgoing,
  ) {
    super(cause, detail);
  }
}

export function clientError(code = CLIENT_ERROR.unableToProcess): Outgoing {
  return { subtype: "client-error", attributes: { AT_CLIENT_ERROR_CODE: code } };
}

/** The server has proved itself. */
interface Proof {
  readonly keys: Keys;
  /** The attributes of its challenge or re-authentication request. */
  readonly request: Attributes;
  readonly awaitsResult: boolean;
}

/** The peer's side of one method. A subclass adds the method's full authentication. */
export abstract class Exchange {
  abstract readonly method: EapMethod;
  /** The code of the server's one notification. */
  notification: number | undefined;
  protected resynchronized = false;
  readonly #identityMessages: Buffer[] = [];
  /** The index in IDENTITY_REQUESTS from which the server may still ask. */
  #nextIdentityRequest = 0;
  #counterRefused = false;
  #proof: Proof | undefined;
  #mobilityMode: MobilityMode | undefined;

  constructor(
    protected readonly options: EapPeerOptions,
    protected readonly identities: Identities,
  ) {}

  protected abstract onIdentity(request: Attributes): Attributes;
  protected abstract onChallenge(request: Incoming): Outgoing;

  /** Throws a `Fault` when the authentication fails. */
  respond(request: Incoming, encode: (response: Outgoing) => Buffer): Buffer {
    const { subtype } = request;
    if (this.notification !== undefined || (this.#proof && subtype !== "notification"))
      throw new Fault("unexpected-eap", `the server's ${subtype} comes too late in the exchange`);
    if (subtype === "notification") return encode(this.#onNotification(request));
    if (subtype === "reauthentication") return encode(this.#onReauthentication(request));
    if (subtype === "challenge") return encode(this.onChallenge(request));
    const response = encode({ subtype, attributes: this.onIdentity(request.attributes) });
    this.#identityMessages.push(request.octets, response);
    return response;
  }

  /** Takes an EAP-Success, or gives undefined if it is too early for one (RFC 4187 6.3.4). */
  succeed(): PeerAccepted | undefined {
    if (!this.#proof || (this.#proof.awaitsResult && this.notification !== NOTIFICATION.success))
      return undefined;
    const { keys, request } = this.#proof;
    this.identities.remember(keys, request);
    return {
      kind: "accepted",
      msk: keys.msk,
      emsk: keys.emsk,
      method: this.method,
      fast: isFast(keys),
      resynchronized: this.resynchronized,
      trust: TRUST_IND.decode(request.AT_TRUST_IND),
      mobilityMode: this.#mobilityMode,
      notification: this.notification,
    };
  }

  /** Each round must ask for more than the one before, and a round that asks for nothing is the last. */
  protected identityRequestIn(request: Attributes): IdentityRequest | undefined {
    const [asked, ...others] = IDENTITY_REQUESTS.filter((kind) => request[IDENTITY_REQUEST_ATTRIBUTE[kind]]);
    if (others.length > 0) throw new Malformed("the server asks for two kinds of identity at once");
    const index = IDENTITY_REQUESTS.indexOf(asked ?? "permanent");
    if (index < this.#nextIdentityRequest)
      throw new Fault("unexpected-eap", "the server's identity requests are out of order");
    this.#nextIdentityRequest = index + 1;
    return asked;
  }

  /** Checks AT_MAC and AT_CHECKCODE, and gives all the request's attributes. */
  protected open(request: Incoming, keys: ProtectionKeys, macExtra?: Buffer): Attributes {
    const attributes = openMessage(request, keys, macExtra);
    verifyCheckcode(attributes, this.#checkcode);
    return attributes;
  }

  /** Notes that the server has proved itself, and gives the attributes that every response to that carries. */
  protected trustServer(keys: Keys, request: Attributes): Attributes {
    const awaitsResult = request.AT_RESULT_IND === true && this.options.resultIndications !== false;
    this.#proof = { keys, request, awaitsResult };
    return { AT_CHECKCODE: this.#checkcode, AT_RESULT_IND: awaitsResult || undefined };
  }

  get #checkcode(): Buffer | undefined {
    return checkcodeOf(this.method, this.#identityMessages);
  }

  /** RFC 4187 5.4 and 5.5. */
  #onReauthentication(message: Incoming): Outgoing {
    const { octets: identity, fastKeys } = this.identities.given;
    if (fastKeys?.method !== this.method || this.#counterRefused)
      throw new Fault("unexpected-eap", "the server began a fast re-authentication that we did not ask for");
    const request = this.open(message, fastKeys);
    const counter = required(request, "AT_COUNTER");
    const nonceS = required(request, "AT_NONCE_S");
    this.#counterRefused = counter <= fastKeys.counter;
    return {
      subtype: "reauthentication",
      attributes: this.#counterRefused
        ? { AT_CHECKCODE: this.#checkcode }
        : this.trustServer(reauthenticationKeys(fastKeys, identity, counter, nonceS), request),
      keys: fastKeys,
      encrypted: { AT_COUNTER: counter, AT_COUNTER_TOO_SMALL: this.#counterRefused || undefined },
      macExtra: nonceS,
    };
  }

  /** RFC 4187 6.1. */
  #onNotification(message: Incoming): Outgoing {
    const code = required(message.attributes, "AT_NOTIFICATION");
    if (isUnprotected(code) && !impliesFailure(code))
      throw new Malformed("a notification without a MAC claims success");
    const response = notification({}, isUnprotected(code) ? undefined : this.#verifyNotification(message));
    this.notification = code;
    if (impliesFailure(code)) throw new Objection("eap-failure", describeFailure(code), response);
    return response;
  }

  #verifyNotification(message: Incoming): Keys {
    if (!this.#proof)
      throw new Fault("unexpected-eap", "the server's notification belongs after authentication");
    const { keys } = this.#proof;
    const request = openMessage(message, keys);
    if (isFast(keys) && required(request, "AT_COUNTER") !== keys.counter)
      throw new Fault("wrong-counter", "the notification's AT_COUNTER is that of another re-authentication");
    this.#mobilityMode = IPMS_RES.decode(request.AT_IPMS_RES);
    return keys;
  }
}

const FAILURES = new Map<number, string>([
  [NOTIFICATION.failureAfterAuthentication, "general failure after authentication"],
  [NOTIFICATION.temporarilyDenied, "access is denied for now"],
  [NOTIFICATION.notSubscribed, "the service is not subscribed"],
  [NOTIFICATION.failure, "general failure"],
]);

function describeFailure(code: number): string {
  return `the server refused with notification ${code}: ${FAILURES.get(code) ?? "a code that we do not know"}`;
}
