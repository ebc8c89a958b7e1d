import type { Client, ClientDuplexStream, Metadata, ServiceError } from "@grpc/grpc-js";
import { protos, type Answer, type Call, type CarryRequest, type CarryResponse } from "@wlancore/protos";
import { CAUSE_KEY } from "./rpc-types.ts";

/** A stream stays with one replica, so it is given up in time for the next to find another. */
const LIFETIME_MS = 10_000;
const { Carry: carry } = protos.rpc.v1.MultiplexService.service;

/** An answer without a cause or a response is none: the server was not reached, or was too slow. */
export type Outcome = Partial<Answer>;

/** The client's end of one stream of calls. */
export class CallStream {
  /** It takes no new calls, and ends when the last is answered. */
  retired = false;
  private readonly stream: ClientDuplexStream<CarryRequest, CarryResponse>;
  private readonly pending = new Map<number, (outcome: Outcome) => void>();
  private unsent: Call[] = [];
  private nextId = 0;
  private reached = false;

  constructor(channel: Client, metadata: Metadata) {
    this.stream = channel.makeBidiStreamRequest<CarryRequest, CarryResponse>(
      carry.path,
      carry.requestSerialize,
      carry.responseDeserialize,
      metadata,
    );
    this.stream.on("metadata", () => (this.reached = true));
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

  call(call: Omit<Call, "id">, deadlineMs: number): Promise<Outcome> {
    const id = this.nextId++;
    if (this.unsent.push({ ...call, id }) === 1) setImmediate(() => this.flush());
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.settle(id, {
          detail: `${this.reached ? "no answer" : "no connection"} within ${deadlineMs / 1000} s`,
        });
        // Else calls that were given up would be delivered once the server is back.
        if (!this.reached) this.stream.cancel();
        this.retire();
      }, deadlineMs);
      this.pending.set(id, (outcome) => {
        clearTimeout(timer);
        resolve(outcome);
      });
    });
  }

  retire(): void {
    this.retired = true;
    if (this.pending.size > 0) return;
    if (this.reached) this.stream.end();
    else this.stream.cancel();
  }

  private flush(): void {
    const calls = this.unsent;
    this.unsent = [];
    if (this.stream.writable) this.stream.write({ calls });
  }

  private settle(id: number, outcome: Outcome): void {
    this.pending.get(id)?.(outcome);
    this.pending.delete(id);
    if (this.retired) this.retire();
  }

  private fail(detail: string, cause?: string): void {
    this.retired = true;
    for (const id of this.pending.keys())
      this.settle(id, { cause, detail: this.reached || cause ? detail : "no connection" });
  }
}
