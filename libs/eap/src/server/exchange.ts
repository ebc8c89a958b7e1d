import type { Attributes } from "../attributes.ts";
import type { Keys } from "../keys.ts";
import { checkcodeOf, type Incoming, type Outgoing } from "../message.ts";
import type { Subtype } from "../subtypes.ts";
import type { EapMethod } from "../types.ts";
import type { Dialogue, Steps } from "./dialogue.ts";
import type { NextIdentities, SubscriberAnswer } from "./types.ts";

export type Subscriber = Omit<SubscriberAnswer, "kind">;

/** A challenge or re-authentication round that the peer has passed. */
export interface Proof {
  readonly imsi: string;
  readonly keys: Keys;
  /** The attributes of the peer's response. */
  readonly response: Attributes;
  readonly nextReauthId: string | undefined;
}

/** One method's run within a conversation. A subclass adds the method's full authentication. */
export abstract class Exchange {
  abstract readonly method: EapMethod;
  /** The one that the peer gave last, from which the keys are derived. */
  identity: Buffer;
  readonly #identityMessages: Buffer[] = [];

  constructor(readonly dialogue: Dialogue) {
    this.identity = dialogue.options.identity;
  }

  abstract authenticate(subscriber: Subscriber): Steps<Proof>;

  /** An AKA-Identity or SIM/Start round. Gives the attributes of the response. */
  *identityRound(attributes: Attributes): Steps<Attributes> {
    const { sent, response } = yield* this.dialogue.request(this.method, { subtype: "identity", attributes });
    this.#identityMessages.push(sent, response.octets);
    return response.attributes;
  }

  get checkcode(): Buffer | undefined {
    return checkcodeOf(this.method, this.#identityMessages);
  }

  /** IPMS needs the notification round for its answer (TS 24.302 6.3.3.1.2). */
  get offersResultIndication(): boolean {
    const { resultIndications = false, mobilityModes = [] } = this.dialogue.options;
    return resultIndications || (this.method !== "sim" && mobilityModes.length > 0);
  }

  /** A challenge or re-authentication round, with the attributes that both carry. */
  *proofRound(message: Outgoing, ...also: Subtype[]): Steps<Incoming> {
    const attributes: Attributes = {
      ...message.attributes,
      AT_CHECKCODE: this.checkcode,
      AT_RESULT_IND: this.offersResultIndication || undefined,
    };
    const { response } = yield* this.dialogue.request(this.method, { ...message, attributes }, ...also);
    return response;
  }
}

export function handOut({ nextPseudonym, nextReauthId }: NextIdentities): Attributes {
  return { AT_NEXT_PSEUDONYM: nextPseudonym, AT_NEXT_REAUTH_ID: nextReauthId };
}
