import { required } from "../attributes.ts";
import { IDENTITY_REQUEST_ATTRIBUTE } from "../codes.ts";
import { Fault } from "../fault.ts";
import type { IdentityRequest } from "../types.ts";
import { Refused, type Steps } from "./dialogue.ts";
import type { Exchange } from "./exchange.ts";
import { canReauthenticate } from "./reauthentication.ts";
import type { FastAnswer, Refusal, Resolution, SubscriberAnswer, UnresolvedAnswer } from "./types.ts";

/** Asks the peer for identities until one resolves, in at most three rounds (RFC 4187 4.1.7). */
export function* identify(
  exchange: Exchange,
  first: Resolution | Refusal,
): Steps<SubscriberAnswer | FastAnswer> {
  let requested: IdentityRequest | undefined;
  let answer = usable(exchange, first, requested);
  // Nothing protects an EAP-Response/Identity, so on Wa even a refusal waits for the identity to be repeated.
  if (exchange.dialogue.options.askIdentity === "always" && answer.kind !== "unresolved") {
    requested = "any";
    answer = yield* requestIdentity(exchange, requested);
  }
  while (answer.kind === "unresolved") {
    requested = escalate(requested, answer);
    answer = yield* requestIdentity(exchange, requested);
  }
  if (answer.kind === "refused") throw new Refused(answer);
  return answer;
}

function* requestIdentity(exchange: Exchange, requested: IdentityRequest): Steps<Resolution | Refusal> {
  const response = yield* exchange.identityRound({ [IDENTITY_REQUEST_ATTRIBUTE[requested]]: true });
  exchange.identity = required(response, "AT_IDENTITY");
  return usable(exchange, yield* exchange.dialogue.resolve(exchange.identity, requested), requested);
}

/** A context that cannot be used here, or not any more, counts as an unknown re-authentication identity. */
function usable(
  exchange: Exchange,
  answer: Resolution | Refusal,
  requested: IdentityRequest | undefined,
): Resolution | Refusal {
  if (answer.kind !== "fast") return answer;
  const fastAllowed = requested === undefined || requested === "any";
  return fastAllowed && canReauthenticate(exchange, answer.context)
    ? answer
    : { kind: "unresolved", form: "reauth" };
}

function escalate(last: IdentityRequest | undefined, { form }: UnresolvedAnswer): IdentityRequest {
  if (last === "permanent")
    throw new Fault(
      "unresolved-identity",
      "the peer was asked for its permanent identity, and gave none that we can read",
    );
  if (last === "fullauth" || form === "pseudonym") return "permanent";
  return last === "any" || form === "reauth" ? "fullauth" : "any";
}
