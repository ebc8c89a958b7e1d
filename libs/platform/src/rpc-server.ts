import {
  Server,
  ServerCredentials,
  type handleUnaryCall,
  type MethodDefinition,
  type ServerDuplexStream,
  type ServiceDefinition,
} from "@grpc/grpc-js";
import { protos, type Answer, type Call, type CarryRequest, type CarryResponse } from "@wlancore/protos";
import { HealthImplementation } from "grpc-health-check";
import { ConfigError, readConfiguredFile, type CoreConfig } from "./config/index.ts";
import type { Flows } from "./flows.ts";
import type { Logger } from "./log.ts";
import type { Metrics } from "./metrics.ts";
import { Refusal, required } from "./refusal.ts";
import { admission } from "./rpc-admission.ts";
import { batching } from "./rpc-batches.ts";
import { toStatus } from "./rpc-status.ts";
import { MAX_MESSAGE_BYTES, MAX_PAYLOAD_BYTES, type Handlers } from "./rpc-types.ts";
import { ATTRIBUTE, contextFrom, inSpan } from "./tracing.ts";

const DRAIN_MS = 2000;
/** Without pings, the streams of a client that has vanished stay for good. */
const KEEPALIVE_MS = 20_000;

type Stream = ServerDuplexStream<CarryRequest, Partial<CarryResponse>>;
type Handler = (request: unknown, traceparent: string) => Promise<unknown>;

export class RpcServer {
  private readonly methods = new Map<
    string,
    { definition: MethodDefinition<unknown, unknown>; handle: Handler }
  >();
  private readonly streams = new Set<Stream>();
  private closing = false;
  private readonly server: Server;
  private readonly health = new HealthImplementation({ "": "NOT_SERVING" });
  private readonly duration;
  private readonly expired;

  constructor(
    token: string,
    private readonly log: Logger,
    metrics: Metrics,
    flows: Pick<Flows, "refuse">,
  ) {
    this.server = new Server({
      interceptors: [admission(token, flows)],
      "grpc.enable_channelz": 0,
      "grpc.keepalive_time_ms": KEEPALIVE_MS,
      "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
    });
    this.duration = metrics.seconds("rpc_duration", "gRPC calls served.", ["method", "cause"]);
    this.expired = metrics.counter("rpc_expired", "gRPC calls dropped, since their caller had given up.", []);
    this.health.addToServer(this.server);
    this.server.addService(protos.rpc.v1.MultiplexService.service, {
      Carry: (stream: Stream) => this.carry(stream),
    });
  }

  serve<D extends ServiceDefinition>({ service }: { service: D }, handlers: Handlers<D>): void {
    const byName = handlers as Record<string, (request: unknown) => Promise<unknown>>;
    const methods = Object.entries(byName).map(([method, handler]) => {
      const definition = required(service[method], method);
      const handle = this.measured(`${/(\w+)Service\//.exec(definition.path)?.[1] ?? ""} ${method}`, handler);
      this.methods.set(definition.path, { definition, handle });
      return [method, this.unary(handle)] as const;
    });
    this.server.addService(service, Object.fromEntries(methods));
  }

  setReady(ready: boolean): void {
    this.health.setStatus("", ready ? "SERVING" : "NOT_SERVING");
  }

  listen(address: string, tls: CoreConfig["tls"]): Promise<number> {
    const pair = tls && {
      cert_chain: readConfiguredFile(tls.certificate, "tls.certificate"),
      private_key: readConfiguredFile(tls.key, "tls.key"),
    };
    const security = pair ? ServerCredentials.createSsl(null, [pair]) : ServerCredentials.createInsecure();
    return new Promise((resolve, reject) => {
      this.server.bindAsync(address, security, (error, port) => {
        if (error) reject(new ConfigError(`gRPC cannot listen on ${address}; give --rpc a free address.`));
        else resolve(port);
      });
    });
  }

  /** Lets the calls in progress finish. */
  close(): Promise<void> {
    this.closing = true;
    for (const stream of this.streams) if (stream.writable) stream.write({ closing: true });
    return new Promise((resolve) => {
      const lastResort = setTimeout(() => this.server.forceShutdown(), DRAIN_MS);
      this.server.tryShutdown(() => {
        clearTimeout(lastResort);
        resolve();
      });
    });
  }

  /** What it throws is a `Refusal`. */
  private measured(method: string, handler: (request: unknown) => Promise<unknown>): Handler {
    return async (request, traceparent) => {
      const startMs = performance.now();
      let cause = "";
      try {
        const work = (): Promise<unknown> => handler(request);
        return (
          (await (traceparent
            ? inSpan(method, { [ATTRIBUTE.via]: "grpc" }, work, contextFrom(traceparent))
            : work())) ?? {}
        );
      } catch (error) {
        const refusal = Refusal.from(error);
        cause = refusal.cause;
        if (cause === "internal-error") this.log.error({ stack: refusal.stack }, `${method} failed`);
        throw refusal;
      } finally {
        this.duration.observe({ method, cause }, (performance.now() - startMs) / 1000);
      }
    };
  }

  private unary(handle: Handler): handleUnaryCall<unknown, unknown> {
    return ({ request, metadata }, respond) => {
      handle(request, metadata.get("traceparent")[0]?.toString() ?? "").then(
        (response) => respond(null, response),
        (error: unknown) => respond(toStatus(Refusal.from(error))),
      );
    };
  }

  private carry(stream: Stream): void {
    const send = batching(
      ({ response, detail }: Answer) => response.length + detail.length,
      (answers) => stream.writable && stream.write({ answers }),
    );
    this.streams.add(stream);
    const greetedMs = performance.now();
    stream.write({ closing: this.closing });
    stream.on("data", ({ calls }: CarryRequest) => {
      const ageMs = performance.now() - greetedMs;
      for (const call of calls) {
        if (call.expiresMs > 0 && call.expiresMs < ageMs) this.expired.inc();
        else void this.answer(call).then(send);
      }
    });
    // A client ends its side only when it waits for nothing more.
    stream.on("end", () => stream.end());
    for (const event of ["finish", "cancelled"]) stream.on(event, () => this.streams.delete(stream));
  }

  private async answer({ id, path, request, traceparent }: Call): Promise<Answer> {
    try {
      const { definition, handle } = required(this.methods.get(path), `the method ${path}`);
      const response = definition.responseSerialize(
        await handle(definition.requestDeserialize(request), traceparent),
      );
      if (response.length > MAX_PAYLOAD_BYTES)
        throw new Refusal("invalid-request", `the answer would have more than ${MAX_PAYLOAD_BYTES} octets`);
      return { id, response, cause: "", detail: "" };
    } catch (error) {
      const { cause, message } = Refusal.from(error);
      return { id, response: Buffer.alloc(0), cause, detail: message.toWellFormed() };
    }
  }
}
