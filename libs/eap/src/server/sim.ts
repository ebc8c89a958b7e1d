import { Malformed, concat } from "@wlancore/bytes";
import type { Triplet } from "@wlancore/sim";
import { BLOCK_LENGTH, required, type Attributes } from "../attributes.ts";
import { SIM_VERSION, allDistinct } from "../codes.ts";
import { Fault } from "../fault.ts";
import { simKeys } from "../keys.ts";
import { openMessage } from "../message.ts";
import type { Steps } from "./dialogue.ts";
import { Exchange, handOut, type Proof, type Subscriber } from "./exchange.ts";

const VERSIONS = [SIM_VERSION];

/** RFC 4186 3. */
export class SimExchange extends Exchange {
  readonly method = "sim";
  /** The latest Start round. */
  #start: { readonly request: Attributes; readonly response: Attributes } | undefined;

  override *identityRound(request: Attributes): Steps<Attributes> {
    const response = yield* super.identityRound({ AT_VERSION_LIST: VERSIONS, ...request });
    this.#start = { request, response };
    return response;
  }

  *authenticate({ imsi }: Subscriber): Steps<Proof> {
    const nonceMt = yield* this.#nonceMt();
    const question = { kind: "need-vector", imsi, method: this.method } as const;
    const answer = yield* this.dialogue.ask(question, "triplets");
    const { triplets } = answer;
    checkTriplets(triplets);

    const kcs = triplets.map(({ kc }) => kc);
    const keys = simKeys(this.identity, kcs, { nonceMt, versions: VERSIONS, selected: SIM_VERSION });
    const response = yield* this.proofRound({
      subtype: "challenge",
      attributes: { AT_RAND: triplets.map(({ rand }) => rand) },
      keys,
      encrypted: handOut(answer),
      macExtra: nonceMt,
    });
    const sres = concat(...triplets.map((triplet) => triplet.sres));
    return { imsi, keys, response: openMessage(response, keys, sres), nextReauthId: answer.nextReauthId };
  }

  /** A peer that hoped for a fast re-authentication sent none, and gets a Start that asks for no identity. */
  *#nonceMt(): Steps<Buffer> {
    const last = this.#start;
    const settled = last && (last.response.AT_NONCE_MT !== undefined || !last.request.AT_ANY_ID_REQ);
    const start = settled ? last.response : yield* this.identityRound({});
    if (!settled && start.AT_IDENTITY)
      throw new Malformed("the peer sent an AT_IDENTITY that was not asked for");
    if (required(start, "AT_SELECTED_VERSION") !== SIM_VERSION)
      throw new Fault("no-sim-version", "the peer selected a version of EAP-SIM that was not offered");
    return required(start, "AT_NONCE_MT");
  }
}

function checkTriplets(triplets: readonly Triplet[]): void {
  if (triplets.length < 2 || triplets.length > 3 || !allDistinct(triplets.map(({ rand }) => rand)))
    throw new Fault("unusable-vector", "EAP-SIM needs two or three triplets, each with its own RAND");
  if (
    triplets.some(
      ({ rand, sres, kc }) => rand.length !== BLOCK_LENGTH || sres.length !== 4 || kc.length !== 8,
    )
  )
    throw new Fault("unusable-vector", "a triplet needs a RAND of 16 octets, an SRES of 4 and a Kc of 8");
}
