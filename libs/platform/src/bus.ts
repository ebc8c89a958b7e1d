import { AckPolicy, connect, Events, headers, nanos, type JsMsg, type NatsConnection } from "nats";
import { ConfigError } from "./config/index.ts";
import type { EventType } from "./events.ts";
import type { Lifetime } from "./lifetime.ts";
import type { Logger } from "./log.ts";
import type { Metrics } from "./metrics.ts";
import { messageOf, Refusal } from "./refusal.ts";
import { ATTRIBUTE, contextFrom, inSpan } from "./tracing.ts";

const STREAM = "WLANCORE";
const MAX_EVENT_AGE_MS = 7 * 24 * 3_600_000;
const MAX_STREAM_BYTES = 1 << 29;
const ACK_WAIT_MS = 15_000;
const MAX_RETRY_MS = 5000;
const MAX_HANDLERS = 64;

export interface Envelope {
  /** JetStream drops a second copy with the same id. */
  id: string;
  subject: string;
  payload: Buffer;
  traceparent: string;
}

export interface StoredEvent extends Omit<Envelope, "id"> {
  sequence: number;
  at: Date;
}

/** What a consumer has yet to handle, by the stream's sequence numbers. */
export interface Backlog {
  consumer: string;
  subject: string;
  /** No event before this one waits. Zero if none does at all. */
  oldest: number;
  newest: number;
}

/** NATS JetStream. No other module knows the client library. */
export class Bus {
  private up = true;
  private readonly handled;

  private constructor(
    private readonly connection: NatsConnection,
    private readonly log: Logger,
    private readonly lifetime: Lifetime,
    metrics: Metrics,
  ) {
    this.handled = metrics.counter("events_handled", "Deliveries of events.", ["consumer", "cause"]);
    void this.watchConnection();
  }

  static async connect(
    url: string,
    ca: string | undefined,
    log: Logger,
    lifetime: Lifetime,
    metrics: Metrics,
  ): Promise<Bus> {
    const { host, username, password, protocol } = new URL(url);
    const [user, pass] = [decodeURIComponent(username), decodeURIComponent(password)];
    const connection = await connect({
      servers: host,
      ...(pass ? { user, pass } : user && { token: user }),
      ...(protocol === "tls:" && { tls: { caFile: ca } }),
      timeout: 3000,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 500,
    }).catch((error: unknown) => {
      if (/authorization/i.test(messageOf(error))) {
        throw new ConfigError(`NATS at ${host} turned the credential down; check nats.url.`);
      }
      throw new Refusal("bus-unavailable", `NATS at ${host}: ${messageOf(error)}`);
    });
    try {
      const { streams } = await connection.jetstreamManager();
      // An operator may have tuned a stream that exists.
      const limits = { max_age: nanos(MAX_EVENT_AGE_MS), max_bytes: MAX_STREAM_BYTES };
      await streams
        .info(STREAM)
        .catch(() => streams.add({ name: STREAM, subjects: ["wlancore.>"], ...limits }));
    } catch (error) {
      await connection.close();
      throw new Refusal("bus-unavailable", `JetStream at ${host} (is it enabled?): ${messageOf(error)}`);
    }
    lifetime.onStop(() => connection.close());
    return new Bus(connection, log, lifetime, metrics);
  }

  get connected(): boolean {
    return this.up;
  }

  /** Only the outbox calls this. */
  async publish({ id, subject, payload, traceparent }: Envelope): Promise<void> {
    if (!this.up) throw new Refusal("bus-unavailable", "NATS is not connected");
    const fields = headers();
    if (traceparent) fields.set("traceparent", traceparent);
    try {
      await this.connection
        .jetstream()
        .publish(subject, payload, { msgID: id, headers: fields, timeout: 2000 });
    } catch (error) {
      throw new Refusal("bus-unavailable", `NATS did not take ${subject}: ${messageOf(error)}`);
    }
  }

  /**
   * Hands each event to one of the processes of `group`, at least once and in no set order, until `handle`
   * succeeds. So `handle` must be idempotent.
   */
  async consume<In, Out>(
    group: string,
    type: EventType<In, Out>,
    handle: (event: Out) => Promise<void> | void,
    atOnce = MAX_HANDLERS,
  ): Promise<void> {
    await this.follow(group, type, atOnce, (message) => {
      const parent = contextFrom(message.headers?.get("traceparent") ?? "");
      return inSpan(
        message.subject,
        { [ATTRIBUTE.via]: "nats" },
        async () => handle(decode(type, message)),
        parent,
      );
    });
  }

