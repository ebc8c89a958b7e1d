import { Client, credentials, Metadata, type ServiceDefinition, type ServiceError } from "@grpc/grpc-js";
import { isCause, type Cause } from "@wlancore/causes";
import { Refusal } from "./refusal.ts";
import { CAUSE_KEY, MAX_MESSAGE_BYTES, type Stub } from "./rpc-types.ts";
import { currentTraceparent } from "./tracing.ts";

const MAX_CHANNELS = 256;
const CHANNEL_OPTIONS = {
  "grpc.service_config": JSON.stringify({ loadBalancingConfig: [{ round_robin: {} }] }),
  "grpc.initial_reconnect_backoff_ms": 100,
  "grpc.max_reconnect_backoff_ms": 500,
  "grpc.enable_http_proxy": 0,
  "grpc.enable_channelz": 0,
  "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
};

export interface CallOptions {
  /** The cause when the server can't be reached or is too slow. */
  unavailable: Cause;
  /** Shorter the deeper the call, so that the service at fault is the one named. */
  deadlineMs: number;
}

/** The process's gRPC channels, one for each target. */
export class RpcClients {
  private readonly channels = new Map<string, Client>();

  constructor(private readonly token: string) {}

  /** @param target `HOST:PORT`, or any gRPC target; calls are spread over all its addresses */
  stub<D extends ServiceDefinition>(
    { service }: { service: D },
    target: string,
    options: CallOptions,
  ): Stub<D> {
    const methods = Object.entries(service).map(([name, method]) => {
      const call = (request: unknown): Promise<unknown> =>
        new Promise((resolve, reject) => {
          this.channel(target).makeUnaryRequest<unknown, unknown>(
            method.path,
            method.requestSerialize,
            method.responseDeserialize,
            request,
            this.metadata(),
            { deadline: Date.now() + options.deadlineMs },
            (error, response) => {
              if (error) reject(toRefusal(error, `${name} at ${target}`, options.unavailable));
              else resolve(response);
            },
          );
        });
      return [name, call];
    });
    return Object.fromEntries(methods) as Stub<D>;
  }

  close(): void {
    for (const channel of this.channels.values()) channel.close();
  }

  private metadata(): Metadata {
    // A server that is just restarting is waited for, up to the deadline.
    const metadata = new Metadata({ waitForReady: true });
    metadata.set("authorization", `Bearer ${this.token}`);
    const traceparent = currentTraceparent();
    if (traceparent) metadata.set("traceparent", traceparent);
    return metadata;
  }

  private channel(target: string): Client {
    const channel =
      this.channels.get(target) ?? new Client(target, credentials.createInsecure(), CHANNEL_OPTIONS);
    // The map is in order of last use, so the addresses of replicas that are long gone come first.
    this.channels.delete(target);
    this.channels.set(target, channel);
    for (const [oldest, unused] of this.channels) {
      if (this.channels.size <= MAX_CHANNELS) break;
      this.channels.delete(oldest);
      unused.close();
    }
    return channel;
  }
}

function toRefusal(error: ServiceError, call: string, unavailable: Cause): Refusal {
  const [cause] = error.metadata.get(CAUSE_KEY);
  if (isCause(cause)) return new Refusal(cause, error.details);
  return new Refusal(unavailable, `${call} got no answer: ${error.details}`);
}
