import type { ResponderConfig, ResponderInput, ResponderOutput } from "../api/responder.ts";
import { pathOf } from "../codec/message.ts";
import { followEsp, followMessage } from "../exchanges/mobike.ts";
import { Engine } from "../session/engine.ts";
import type { Closure } from "../session/lifecycle.ts";
import { newIkeSa, newState, type Context, type Intent } from "../session/state.ts";
import type { Message } from "../session/transport.ts";
import { GatewayAuth } from "./auth.ts";
import { answerInit, type AcceptedInit } from "./opening.ts";

type Ctx = Context<ResponderConfig, ResponderOutput>;

export class Responder extends Engine<ResponderConfig, ResponderInput, ResponderOutput> {
  private auth: GatewayAuth | undefined;

  constructor(config: ResponderConfig, accepted: AcceptedInit, nowMs: number) {
    const sa = newIkeSa(accepted.header.spiI, config.newIkeSpi(), false, undefined);
    const carriage = { path: pathOf(accepted.datagram), encapsulated: false };
    super(config, newState("gateway", sa, carriage, nowMs + config.handshakeTimeoutMs));
    this.step(nowMs, (ctx) => {
      this.auth = new GatewayAuth(answerInit(ctx, accepted));
    });
  }

  protected take(ctx: Ctx, input: ResponderInput): void {
    switch (input.kind) {
      case "eap-request":
        return this.auth?.sendEapRequest(ctx, input.packet);
      case "eap-success":
        return this.auth?.sendEapSuccess(ctx, input.packet, input.msk);
      case "grant":
        return this.auth?.grant(ctx, input.grant);
      case "redirect":
        return this.auth?.redirect(ctx, input.gateway);
      case "refuse":
        return this.auth?.refuse(ctx, input.refusal);
      case "set-child-limit":
        ctx.state.maxChildren = input.maxChildren;
        return;
      case "esp-source":
        if (ctx.state.phase === "established") followEsp(ctx, input.remote);
        return;
      default:
        return this.takeCommon(ctx, input);
    }
  }

  protected override takeMessage(ctx: Ctx, message: Message, intent: Intent | undefined): void {
    if (this.auth && message.header.exchange === "IKE_AUTH") return this.auth.onRequest(ctx, message);
    super.takeMessage(ctx, message, intent);
    if (ctx.state.phase === "established") followMessage(ctx, message);
  }

  protected abortHandshake(ctx: Ctx, closure: Closure): void {
    this.auth?.refuse(ctx, closure);
  }

  protected dropHandshake(): void {
    this.auth = undefined;
  }
}
