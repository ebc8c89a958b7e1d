import { required } from "../attributes.ts";
import { CLIENT_ERROR } from "../codes.ts";
import { Fault } from "../fault.ts";
import { decodeMessage, encodeMessage, type Incoming, type Outgoing } from "../message.ts";
import { EAP_TYPE, encodeEap, methodOf, type TypedPacket } from "../packet.ts";
import type { Subtype } from "../subtypes.ts";
import type { EapMethod, IdentityRequest, Reason } from "../types.ts";
import type { Answer, EapServerOptions, Question, Refusal, Resolution, ServerOutput } from "./types.ts";

/** A part of the conversation, written top to bottom. It pauses at each output, until the input that follows. */
export type Steps<T> = Generator<
  ServerOutput,
  T,
  Answer | { readonly kind: "response"; readonly packet: TypedPacket }
>;

/** The service said no. */
export class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusal.detail);
  }
}

/** The peer has itself given up, so EAP-Failure follows without a notification (RFC 4187 6.3.3). */
export class PeerGaveUp extends Fault {}

/** The peer turned down the first request of a method, and named those it wants. */
export class Nak extends Error {
  constructor(readonly wanted: readonly EapMethod[]) {
    super("Nak");
  }
}

const CLIENT_ERRORS = new Map([
  [CLIENT_ERROR.unsupportedVersion, "it does not support our version of EAP-SIM"],
  [CLIENT_ERROR.tooFewChallenges, "it wants more RANDs"],
  [CLIENT_ERROR.staleRands, "it has seen these RANDs before"],
]);

/** The server's two lines: to the peer, with the EAP identifier, and to the service. */
export class Dialogue {
  /** Of the latest request. */
  identifier: number;
  /** The method of the latest request. */
  method: EapMethod | undefined;
  /** The peer has answered in that method, which can then no longer change (RFC 3748 2.1). */
  committed = false;
  #resolved: { readonly identity: Buffer; readonly answer: Resolution | Refusal } | undefined;

  constructor(readonly options: EapServerOptions) {
    this.identifier = options.identifier ?? options.random(1).readUInt8();
  }

  /** Throws `Refused` if the service refuses. */
  *ask<K extends Answer["kind"]>(question: Question, ...kinds: K[]): Steps<Extract<Answer, { kind: K }>> {
    const answer = yield question;
    if ((kinds as string[]).includes(answer.kind)) return answer as Extract<Answer, { kind: K }>;
    if (answer.kind === "refused") throw new Refused(answer);
    throw new Error(`"${answer.kind}" does not answer "${question.kind}"`);
  }

  /** Does not ask twice in a row about one identity, so the service may use up a re-authentication identity. */
  *resolve(identity: Buffer, requested?: IdentityRequest): Steps<Resolution | Refusal> {
    if (!this.#resolved?.identity.equals(identity)) {
      const question = { kind: "resolve", identity: identity.toString(), requested } as const;
      this.#resolved = {
        identity,
        answer: yield* this.ask(question, "subscriber", "fast", "unresolved", "refused"),
      };
    }
    return this.#resolved.answer;
  }

  /** One round trip. The response has the request's subtype or one of `also`; anything else is thrown. */
  *request(
    method: EapMethod,
    message: Outgoing,
    ...also: Subtype[]
  ): Steps<{ readonly sent: Buffer; readonly response: Incoming }> {
    const sent = this.#encode(method, message);
    const packet = yield* this.#send(sent);
    if (packet.type === EAP_TYPE.nak) throw new Nak([...packet.data].flatMap((type) => methodOf(type) ?? []));
    this.committed = true;

    const response = decodeMessage(method, packet);
    if (response.subtype === "client-error") throw clientError(response, message.subtype);
    if (response.subtype !== message.subtype && !also.includes(response.subtype))
      throw new Fault("unexpected-eap", `the peer answered our ${message.subtype} with ${response.subtype}`);
    return { sent, response };
  }

  /** The outcome is settled by now, so the content of the response is ignored (RFC 4187 6.2). */
  *notify(method: EapMethod, message: Outgoing, failure?: Reason<string>): Steps<void> {
    yield* this.#send(this.#encode(method, message), failure);
  }

  conclude(code: "success" | "failure"): Buffer {
    return encodeEap({ code, identifier: this.identifier });
  }

  #encode(method: EapMethod, message: Outgoing): Buffer {
    this.method = method;
    this.identifier = (this.identifier + 1) % 256;
    return encodeMessage(
      { code: "request", identifier: this.identifier, method },
      message,
      this.options.random,
    );
  }

  *#send(packet: Buffer, failure?: Reason<string>): Steps<TypedPacket> {
    const input = yield { kind: "send", packet, ...(failure && { failure }) };
    if (input.kind !== "response") throw new Error(`"${input.kind}" does not answer an EAP request`);
    return input.packet;
  }
}

function clientError({ attributes }: Incoming, request: Subtype): PeerGaveUp {
  const code = required(attributes, "AT_CLIENT_ERROR_CODE");
  const likely =
    request === "challenge" ? "most likely our AT_MAC failed because its key differs" : "it gives no reason";
  const detail = `the peer answered our ${request} with client error ${code}: ${CLIENT_ERRORS.get(code) ?? likely}`;
  return new PeerGaveUp("client-error", detail);
}
