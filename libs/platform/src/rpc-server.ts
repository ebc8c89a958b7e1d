import {
  Metadata,
  Server,
  ServerCredentials,
  status,
  type handleUnaryCall,
  type ServiceDefinition,
  type StatusObject,
} from "@grpc/grpc-js";
import { HealthImplementation } from "grpc-health-check";
import { ConfigError } from "./config/index.ts";
import { bearerCheck } from "./credential.ts";
import type { Logger } from "./log.ts";
import type { Metrics } from "./metrics.ts";
import { Refusal } from "./refusal.ts";
import { CAUSE_KEY, MAX_MESSAGE_BYTES, type Handlers } from "./rpc-types.ts";
import { ATTRIBUTE, contextFrom, inSpan } from "./tracing.ts";

const DRAIN_MS = 2000;

export class RpcServer {
  private readonly server = new Server({
    "grpc.enable_channelz": 0,
    "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
  });
  private readonly health = new HealthImplementation({ "": "NOT_SERVING" });
  private readonly admits;
  private readonly duration;

  constructor(
    token: string,
    private readonly log: Logger,
    metrics: Metrics,
  ) {
    this.admits = bearerCheck(token);
    this.duration = metrics.seconds("rpc_duration", "gRPC calls served.", ["method", "cause"]);
    this.health.addToServer(this.server);
  }

  serve<D extends ServiceDefinition>({ service }: { service: D }, handlers: Handlers<D>): void {
    const byName = handlers as Record<string, (request: unknown) => Promise<unknown>>;
    const methods = Object.entries(byName).map(([method, handler]) => {
      const referencePoint = /(\w+)Service\//.exec(service[method]?.path ?? "")?.[1] ?? "";
      return [method, this.wrap(`${referencePoint} ${method}`, handler)] as const;
    });
    this.server.addService(service, Object.fromEntries(methods));
  }

  setReady(ready: boolean): void {
    this.health.setStatus("", ready ? "SERVING" : "NOT_SERVING");
  }

  listen(address: string): Promise<number> {
    return new Promise((resolve, reject) => {
      this.server.bindAsync(address, ServerCredentials.createInsecure(), (error, port) => {
        if (error) reject(new ConfigError(`gRPC cannot listen on ${address}; give --rpc a free address.`));
        else resolve(port);
      });
    });
  }

  /** Lets the calls in progress finish. */
  close(): Promise<void> {
    return new Promise((resolve) => {
      const lastResort = setTimeout(() => this.server.forceShutdown(), DRAIN_MS);
      this.server.tryShutdown(() => {
        clearTimeout(lastResort);
        resolve();
      });
    });
  }

  private wrap(
    method: string,
    handler: (request: unknown) => Promise<unknown>,
  ): handleUnaryCall<unknown, unknown> {
    const answer = async (request: unknown, metadata: Metadata): Promise<unknown> => {
      if (!this.admits(metadata.get("authorization")[0])) {
        throw new Refusal("wrong-credential", `${method} needs the core's RPC token`);
      }
      const [traceparent] = metadata.get("traceparent");
      if (typeof traceparent !== "string") return handler(request);
      return inSpan(method, { [ATTRIBUTE.via]: "grpc" }, () => handler(request), contextFrom(traceparent));
    };
    return ({ request, metadata }, respond) => {
      const stopClock = this.duration.startTimer({ method });
      answer(request, metadata).then(
        (response) => {
          stopClock({ cause: "" });
          respond(null, response ?? {});
        },
        (error: unknown) => {
          const refusal = Refusal.from(error);
          stopClock({ cause: refusal.cause });
          if (refusal.cause === "internal-error")
            this.log.error({ stack: refusal.stack }, `${method} failed`);
          respond(toStatus(refusal));
        },
      );
    };
  }
}

function toStatus({ cause, message }: Refusal): StatusObject {
  const metadata = new Metadata();
  metadata.set(CAUSE_KEY, cause);
  const codes: Partial<Record<typeof cause, status>> = {
    "wrong-credential": status.UNAUTHENTICATED,
    "invalid-request": status.INVALID_ARGUMENT,
    "internal-error": status.INTERNAL,
  };
  return { code: codes[cause] ?? status.FAILED_PRECONDITION, details: message.toWellFormed(), metadata };
}
