import { BLOCK_LENGTH, required } from "../attributes.ts";
import { Fault } from "../fault.ts";
import { reauthenticationKeys } from "../keys.ts";
import { openMessage, verifyCheckcode } from "../message.ts";
import type { Steps } from "./dialogue.ts";
import type { Exchange, Proof } from "./exchange.ts";
import type { FastAnswer, FastContext } from "./types.ts";

const MAX_COUNTER = 0xffff;

/** A context serves only its own method, and in EAP-AKA' only its own network (RFC 9048 3.3). */
export function canReauthenticate({ method, dialogue }: Exchange, context: FastContext): boolean {
  if (context.method !== method || context.counter >= MAX_COUNTER) return false;
  return method !== "aka-prime" || context.networkName === dialogue.options.networkName;
}

/** RFC 4187 5.4. A peer that has seen the counter before gets a full authentication instead (5.5). */
export function* reauthenticate(exchange: Exchange, { context, nextReauthId }: FastAnswer): Steps<Proof> {
  const { imsi, method } = context;
  const counter = context.counter + 1;
  const nonceS = exchange.dialogue.options.random(BLOCK_LENGTH);
  const message = yield* exchange.proofRound({
    subtype: "reauthentication",
    attributes: {},
    keys: context,
    encrypted: { AT_COUNTER: counter, AT_NONCE_S: nonceS, AT_NEXT_REAUTH_ID: nextReauthId },
  });

  const response = openMessage(message, context, nonceS);
  verifyCheckcode(response, exchange.checkcode);
  if (required(response, "AT_COUNTER") !== counter)
    throw new Fault("wrong-counter", `the peer's AT_COUNTER is not the ${counter} that was sent`);
  if (response.AT_COUNTER_TOO_SMALL) return yield* exchange.authenticate({ imsi, methods: [method] });
  return {
    imsi,
    keys: reauthenticationKeys(context, exchange.identity, counter, nonceS),
    response,
    nextReauthId,
  };
}
