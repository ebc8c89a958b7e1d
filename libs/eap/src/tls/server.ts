import { u8 } from "@wlancore/bytes";
import { reasonOf } from "../fault.ts";
import { EAP_TYPE, answersType, decodeEap, encodeEap, type TypedPacket } from "../packet.ts";
import type { EapCause, Reason } from "../types.ts";
import { tlsKeys, type TlsEngine, type TlsStep } from "./engine.ts";
import { FLAG, Fragments } from "./fragments.ts";

export type TlsCause = EapCause | "tls-handshake-failed";

/** Shaped like `ServerOutput`. */
export type TlsServerOutput =
  | { readonly kind: "send"; readonly packet: Buffer }
  /** The packet changed nothing, and the conversation goes on. */
  | ({ readonly kind: "discarded" } & Reason)
  | { readonly kind: "accepted"; readonly packet: Buffer; readonly msk: Buffer; readonly emsk: Buffer }
  | ({ readonly kind: "rejected"; readonly packet: Buffer } & Reason<TlsCause>);

/** A client without a certificate sends a few hundred octets. */
const MAX_FLIGHT_LENGTH = 8192;
const MAX_ROUNDS = 48;

/** EAP-TLS (RFC 5216) in which only the server proves itself (TS 33.234 7.1, step 6). */
export class EapTlsServer {
  readonly #fragments = new Fragments(MAX_FLIGHT_LENGTH);
  #identifier: number;
  #awaitsResponse = false;
  #rounds = 0;
  #step: TlsStep | undefined;

  /** @param identifier that of the EAP-Response/Identity */
  constructor(
    private readonly engine: TlsEngine,
    identifier: number,
  ) {
    this.#identifier = identifier;
  }

  start(): Extract<TlsServerOutput, { kind: "send" }> {
    return this.#send(u8(FLAG.start));
  }

  /** No packet makes this throw. One that comes while another is being handled is discarded. */
  async handle(octets: Buffer): Promise<TlsServerOutput> {
    const decoded = decodeEap(octets);
    if (!decoded.ok) return { kind: "discarded", cause: decoded.cause, detail: decoded.detail };
    const packet = decoded.value;
    if (packet.code !== "response" || !this.#awaitsResponse || packet.identifier !== this.#identifier)
      return { kind: "discarded", cause: "eap-replayed", detail: "the packet answers no open request" };
    if (!answersType(packet, EAP_TYPE.tls, this.#rounds > 0))
      return {
        kind: "discarded",
        cause: "unexpected-eap",
        detail: `the peer answered EAP-TLS with EAP type ${packet.type}`,
      };
    this.#awaitsResponse = false;
    try {
      return await this.#onResponse(packet);
    } catch (error) {
      const { cause, detail } = reasonOf(error);
      return this.#reject(cause, detail);
    }
  }

  /** For a conversation that is dropped before its outcome. */
  close(): void {
    this.#awaitsResponse = false;
    this.engine.close();
  }

  async #onResponse({ type, data }: TypedPacket): Promise<TlsServerOutput> {
    if (type === EAP_TYPE.nak) return this.#reject("no-eap-method", "the peer turned down EAP-TLS");
    if (++this.#rounds > MAX_ROUNDS)
      return this.#reject("unexpected-eap", `EAP-TLS was not done after ${MAX_ROUNDS} rounds`);
    const received = this.#fragments.receive(data);
    if ("reply" in received) return this.#send(received.reply);

    // The peer has answered our alert, or our Finished (RFC 5216 2.1.3).
    if (this.#step?.state === "failed") return this.#reject("tls-handshake-failed", this.#step.detail);
    if (this.#step?.state === "established") {
      if (received.records.length > 0)
        return this.#reject("tls-handshake-failed", "the peer refused our Finished");
      const keys = tlsKeys(this.engine);
      return { kind: "accepted", packet: this.#conclude("success"), ...keys };
    }
    const step = await this.engine.step(received.records);
    this.#step = step;
    if (step.records.length > 0) return this.#send(this.#fragments.send(step.records));
    return this.#reject(
      "tls-handshake-failed",
      step.state === "failed" ? step.detail : "the peer's flight is incomplete",
    );
  }

  #send(data: Buffer): Extract<TlsServerOutput, { kind: "send" }> {
    const identifier = (this.#identifier = (this.#identifier + 1) % 256);
    this.#awaitsResponse = true;
    return { kind: "send", packet: encodeEap({ code: "request", identifier, type: EAP_TYPE.tls, data }) };
  }

  #reject(cause: TlsCause, detail: string): TlsServerOutput {
    return { kind: "rejected", packet: this.#conclude("failure"), cause, detail };
  }

  #conclude(code: "success" | "failure"): Buffer {
    this.close();
    return encodeEap({ code, identifier: this.#identifier });
  }
}
