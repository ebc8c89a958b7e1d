/** The part of a session that both roles share. A role adds its handshake, and its own inputs. */
import { sameEndpoint } from "@wlancore/ip";
import type {
  Datagram,
  IkeSaKeys,
  Session,
  Settings,
  Sources,
  TunnelInput,
  TunnelOutput,
} from "../api/common.ts";
import { messageKeys } from "../crypto/keys.ts";
import { rekeyChildrenNow } from "../exchanges/child.ts";
import { deleteChildren, expireChild } from "../exchanges/delete.ts";
import { criticalDetail, unsupportedCritical } from "../negotiation/errors.ts";
import { agenda } from "./agenda.ts";
import { childByInbound, childCount, isInForce } from "./children.ts";
import { closeFatally, dispatchRequest, dispatchResponse, rejectCritical, rejectSyntax } from "./dispatch.ts";
import { because, closeAndDelete, type Closure } from "./lifecycle.ts";
import { allSas, localSpi, type Chore, type Context, type Intent, type State } from "./state.ts";
import { receive, type Arrival, type Message } from "./transport.ts";

export abstract class Engine<
  Config extends Settings & Sources,
  Input,
  Output extends { readonly kind: string },
> implements Session<Input, Output | TunnelOutput> {
  deadlineMs: number | undefined;
  private outputs: (Output | TunnelOutput)[];

  constructor(
    protected readonly config: Config,
    state: State,
  ) {
    this.outputs = allSas(state).map((sa) => ({ kind: "spi-added", spi: localSpi(sa) }));
  }

  protected abstract readonly state: State;

  get livenessDueMs(): number | undefined {
    return this.state.phase === "established" ? this.state.livenessAtMs : undefined;
  }

  get childCount(): number {
    return childCount(this.state);
  }

  ikeKeys(): IkeSaKeys[] {
    return ikeKeysOf(this.state);
  }

  handle(input: Input, nowMs: number): void {
    this.step(nowMs, (ctx) => this.take(ctx, input));
  }

  poll(): Output | TunnelOutput | undefined {
    const output = this.outputs.shift();
    // An array keeps the room that it once needed.
    if (!output) this.outputs.length = 0;
    return output;
  }

  protected abstract take(ctx: Context<Config, Output | TunnelOutput>, input: Input): void;

  /** The caller's `delete`, before the tunnel is up. */
  protected abstract abortHandshake(ctx: Context<Config, Output | TunnelOutput>, closure: Closure): void;

  protected abstract dropHandshake(): void;

  /** Puts an output ahead of the first `send` among those from `start` on. */
  private emitBeforeSends(start: number, output: Output): void {
    const index = this.outputs.findIndex((it, i) => i >= start && it.kind === "send");
    this.outputs.splice(index < 0 ? this.outputs.length : index, 0, output);
  }

  /** What tells the caller to save the session, in a role that can be saved. */
  protected checkpoint(): Output | undefined {
    return undefined;
  }

  /** Does the work, then all that is due, and finds the next deadline. */
  protected step(nowMs: number, work: (ctx: Context<Config, Output | TunnelOutput>) => void): void {
    const { config, state } = this;
    const ctx = {
      config,
      state,
      nowMs,
      emit: (output: Output | TunnelOutput) => void this.outputs.push(output),
    };
    const start = this.outputs.length;
    if (state.phase !== "finished") work(ctx);
    while (state.phase !== "finished" && this.runChore(ctx));
    if (state.phase === "finished") this.deadlineMs = undefined;
    if (state.phase !== "handshake") this.dropHandshake();
    const checkpoint = state.unsaved && state.phase === "established" ? this.checkpoint() : undefined;
    if (checkpoint) this.emitBeforeSends(start, checkpoint);
    state.unsaved = false;
  }

  protected chores(ctx: Context<Config, Output | TunnelOutput>): Iterable<Chore> {
    return agenda(ctx);
  }

  private runChore(ctx: Context<Config, Output | TunnelOutput>): boolean {
    this.deadlineMs = undefined;
    for (const [dueMs, run] of this.chores(ctx)) {
      if (dueMs === undefined) continue;
      if (dueMs <= ctx.nowMs) {
        run();
        return true;
      }
      this.deadlineMs = Math.min(dueMs, this.deadlineMs ?? dueMs);
    }
    return false;
  }

  protected takeCommon(ctx: Context<Config, Output | TunnelOutput>, input: TunnelInput): void {
    const { state } = ctx;
    switch (input.kind) {
      case "datagram":
        return this.takeDatagram(ctx, input.datagram);
      case "delete":
        return state.phase === "handshake" ? this.abortHandshake(ctx, input) : closeAndDelete(ctx, input);
      case "delete-children":
        return deleteChildren(ctx, input.spisIn);
      case "rekey-child":
        return rekeyChildrenNow(ctx, input.spiIn);
      case "rekey-ike":
        state.rekeyAtMs = ctx.nowMs;
        return;
      case "child-volume-reached":
        return onVolume(ctx, input.spiIn, input.limit);
      case "traffic-seen":
        return heardAt(ctx, input.atMs);
      case "check-liveness":
        state.livenessAtMs = ctx.nowMs;
        return;
      case "tick":
        return;
    }
  }

  private takeDatagram(ctx: Context<Config, Output | TunnelOutput>, datagram: Datagram): void {
    const arrival = receive(ctx, datagram);
    if (!arrival.ok) return ctx.emit({ kind: "dropped", cause: arrival.cause, detail: arrival.detail });
    if (!arrival.value) return;
    if (!arrival.value.replayable || sameEndpoint(datagram.remote, ctx.state.ike.path.remote)) {
      ctx.state.livenessAtMs = undefined;
      heardAt(ctx, ctx.nowMs);
    }
    const message = screen(ctx, arrival.value);
    if (message) this.takeMessage(ctx, message, arrival.value.intent);
  }

  /** `intent` is that of our request, if the message is a response. */
  protected takeMessage(
    ctx: Context<Config, Output | TunnelOutput>,
    message: Message,
    intent: Intent | undefined,
  ): void {
    if (intent) dispatchResponse(ctx, message, intent);
    else dispatchRequest(ctx, message);
  }
}

