import type { Client, ClientDuplexStream, Metadata, ServiceError } from "@grpc/grpc-js";
import { protos, type Answer, type Call, type CarryRequest, type CarryResponse } from "@wlancore/protos";
import { batching } from "./rpc-batches.ts";
import { CAUSE_KEY } from "./rpc-types.ts";

/** A stream stays with one replica, so it is given up in time for the next to find another. */
export const LIFETIME_MS = 10_000;
/** These also bound what the two ends buffer, if one of them stops reading. */
const MAX_PENDING = 16_384;
const MAX_PENDING_BYTES = 128 << 20;
const { Carry: carry } = protos.rpc.v1.MultiplexService.service;

export type Request = Omit<Call, "id" | "expiresMs">;

/** An answer without a cause or a response is none: the server was not reached, or was too slow. */
export type Outcome = Partial<Answer>;

interface Pending {
  call: Call;
  timer: NodeJS.Timeout;
  resolve: (outcome: Outcome) => void;
}

/**
 * The client's end of one stream of calls. They wait for the server's greeting, and count their expiry from before
 * it. So one that was given up is not carried out when the server is back, whatever the two clocks say.
 */
export class CallStream {
  /** It takes no new calls, and ends when the last is answered. */
  retired = false;
  private readonly stream: ClientDuplexStream<CarryRequest, CarryResponse>;
  private readonly pending = new Map<number, Pending>();
  private readonly openedMs = performance.now();
  private readonly send = batching(
    ({ request }: Call) => request.length,
    (calls) => this.stream.writable && this.stream.write({ calls }),
  );
  private pendingBytes = 0;
  private nextId = 0;
  private reached = false;

  constructor(channel: Client, metadata: Metadata, onReached: () => void) {
    this.stream = channel.makeBidiStreamRequest<CarryRequest, CarryResponse>(
      carry.path,
      carry.requestSerialize,
      carry.responseDeserialize,
      metadata,
    );
    this.stream.once("data", () => {
      this.reached = true;
      onReached();
      for (const { call } of this.pending.values()) this.send(call);
    });
    this.stream.on("data", ({ answers, closing }: CarryResponse) => {
      for (const answer of answers) this.settle(answer.id, answer);
      if (closing) this.retire();
    });
    this.stream.on("error", ({ details, metadata: trailers }: ServiceError) =>
      this.fail(details, trailers.get(CAUSE_KEY)[0]?.toString()),
    );
    this.stream.on("end", () => this.fail("the server ended the stream"));
    setTimeout(() => {
      // A long deadline is for long work, not for a server that is away.
      if (!this.reached) this.fail("");
      this.retire();
    }, LIFETIME_MS).unref();
  }

  /** @param connectMs the part of the deadline that may pass before the server is reached */
  call(request: Request, deadlineMs: number, connectMs: number): Promise<Outcome> {
    if (this.pending.size >= MAX_PENDING || this.pendingBytes >= MAX_PENDING_BYTES)
      return Promise.resolve({
        cause: "overloaded",
        detail: `${this.pending.size} calls await their answers`,
      });
    const expiresMs = Math.ceil(performance.now() - this.openedMs + deadlineMs);
    const call = { ...request, id: this.nextId++, expiresMs };
    if (this.reached) this.send(call);
    return new Promise((resolve) => {
      const wait = (untilMs: number, fromMs = 0): NodeJS.Timeout =>
        setTimeout(() => {
          if (this.reached && untilMs < deadlineMs) return void (pending.timer = wait(deadlineMs, untilMs));
          // Another replica may do better.
          if (this.reached) this.retired = true;
          const lacking = this.reached ? "no answer" : "no connection";
          this.settle(call.id, { detail: `${lacking} within ${untilMs / 1000} s` });
        }, untilMs - fromMs);
      const pending = { call, resolve, timer: wait(Math.min(connectMs, deadlineMs)) };
      this.pending.set(call.id, pending);
      this.pendingBytes += call.request.length;
    });
  }

  retire(): void {
    this.retired = true;
    if (this.pending.size > 0) return;
    if (this.reached) this.stream.end();
    else this.stream.cancel();
  }

  private settle(id: number, outcome: Outcome): void {
    const pending = this.pending.get(id);
    if (!pending) return;
    this.pending.delete(id);
    this.pendingBytes -= pending.call.request.length;
    clearTimeout(pending.timer);
    pending.resolve(outcome);
    if (this.retired) this.retire();
  }

  private fail(detail: string, cause?: string): void {
    this.retired = true;
    for (const id of this.pending.keys())
      this.settle(id, { cause, detail: this.reached || cause ? detail : "no connection" });
  }
}
