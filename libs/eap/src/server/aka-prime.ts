import { hasSeparationBit } from "@wlancore/sim";
import type { Attributes } from "../attributes.ts";
import { DEFAULT_KDF } from "../codes.ts";
import { Fault } from "../fault.ts";
import { akaPrimeKeys, primeCkIk, type Keys } from "../keys.ts";
import type { Incoming } from "../message.ts";
import { AkaExchange } from "./aka.ts";
import type { Steps } from "./dialogue.ts";
import type { QuintupletAnswer } from "./types.ts";

/** RFC 9048 3: EAP-AKA with its keys bound to the access network. */
export class AkaPrimeExchange extends AkaExchange {
  override readonly method = "aka-prime";

  protected override deriveKeys({ quintuplet, primed }: QuintupletAnswer): Keys {
    if (!hasSeparationBit(quintuplet.autn))
      throw new Fault("unusable-vector", "EAP-AKA' needs a vector with the AMF separation bit set");
    const { networkName } = this.dialogue.options;
    const ckIk = primed ? quintuplet : primeCkIk(quintuplet, networkName, quintuplet.autn);
    return akaPrimeKeys(this.identity, ckIk, networkName);
  }

  protected override challengeAttributes(): Attributes {
    return { AT_KDF: [DEFAULT_KDF], AT_KDF_INPUT: Buffer.from(this.dialogue.options.networkName) };
  }

  /** With one function on offer there is nothing to negotiate, but AUTS may come with a copy of the offer. */
  protected override *challengeRound(
    attributes: Attributes,
    keys: Keys,
    encrypted: Attributes,
  ): Steps<Incoming> {
    const response = yield* super.challengeRound(attributes, keys, encrypted);
    const kdfs = response.attributes.AT_KDF;
    const isCopy =
      response.subtype === "synchronization-failure" && kdfs?.length === 1 && kdfs[0] === DEFAULT_KDF;
    if (kdfs && !isCopy)
      throw new Fault("no-kdf", "the peer's AT_KDF does not fit the one function that was offered");
    return response;
  }
}
