import { Malformed } from "@wlancore/bytes";
import { required, type Attributes } from "../attributes.ts";
import { PREFERS_AKA_PRIME } from "../codes.ts";
import { akaKeys, type CkIk, type Keys } from "../keys.ts";
import type { Incoming, Outgoing } from "../message.ts";
import { indicateMobility } from "../mobility.ts";
import type { EapCause, EapMethod } from "../types.ts";
import { Exchange, Objection } from "./exchange.ts";

export function authenticationReject(cause: EapCause, detail: string): Objection {
  return new Objection(cause, detail, { subtype: "authentication-reject", attributes: {} });
}

/** RFC 4187 3. */
export class AkaExchange extends Exchange {
  readonly method: EapMethod = "aka";

  protected onIdentity(request: Attributes): Attributes {
    const asked = this.identityRequestIn(request);
    if (!asked) throw new Malformed("the server's identity request asks for no identity");
    return { AT_IDENTITY: this.identities.give(this.method, asked).octets };
  }

  protected onChallenge(message: Incoming): Outgoing {
    return this.runAka(message, (ckIk) => akaKeys(this.identities.given.octets, ckIk));
  }

  protected runAka(message: Incoming, deriveKeys: (ckIk: CkIk) => Keys): Outgoing {
    const [rand, ...others] = required(message.attributes, "AT_RAND");
    if (!rand || others.length > 0) throw new Malformed("AT_RAND must hold one RAND");
    const answer = this.options.card.authenticate(rand, required(message.attributes, "AT_AUTN"));
    if (answer.kind === "rejected")
      throw authenticationReject("autn-rejected", `the SIM refused AUTN: ${answer.detail}`);
    if (answer.kind === "sync-failure") {
      this.resynchronized = true;
      // EAP-AKA' repeats the server's AT_KDF here (RFC 9048 3.2).
      const attributes = { AT_AUTS: answer.auts, AT_KDF: message.attributes.AT_KDF };
      return { subtype: "synchronization-failure", attributes };
    }

    const keys = deriveKeys(answer);
    const request = this.open(message, keys);
    this.#checkBidding(request);
    const shared = this.trustServer(keys, request);
    const indication = shared.AT_RESULT_IND && indicateMobility(this.options.mobilityModes ?? []);
    return {
      subtype: "challenge",
      attributes: { AT_RES: answer.res, ...shared, AT_IPMS_IND: indication },
      keys,
    };
  }

  /** RFC 9048 4. */
  #checkBidding({ AT_BIDDING: bidding = 0 }: Attributes): void {
    const best = this.options.methods.find((method) => method !== "sim");
    if (best === "aka-prime" && (bidding & PREFERS_AKA_PRIME) !== 0)
      throw authenticationReject("bidding-down", "both ends prefer EAP-AKA', yet EAP-AKA was negotiated");
  }
}
