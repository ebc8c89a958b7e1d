import { Malformed, concat } from "@wlancore/bytes";
import { BLOCK_LENGTH, required, type Attributes } from "../attributes.ts";
import { CLIENT_ERROR, SIM_VERSION, allDistinct } from "../codes.ts";
import { Fault } from "../fault.ts";
import { simKeys, type SimStart } from "../keys.ts";
import type { Incoming, Outgoing } from "../message.ts";
import { Exchange, Objection, clientError } from "./exchange.ts";

/** RFC 4186 3. */
export class SimExchange extends Exchange {
  readonly method = "sim";
  #start: SimStart | undefined;

  /** With a re-authentication identity go neither nonce nor version (RFC 4186 9.2). */
  protected onIdentity(request: Attributes): Attributes {
    const versions = required(request, "AT_VERSION_LIST");
    if (!versions.includes(SIM_VERSION)) {
      const response = clientError(CLIENT_ERROR.unsupportedVersion);
      throw new Objection("no-sim-version", "the server does not offer version 1 of EAP-SIM", response);
    }
    const asked = this.identityRequestIn(request);
    const given = asked && this.identities.give(this.method, asked);
    if (given?.fastKeys) return { AT_IDENTITY: given.octets };
    // One nonce serves all rounds (10.4).
    const nonceMt = this.#start?.nonceMt ?? this.options.random(BLOCK_LENGTH);
    this.#start = { nonceMt, versions, selected: SIM_VERSION };
    return { AT_NONCE_MT: nonceMt, AT_SELECTED_VERSION: SIM_VERSION, AT_IDENTITY: given?.octets };
  }

  protected onChallenge(message: Incoming): Outgoing {
    if (!this.#start) throw new Fault("unexpected-eap", "the server's challenge came before a Start round");
    const rands = required(message.attributes, "AT_RAND");
    checkRands(rands);
    const results = rands.map((rand) => this.options.card.runGsmAlgorithm(rand));
    const kcs = results.map(({ kc }) => kc);
    const keys = simKeys(this.identities.given.octets, kcs, this.#start);
    const attributes = this.trustServer(keys, this.open(message, keys, this.#start.nonceMt));
    return { subtype: "challenge", attributes, keys, macExtra: concat(...results.map(({ sres }) => sres)) };
  }
}

/** RFC 4186 10.9. */
function checkRands(rands: readonly Buffer[]): void {
  if (rands.length > 3) throw new Malformed("AT_RAND holds more than three RANDs");
  if (rands.length < 2) {
    const response = clientError(CLIENT_ERROR.tooFewChallenges);
    throw new Objection("bad-sim-challenge", "the server sent fewer than two RANDs", response);
  }
  if (!allDistinct(rands)) throw new Fault("bad-sim-challenge", "the server sent the same RAND twice");
}
