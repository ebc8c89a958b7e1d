import { isIP } from "node:net";
import {
  Client,
  connectivityState,
  Metadata,
  type ChannelCredentials,
  type ChannelOptions,
} from "@grpc/grpc-js";
import { splitAddress } from "./config/index.ts";
import { CallStream, LIFETIME_MS, type Outcome, type Request } from "./rpc-stream.ts";
import { MAX_MESSAGE_BYTES } from "./rpc-types.ts";
import { untraced } from "./tracing.ts";

/** To a target that may stand for several replicas, which take them in turn. */
const STREAMS = 6;
/** grpc-js never gives up a connection attempt, nor asks DNS during one, and TCP's pauses grow to a minute. */
const CONNECT_TIMEOUT_MS = 3000;
/** A server that is just restarting is waited for. After this it is away, and a call waits only briefly. */
const RESTART_MS = 5000;
const AWAY_WAIT_MS = 1000;
/**
 * Only a new client asks DNS again, and so finds the replicas that were added. A server must not end connections for
 * that: after its GOAWAY grpc-js can send no ping, and fails the calls in flight.
 */
const CLIENT_AGE_MS = 60_000;
const OPTIONS = {
  "grpc.service_config": JSON.stringify({ loadBalancingConfig: [{ round_robin: {} }] }),
  "grpc.initial_reconnect_backoff_ms": 100,
  "grpc.max_reconnect_backoff_ms": 500,
  "grpc.dns_min_time_between_resolutions_ms": 500,
  // Nothing else notices a server that has vanished. One that is silent this long has lost its lease too.
  "grpc.keepalive_time_ms": 2000,
  "grpc.keepalive_timeout_ms": 5000,
  "grpc.keepalive_permit_without_calls": 1,
  // So that a replica which is gone for good is not dialled for half an hour.
  "grpc.client_idle_timeout_ms": 60_000,
  // Or a new client would inherit the attempt that hangs.
  "grpc.use_local_subchannel_pool": 1,
  "grpc.service_config_disable_resolution": 1,
  "grpc.enable_http_proxy": 0,
  "grpc.enable_channelz": 0,
  "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
};

/** The connections and streams to one target. */
export class Channel {
  private client: Client;
  private readonly streams: (CallStream | undefined)[];
  private turn = 0;
  private dialledMs = 0;
  /** Since when calls find no connection. */
  private lostMs: number | undefined;

  constructor(
    private readonly target: string,
    private readonly token: string,
    private readonly credentials: ChannelCredentials,
    private readonly options: ChannelOptions,
  ) {
    const single = isIP(splitAddress(target.replace(/^ipv[46]:/, "")).host) !== 0;
    this.streams = Array<undefined>(single ? 1 : STREAMS);
    this.client = this.dial();
  }

  call(request: Request, deadlineMs: number): Promise<Outcome> {
    // The old one finishes its calls, and closes its connections once it is idle.
    if (performance.now() - this.dialledMs > CLIENT_AGE_MS) this.client = this.dial();
    const away = this.outageMs() > RESTART_MS;
    const turn = this.turn++ % this.streams.length;
    let stream = this.streams[turn];
    if (!stream || stream.retired) this.streams[turn] = stream = this.open();
    return stream.call(request, deadlineMs, away ? AWAY_WAIT_MS : deadlineMs);
  }

  close(): void {
    for (const stream of this.streams) stream?.retire();
    this.client.close();
  }

  /** Begins anew where connecting may have taken too long: it goes on, and can hang, also while nobody calls. */
  private outageMs(): number {
    const state = this.client.getChannel().getConnectivityState(false);
    if (state === connectivityState.READY || state === connectivityState.IDLE) {
      this.lostMs = undefined;
      return 0;
    }
    const nowMs = performance.now();
    this.lostMs ??= nowMs;
    if (nowMs - this.dialledMs > CONNECT_TIMEOUT_MS) {
      const { client } = this;
      for (const stream of this.streams) stream?.retire();
      // The calls that wait there may still get through.
      setTimeout(() => client.close(), LIFETIME_MS).unref();
      this.client = this.dial();
    }
    return nowMs - this.lostMs;
  }

  private dial(): Client {
    this.dialledMs = performance.now();
    return untraced(() => {
      const client = new Client(this.target, this.credentials, { ...OPTIONS, ...this.options });
      client.getChannel().getConnectivityState(true);
      return client;
    });
  }

  private open(): CallStream {
    const metadata = new Metadata({ waitForReady: true });
    metadata.set("authorization", `Bearer ${this.token}`);
    return untraced(() => new CallStream(this.client, metadata, () => (this.lostMs = undefined)));
  }
}