export function ikeKeysOf(state: State): IkeSaKeys[] {
  return allSas(state).flatMap(({ spiI, spiR, keys }) => {
    if (!keys) return [];
    const [initiator, responder] = [messageKeys(keys, "initiator"), messageKeys(keys, "responder")];
    return { spiI, spiR, suite: keys.suite, initiator, responder };
  });
}

/** Deals with a message that cannot be understood, and passes any other. */
function screen(
  ctx: Context,
  { sa, header, datagram, replayable, decoded, intent }: Arrival,
): Message | undefined {
  if (intent?.kind === "delete-ike") return { sa, header, datagram, replayable, payloads: [] };
  if (!decoded.ok) {
    if (intent) closeFatally(ctx, decoded);
    else rejectSyntax(ctx, sa, decoded.detail);
    return undefined;
  }
  const critical = unsupportedCritical(decoded.value);
  if (critical === undefined) return { sa, header, datagram, replayable, payloads: decoded.value };
  if (intent) closeFatally(ctx, because("unsupported-critical-payload", criticalDetail(critical)));
  else rejectCritical(ctx, sa, critical);
  return undefined;
}

/** RFC 7296 2.4: whatever is fresh and authentic shows that the peer is alive. */
function heardAt({ config, state }: Context, atMs: number): void {
  if (config.livenessMs === undefined) return;
  state.livenessAtMs = Math.max(atMs + config.livenessMs, state.livenessAtMs ?? -Infinity);
}

function onVolume(ctx: Context, spiIn: number, limit: "soft" | "hard"): void {
  const child = childByInbound(ctx.state, spiIn);
  if (limit === "soft") rekeyChildrenNow(ctx, spiIn);
  else if (child && isInForce(child)) expireChild(ctx, child);
}
