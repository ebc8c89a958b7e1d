import { answersType, decodeEap, EAP_TYPE } from "../packet.ts";
import type { EapCause } from "../types.ts";
import { converse } from "./conversation.ts";
import { Dialogue, type Steps } from "./dialogue.ts";
import type { EapServerOptions, ServerInput, ServerOutput } from "./types.ts";

/**
 * One conversation with one peer. Each input gives exactly one output: a packet to send, a question for the
 * service, or the outcome. The service keeps the time, and drops a conversation that has gone quiet.
 *
 * @typeParam C the causes with which the service refuses
 */
export class EapServer<C extends string = string> {
  readonly #dialogue: Dialogue;
  readonly #steps: Steps<ServerOutput>;
  #last: ServerOutput | undefined;

  constructor(options: EapServerOptions) {
    this.#dialogue = new Dialogue(options);
    this.#steps = converse(this.#dialogue);
  }

  start(): ServerOutput<C> {
    if (this.#last) throw new Error("the EAP conversation has already started");
    return this.#record(this.#steps.next());
  }

  /** No packet makes this throw; an answer that does not fit the question does. */
  handle(input: ServerInput<C>): ServerOutput<C> {
    if (input.kind === "eap") return this.#receive(input.packet);
    const asked = this.#last?.kind;
    if (asked !== "resolve" && asked !== "need-vector" && asked !== "authorize")
      throw new Error(`"${input.kind}" answers no open question`);
    return this.#record(this.#steps.next(input));
  }

  /** RFC 3748 4.1: only a response to the outstanding request counts. */
  #receive(octets: Buffer): ServerOutput<C> {
    const decoded = decodeEap(octets);
    if (!decoded.ok) return discard(decoded.cause, decoded.detail);
    const packet = decoded.value;
    if (packet.code !== "response") return discard("unexpected-eap", `the peer sent an EAP ${packet.code}`);
    if (this.#last?.kind !== "send" || packet.identifier !== this.#dialogue.identifier)
      return discard("eap-replayed", `no request with identifier ${packet.identifier} awaits a response`);
    const { method, committed } = this.#dialogue;
    if (method && !answersType(packet, EAP_TYPE[method], committed))
      return discard("unexpected-eap", `the peer answered ${method} with EAP type ${packet.type}`);
    return this.#record(this.#steps.next({ kind: "response", packet }));
  }

  #record({ value }: IteratorResult<ServerOutput, ServerOutput>): ServerOutput<C> {
    this.#last = value;
    // A cause that is not the library's own came in through `handle`, as a C.
    return value as ServerOutput<C>;
  }
}

function discard(cause: EapCause, detail: string): ServerOutput<never> {
  return { kind: "discarded", cause, detail };
}
