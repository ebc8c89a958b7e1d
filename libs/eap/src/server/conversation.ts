import { IPMS_RES, impliesFailure, isUnprotected } from "../codes.ts";
import { Fault, reasonOf } from "../fault.ts";
import { fastKeysOf } from "../keys.ts";
import { selectMobility } from "../mobility.ts";
import { isFast, notification } from "../notification.ts";
import { NOTIFICATION, type EapMethod, type Reason } from "../types.ts";
import { AkaPrimeExchange } from "./aka-prime.ts";
import { AkaExchange } from "./aka.ts";
import { Nak, PeerGaveUp, Refused, type Dialogue, type Steps } from "./dialogue.ts";
import type { Exchange, Proof } from "./exchange.ts";
import { identify } from "./identity.ts";
import { reauthenticate } from "./reauthentication.ts";
import { SimExchange } from "./sim.ts";
import type { Accepted, Refusal, Resolution, ServerOutput } from "./types.ts";

const EXCHANGES = { sim: SimExchange, aka: AkaExchange, "aka-prime": AkaPrimeExchange };

/** The whole conversation: authenticate, authorize, tell the peer. */
export function* converse(dialogue: Dialogue): Steps<ServerOutput> {
  let proof: Proof | undefined;
  try {
    const [exchange, proved] = yield* negotiate(dialogue);
    proof = proved;
    const { imsi, keys } = proof;
    yield* dialogue.ask({ kind: "authorize", imsi, method: keys.method, fast: isFast(keys) }, "authorized");
    return yield* accept(exchange, proof);
  } catch (error) {
    return yield* reject(dialogue, error, proof);
  }
}

/** Proposes each method at most once, until the peer takes one (TS 24.234 6.1.1.3.4). */
function* negotiate(dialogue: Dialogue): Steps<[Exchange, Proof]> {
  const { identity, methods } = dialogue.options;
  const first = yield* dialogue.resolve(identity);
  let untried = candidates(methods, first);
  let [method] = untried;
  if (!method) throw new Fault("method-not-allowed", `the subscription allows none of ${methods.join(", ")}`);
  for (;;) {
    const exchange: Exchange = new EXCHANGES[method](dialogue);
    try {
      return [exchange, yield* authenticate(exchange, first)];
    } catch (error) {
      if (!(error instanceof Nak)) throw error;
      const { wanted } = error;
      untried = untried.filter((other) => other !== exchange.method);
      method = untried.find((other) => wanted.includes(other));
      if (!method) throw noMethod(exchange.method, wanted, methods);
    }
  }
}

/** What the identity hints at comes first, but the subscription prevails. */
function candidates(offered: readonly EapMethod[], first: Resolution | Refusal): readonly EapMethod[] {
  if (first.kind !== "subscriber" && first.kind !== "fast") return offered;
  const [lead, allowed] =
    first.kind === "fast" ? [first.context.method, offered] : [offered[0], first.methods];
  const usable = allowed.filter((method) => offered.includes(method));
  return [...usable.filter((method) => method === lead), ...usable.filter((method) => method !== lead)];
}

function noMethod(
  proposed: EapMethod,
  wanted: readonly EapMethod[],
  offered: readonly EapMethod[],
): PeerGaveUp {
  const detail = `the peer turned down ${proposed} for ${[...new Set(wanted)].join(", ") || "no SIM-based method"}`;
  return wanted.some((method) => method !== proposed && offered.includes(method))
    ? new PeerGaveUp("method-not-allowed", `${detail}, which this subscriber may not use`)
    : new PeerGaveUp("no-eap-method", `${detail}, and this access offers only ${offered.join(", ")}`);
}

function* authenticate(exchange: Exchange, first: Resolution | Refusal): Steps<Proof> {
  const who = yield* identify(exchange, first);
  if (who.kind === "fast") return yield* reauthenticate(exchange, who);
  // Once the peer has answered in a method it discards any other (RFC 3748 2.1). It has just shown an identity
  // that resolves, so its next attempt starts from that, and is offered the subscription's method.
  if (!who.methods.includes(exchange.method)) {
    const detail = `the peer began ${exchange.method}, but its subscription allows only ${who.methods.join(", ")}`;
    throw new Fault("method-not-allowed", detail);
  }
  return yield* exchange.authenticate(who);
}

function* accept(exchange: Exchange, { imsi, keys, response, nextReauthId }: Proof): Steps<Accepted> {
  const { dialogue, method } = exchange;
  const indicate = exchange.offersResultIndication && response.AT_RESULT_IND;
  const indication = indicate && method !== "sim" ? response.AT_IPMS_IND : undefined;
  const mobilityMode = selectMobility(indication, dialogue.options.mobilityModes ?? []);
  if (indicate) {
    const attributes = { AT_NOTIFICATION: NOTIFICATION.success, AT_IPMS_RES: IPMS_RES.encode(mobilityMode) };
    yield* dialogue.notify(method, notification(attributes, keys));
  }
  const next =
    nextReauthId === undefined
      ? undefined
      : { reauthId: nextReauthId, context: { imsi, ...fastKeysOf(keys) } };
  const { msk, emsk } = keys;
  const packet = dialogue.conclude("success");
  return { kind: "accepted", packet, imsi, method, fast: isFast(keys), msk, emsk, next, mobilityMode };
}

/** A method that is under way ends with a notification round, unless the peer ended it (RFC 4187 6.3.2). */
function* reject(dialogue: Dialogue, error: unknown, proof: Proof | undefined): Steps<ServerOutput> {
  const refusal = error instanceof Refused ? error.refusal : undefined;
  const { cause, detail }: Reason<string> = refusal ?? reasonOf(error);
  if (dialogue.method && dialogue.committed && !(error instanceof PeerGaveUp)) {
    const code = failureCode(refusal?.notification, proof !== undefined);
    yield* dialogue.notify(dialogue.method, notification({ AT_NOTIFICATION: code }, proof?.keys), {
      cause,
      detail,
    });
  }
  return { kind: "rejected", packet: dialogue.conclude("failure"), cause, detail };
}

/** The service's code if it suits the phase, else the general one. */
function failureCode(wanted: number | undefined, authenticated: boolean): number {
  if (wanted !== undefined && impliesFailure(wanted) && isUnprotected(wanted) !== authenticated)
    return wanted;
  return authenticated ? NOTIFICATION.failureAfterAuthentication : NOTIFICATION.failure;
}
