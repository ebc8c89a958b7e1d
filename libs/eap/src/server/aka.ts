import { secretsEqual } from "@wlancore/bytes";
import type { Quintuplet } from "@wlancore/sim";
import { BLOCK_LENGTH, required, type Attributes } from "../attributes.ts";
import { PREFERS_AKA_PRIME, TRUST_IND } from "../codes.ts";
import { Fault } from "../fault.ts";
import { akaKeys, type Keys } from "../keys.ts";
import { openMessage, verifyCheckcode, type Incoming } from "../message.ts";
import type { EapMethod } from "../types.ts";
import { PeerGaveUp, type Steps } from "./dialogue.ts";
import { Exchange, handOut, type Proof, type Subscriber } from "./exchange.ts";
import type { QuintupletAnswer, VectorQuestion } from "./types.ts";

interface Challenged {
  readonly answer: QuintupletAnswer;
  readonly keys: Keys;
  readonly response: Incoming;
}

/** RFC 4187 3. */
export class AkaExchange extends Exchange {
  readonly method: EapMethod = "aka";

  *authenticate(subscriber: Subscriber): Steps<Proof> {
    const first = yield* this.#challenge(subscriber);
    if (first.response.subtype === "challenge") return this.#verify(subscriber, first);

    const resync = {
      rand: first.answer.quintuplet.rand,
      auts: required(first.response.attributes, "AT_AUTS"),
    };
    const second = yield* this.#challenge(subscriber, resync);
    if (second.response.subtype === "challenge") return this.#verify(subscriber, second);
    throw new Fault("resync-failed", "the SIM found the SQN out of range again after a resynchronization");
  }

  protected deriveKeys({ quintuplet, primed }: QuintupletAnswer): Keys {
    if (primed)
      throw new Fault("unusable-vector", "EAP-AKA needs CK and IK, but the vector holds CK' and IK'");
    return akaKeys(this.identity, quintuplet);
  }

  /** RFC 9048 4. */
  protected challengeAttributes({ methods }: Subscriber): Attributes {
    const best = methods.find((method) => method !== "sim" && this.dialogue.options.methods.includes(method));
    return { AT_BIDDING: best === "aka-prime" ? PREFERS_AKA_PRIME : 0 };
  }

  protected *challengeRound(attributes: Attributes, keys: Keys, encrypted: Attributes): Steps<Incoming> {
    const message = { subtype: "challenge", attributes, keys, encrypted } as const;
    const response = yield* this.proofRound(message, "synchronization-failure", "authentication-reject");
    if (response.subtype === "authentication-reject")
      throw new PeerGaveUp(
        "autn-rejected",
        "the SIM refused AUTN: most likely its K or OPc differs from ours",
      );
    return response;
  }

  *#challenge(subscriber: Subscriber, resync?: VectorQuestion["resync"]): Steps<Challenged> {
    const question = { kind: "need-vector", imsi: subscriber.imsi, method: this.method } as const;
    const answer = yield* this.dialogue.ask({ ...question, ...(resync && { resync }) }, "quintuplet");
    checkQuintuplet(answer.quintuplet);
    const keys = this.deriveKeys(answer);
    const attributes = {
      AT_RAND: [answer.quintuplet.rand],
      AT_AUTN: answer.quintuplet.autn,
      ...this.challengeAttributes(subscriber),
      AT_TRUST_IND: TRUST_IND.encode(this.dialogue.options.trust),
    };
    return { answer, keys, response: yield* this.challengeRound(attributes, keys, handOut(answer)) };
  }

  #verify({ imsi }: Subscriber, { answer, keys, response }: Challenged): Proof {
    const attributes = openMessage(response, keys);
    verifyCheckcode(attributes, this.checkcode);
    const res = required(attributes, "AT_RES");
    const { xres } = answer.quintuplet;
    if (!secretsEqual(res, xres))
      throw new Fault(
        "wrong-res",
        `AT_MAC is right but RES is not; it has ${res.length} octets, and XRES ${xres.length}`,
      );
    return { imsi, keys, response: attributes, nextReauthId: answer.nextReauthId };
  }
}

function checkQuintuplet({ rand, autn, ck, ik, xres }: Quintuplet): void {
  if (
    [rand, autn, ck, ik].some(({ length }) => length !== BLOCK_LENGTH) ||
    xres.length < 4 ||
    xres.length > 16
  )
    throw new Fault(
      "unusable-vector",
      "EAP needs RAND, AUTN, CK and IK of 16 octets, and an XRES of 4 to 16",
    );
}
