import type { Random } from "@wlancore/bytes";
import type { Quintuplet, Triplet } from "@wlancore/sim";
import type {
  EapCause,
  EapMethod,
  FastKeys,
  IdentityRequest,
  MobilityMode,
  Reason,
  Trust,
} from "../types.ts";

export interface EapServerOptions {
  /** The data of IDi or of the EAP-Response/Identity, byte for byte. */
  readonly identity: Buffer;
  /** That of the EAP-Response/Identity. A tunnel has none. */
  readonly identifier?: number;
  /** `always` on Wa (TS 24.234 6.1.1.3.1), `if-unresolved` in a tunnel (TS 33.234 6.1.5.1). */
  readonly askIdentity: "always" | "if-unresolved";
  /**
   * Every method that this access may use. The first is proposed first, unless the subscription forbids it;
   * the others are acceptable after a Nak.
   */
  readonly methods: readonly EapMethod[];
  /** The access network identity of EAP-AKA', such as `WLAN`: 1 to 253 octets. */
  readonly networkName: string;
  /** Offer protected result indications. */
  readonly resultIndications?: boolean;
  readonly trust?: Trust;
  /** What the network supports, best first. Turns on IPMS, and with it the offer of result indications. */
  readonly mobilityModes?: readonly MobilityMode[];
  readonly random: Random;
}

export interface FastContext extends FastKeys {
  readonly imsi: string;
}

/** Answers any question. `C` is the service's own set of causes. */
export interface Refusal<C extends string = string> extends Reason<C> {
  readonly kind: "refused";
  /** Codes such as 1026 and 1031 may only follow authentication; before it, 16384 is sent in their place. */
  readonly notification?: number;
}

/** Asked once for each identity: when the peer repeats one, the first answer stands. */
export interface ResolveQuestion {
  readonly kind: "resolve";
  readonly identity: string;
  /** What the peer was asked for. Undefined for the identity that the conversation starts from. */
  readonly requested: IdentityRequest | undefined;
}

export interface SubscriberAnswer {
  readonly kind: "subscriber";
  readonly imsi: string;
  /** Best first. With `aka-prime` before `aka`, AT_BIDDING tells the peer that we prefer it. */
  readonly methods: readonly EapMethod[];
}

export interface FastAnswer {
  readonly kind: "fast";
  readonly context: FastContext;
  /** A whole NAI, of up to 253 octets. */
  readonly nextReauthId?: string;
}

export interface UnresolvedAnswer {
  readonly kind: "unresolved";
  /** What the identity looked like. */
  readonly form: "pseudonym" | "reauth" | "other";
}

export type Resolution = SubscriberAnswer | FastAnswer | UnresolvedAnswer;

/** EAP-SIM wants two or three triplets; the others want a quintuplet, EAP-AKA' with the AMF separation bit set. */
export interface VectorQuestion {
  readonly kind: "need-vector";
  readonly imsi: string;
  readonly method: EapMethod;
  readonly resync?: { readonly rand: Buffer; readonly auts: Buffer };
}

export interface NextIdentities {
  /** A username without realm, of up to 253 octets. */
  readonly nextPseudonym?: string;
  /** A whole NAI, of up to 253 octets. */
  readonly nextReauthId?: string;
}

export interface QuintupletAnswer extends NextIdentities {
  readonly kind: "quintuplet";
  readonly quintuplet: Quintuplet;
  /** `ck` and `ik` are already CK' and IK', as in a vector from SWx. */
  readonly primed?: boolean;
}

export interface TripletsAnswer extends NextIdentities {
  readonly kind: "triplets";
  readonly triplets: readonly Triplet[];
}

/** The peer has proved who it is. Answer `authorized` or `refused`. */
export interface AuthorizeQuestion {
  readonly kind: "authorize";
  readonly imsi: string;
  readonly method: EapMethod;
  readonly fast: boolean;
}

export type Question = ResolveQuestion | VectorQuestion | AuthorizeQuestion;

export type Answer<C extends string = string> =
  Resolution | QuintupletAnswer | TripletsAnswer | { readonly kind: "authorized" } | Refusal<C>;

export type ServerInput<C extends string = string> =
  { readonly kind: "eap"; readonly packet: Buffer } | Answer<C>;

export interface Accepted {
  readonly kind: "accepted";
  /** EAP-Success */
  readonly packet: Buffer;
  readonly imsi: string;
  readonly method: EapMethod;
  readonly fast: boolean;
  readonly msk: Buffer;
  readonly emsk: Buffer;
  /** To be stored, if a next re-authentication identity was handed out. */
  readonly next: { readonly reauthId: string; readonly context: FastContext } | undefined;
  /** What AT_IPMS_RES said. Undefined when the peer indicated nothing, which means NBM. */
  readonly mobilityMode: MobilityMode | undefined;
}

export type ServerOutput<C extends string = string> =
  | Question
  /** With `failure` it is a failure notification: the outcome is settled, whether or not the peer answers. */
  | { readonly kind: "send"; readonly packet: Buffer; readonly failure?: Reason<EapCause | C> }
  /** The packet changed nothing, and the conversation goes on. */
  | ({ readonly kind: "discarded" } & Reason)
  | Accepted
  /** The packet is EAP-Failure. */
  | ({ readonly kind: "rejected"; readonly packet: Buffer } & Reason<EapCause | C>);
