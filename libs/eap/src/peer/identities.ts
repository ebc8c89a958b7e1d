import type { Attributes } from "../attributes.ts";
import { Fault } from "../fault.ts";
import { fastKeysOf, type Keys } from "../keys.ts";
import { isFast } from "../notification.ts";
import type { EapMethod, FastKeys, IdentityRequest } from "../types.ts";
import type { EapPeerOptions, PeerMemory } from "./types.ts";

export interface GivenIdentity {
  readonly octets: Buffer;
  /** Present if it is a re-authentication identity. */
  readonly fastKeys?: FastKeys;
}

/** Chooses among the device's identities, and keeps its memory of them (TS 24.234 6.1.1.2.2). */
export class Identities {
  readonly #options: EapPeerOptions;
  /** Taken out of the memory when first shown, since it serves for one conversation only. */
  #fast: PeerMemory["fast"];
  #given: GivenIdentity | undefined;

  constructor(options: EapPeerOptions) {
    this.#options = options;
  }

  /** The one that the server saw last, from which the keys are derived. */
  get given(): GivenIdentity {
    return this.#given ?? this.outer();
  }

  /** For IDi or EAP-Response/Identity, before any method is chosen. */
  outer(): GivenIdentity {
    const { memory, methods, outerIdentity } = this.#options;
    if (outerIdentity !== undefined) return (this.#given = { octets: Buffer.from(outerIdentity) });
    const remembered = [(this.#fast ?? memory.fast)?.keys.method, memory.pseudonym?.method];
    return this.give(remembered.find((method) => method && methods.includes(method)) ?? methods[0], "any");
  }

  /** RFC 4187 4.1.5. */
  give(method: EapMethod, request: IdentityRequest): GivenIdentity {
    const { memory, permanentIdentity } = this.#options;
    const fast = this.#fast ?? memory.fast;
    if (request === "any" && fast?.keys.method === method) {
      this.#fast = fast;
      delete memory.fast;
      return this.#show(this.#withRealm(fast.reauthId), fast.keys);
    }
    this.#guardImsi(method, request);
    // The server cannot read our pseudonym, so the next attempt had better start without it.
    if (request === "permanent") delete memory.pseudonym;
    const { pseudonym } = memory;
    return this.#show(
      pseudonym?.method === method ? this.#withRealm(pseudonym.username) : permanentIdentity(method),
    );
  }

  /** After EAP-Success. A fast re-authentication cannot bring a pseudonym, so it leaves the old one. */
  remember(keys: Keys, { AT_NEXT_PSEUDONYM: username, AT_NEXT_REAUTH_ID: reauthId }: Attributes): void {
    const { memory } = this.#options;
    if (reauthId === undefined) delete memory.fast;
    else memory.fast = { reauthId, keys: fastKeysOf(keys) };
    if (isFast(keys)) return;
    if (username === undefined) delete memory.pseudonym;
    else memory.pseudonym = { method: keys.method, username };
  }

  /** Proposing another method than the pseudonym's would draw the IMSI out as well. */
  #guardImsi(method: EapMethod, request: IdentityRequest): void {
    const { memory, methods, revealImsi } = this.#options;
    const held = memory.pseudonym?.method;
    if (!held || !methods.includes(held) || (held === method && request !== "permanent")) return;
    if (revealImsi?.() === false)
      throw new Fault("imsi-withheld", "the server asks for the IMSI, which the device withholds");
  }

  #withRealm(identity: string): string {
    return identity.includes("@") ? identity : `${identity}@${this.#options.realm}`;
  }

  #show(nai: string, fastKeys?: FastKeys): GivenIdentity {
    this.#given = { octets: Buffer.from(this.#options.decorate?.(nai) ?? nai), fastKeys };
    return this.#given;
  }
}
