import {
  credentials,
  type ChannelCredentials,
  type ChannelOptions,
  type ServiceDefinition,
} from "@grpc/grpc-js";
import { causeOr, type Cause } from "@wlancore/causes";
import { LRUCache } from "lru-cache";
import { readConfiguredFile, type CoreConfig } from "./config/index.ts";
import { Refusal } from "./refusal.ts";
import { Channel } from "./rpc-channel.ts";
import { MAX_PAYLOAD_BYTES, type Stub } from "./rpc-types.ts";
import { currentTraceparent } from "./tracing.ts";

const MAX_CHANNELS = 256;

export interface CallOptions {
  /** The cause when the server can't be reached or is too slow. */
  unavailable: Cause;
  /** Shorter the deeper the call, so that the service at fault is the one named. */
  deadlineMs: number;
}

/** The process's gRPC channels, one for each target. */
export class RpcClients {
  /** Those to replicas that are long gone are the first to go. */
  private readonly channels = new LRUCache<string, Channel>({
    max: MAX_CHANNELS,
    dispose: (channel) => channel.close(),
  });
  private readonly stubs = new LRUCache<string, object>({ max: 4 * MAX_CHANNELS });
  private readonly credentials: ChannelCredentials;
  private readonly options: ChannelOptions;

  constructor(
    private readonly token: string,
    tls: CoreConfig["tls"],
  ) {
    this.credentials = tls
      ? credentials.createSsl(readConfiguredFile(tls.ca, "tls.ca"))
      : credentials.createInsecure();
    // A replica is called by its address, which no certificate can know.
    this.options = tls ? { "grpc.ssl_target_name_override": tls.name } : {};
  }

  /** @param target `HOST:PORT`, or any gRPC target; calls are spread over all its addresses */
  stub<D extends ServiceDefinition>(
    { service }: { service: D },
    target: string,
    options: CallOptions,
  ): Stub<D> {
    const key = `${target} ${Object.values(service)[0]?.path} ${options.unavailable} ${options.deadlineMs}`;
    if (!this.stubs.has(key)) this.stubs.set(key, this.newStub(service, target, options));
    return this.stubs.get(key) as Stub<D>;
  }

  private newStub(
    service: ServiceDefinition,
    target: string,
    { unavailable, deadlineMs }: CallOptions,
  ): object {
    const methods = Object.entries(service).map(([name, method]) => {
      const call = async (message: unknown): Promise<unknown> => {
        const request = {
          path: method.path,
          traceparent: currentTraceparent(),
          request: method.requestSerialize(message),
        };
        if (request.request.length > MAX_PAYLOAD_BYTES)
          throw new Refusal("invalid-request", `${name} takes at most ${MAX_PAYLOAD_BYTES} octets`);
        const { cause, detail = "", response } = await this.channelTo(target).call(request, deadlineMs);
        if (cause) throw new Refusal(causeOr(cause, "internal-error"), detail);
        if (!response) throw new Refusal(unavailable, `${name} at ${target}: ${detail}`);
        return method.responseDeserialize(response) as unknown;
      };
      return [name, call];
    });
    return Object.fromEntries(methods) as object;
  }

  close(): void {
    this.channels.clear();
  }

  private channelTo(target: string): Channel {
    let channel = this.channels.get(target);
    if (!channel)
      this.channels.set(target, (channel = new Channel(target, this.token, this.credentials, this.options)));
    return channel;
  }
}