  /** Like `consume`, for one who has no part in the event's flow, and so stays out of its trace. */
  async observe<In, Out>(
    group: string,
    type: EventType<In, Out>,
    handle: (event: Out) => Promise<void>,
  ): Promise<void> {
    await this.follow(group, type, MAX_HANDLERS, async (message) => handle(decode(type, message)));
  }

  private async follow<In, Out>(
    group: string,
    type: EventType<In, Out>,
    atOnce: number,
    handle: (message: JsMsg) => Promise<void>,
  ): Promise<void> {
    const name = consumerName(group, type.subject);
    const manager = await this.connection.jetstreamManager();
    await manager.consumers.add(STREAM, {
      durable_name: name,
      filter_subject: type.subject,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(ACK_WAIT_MS),
      inactive_threshold: nanos(MAX_EVENT_AGE_MS),
    });
    const consumer = await this.connection.jetstream().consumers.get(STREAM, name);
    const messages = await consumer.consume({
      max_messages: MAX_HANDLERS,
      expires: 5000,
      idle_heartbeat: 2000,
    });

    const running = new Set<Promise<void>>();
    const finished = (async () => {
      for await (const message of messages) {
        const work = this.deliver(name, message, handle).finally(() => running.delete(work));
        running.add(work);
        if (running.size >= atOnce) await Promise.race(running);
      }
      await Promise.all(running);
    })();
    this.lifetime.onStop(() => {
      messages.stop();
      return finished;
    });
  }

  /** Reads the stream without consuming it: the events after `since`, or else the last ones. Oldest first. */
  async read(limit: number, since?: number): Promise<StoredEvent[]> {
    try {
      const { streams } = await this.connection.jetstreamManager();
      const { first_seq: oldest, last_seq: newest } = (await streams.info(STREAM)).state;
      const first = Math.max(oldest, (since ?? newest - limit) + 1, 1);
      const wanted = Array.from({ length: Math.min(limit, newest - first + 1) }, (_, i) =>
        streams.getMessage(STREAM, { seq: first + i }),
      );
      return (await Promise.all(wanted)).map(({ seq, time, subject, data, header }) => ({
        sequence: seq,
        at: time,
        subject,
        payload: Buffer.from(data),
        traceparent: header.get("traceparent"),
      }));
    } catch (error) {
      throw new Refusal("bus-unavailable", `the stream could not be read: ${messageOf(error)}`);
    }
  }

  async backlogs(): Promise<Backlog[]> {
    if (!this.up) throw new Refusal("bus-unavailable", "NATS is not connected");
    const { streams, consumers } = await this.connection.jetstreamManager();
    const { last_seq: newest } = (await streams.info(STREAM)).state;
    const backlogs: Backlog[] = [];
    for await (const { name, config, num_pending, num_ack_pending, ack_floor } of consumers.list(STREAM)) {
      // An operator's own consumers are not ours to judge.
      if (name !== consumerName(name.split("_")[0] ?? "", config.filter_subject ?? "")) continue;
      const oldest = num_pending + num_ack_pending > 0 ? ack_floor.stream_seq + 1 : 0;
      backlogs.push({ consumer: name, subject: config.filter_subject ?? "", oldest, newest });
    }
    return backlogs;
  }

  private async deliver(
    consumer: string,
    message: JsMsg,
    handle: (message: JsMsg) => Promise<void>,
  ): Promise<void> {
    try {
      await handle(message);
      message.ack();
      this.handled.inc({ consumer, cause: "" });
    } catch (error) {
      const { cause, message: detail } = Refusal.from(error);
      const attempts = message.info.deliveryCount;
      this.handled.inc({ consumer, cause });
      if (attempts === 1) this.log.warn({ cause }, `${message.subject} was not handled: ${detail}`);
      if (cause === "invalid-request") message.term();
      else message.nak(Math.min(100 * 2 ** attempts, MAX_RETRY_MS));
    }
  }

  private async watchConnection(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === Events.Disconnect) this.up = false;
      if (type === Events.Reconnect) this.up = true;
    }
  }
}

function consumerName(group: string, subject: string): string {
  return `${group}_${subject.replace("wlancore.", "").replaceAll(".", "_")}`;
}

function decode<In, Out>(type: EventType<In, Out>, message: JsMsg): Out {
  try {
    return type.deserialize(Buffer.from(message.data));
  } catch (error) {
    throw new Refusal("invalid-request", `the event does not decode: ${messageOf(error)}`);
  }
}
