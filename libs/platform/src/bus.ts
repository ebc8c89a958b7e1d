import { messageOf } from "@wlancore/bytes";
import { ErrorCode, headers, NatsError, type JsMsg } from "nats";
import { BusConsumer } from "./bus-consumer.ts";
import type { EventType } from "./events.ts";
import type { Lifetime } from "./lifetime.ts";
import type { Logger } from "./log.ts";
import type { Metrics } from "./metrics.ts";
import { NatsLink, STREAM, unlessMissing } from "./nats-link.ts";
import { Refusal } from "./refusal.ts";
import { ATTRIBUTE, contextFrom, inSpan } from "./tracing.ts";

/** JetStream's answer to an event above a stream's `max_msg_size`. */
const EXCEEDS_MAXIMUM = 10_054;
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

/** The core's events, on NATS JetStream. */
export class Bus {
  private readonly handled;

  private constructor(
    private readonly link: NatsLink,
    private readonly log: Logger,
    private readonly lifetime: Lifetime,
    metrics: Metrics,
  ) {
    this.handled = metrics.counter("events_handled", "Deliveries of events.", ["consumer", "cause"]);
  }

  static async connect(
    url: string,
    ca: string | undefined,
    log: Logger,
    lifetime: Lifetime,
    metrics: Metrics,
  ): Promise<Bus> {
    const link = new NatsLink(url, ca, log);
    await link.open();
    lifetime.onStop(() => link.close());
    return new Bus(link, log, lifetime, metrics);
  }

  get connected(): boolean {
    return this.link.connected;
  }

  /** Only the outbox calls this. An event that is too large for the server is an `invalid-request`. */
  async publish({ id, subject, payload, traceparent }: Envelope): Promise<void> {
    const { manager } = this.link.current;
    const fields = headers();
    if (traceparent) fields.set("traceparent", traceparent);
    try {
      await manager.jetstream().publish(subject, payload, { msgID: id, headers: fields });
    } catch (error) {
      const cause = isTooLarge(error) ? "invalid-request" : "bus-unavailable";
      throw new Refusal(cause, `NATS did not take ${subject}: ${messageOf(error)}`);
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
    const count = (cause: string): void => this.handled.inc({ consumer: name, cause });
    const consumer = new BusConsumer(this.link, this.log, {
      name,
      subject: type.subject,
      atOnce,
      handle,
      count,
    });
    await consumer.start();
    this.lifetime.onStop(() => consumer.stop());
  }

  /** Reads the stream without consuming it: the events after `since`, or else the last ones. Oldest first. */
  async read(limit: number, since?: number): Promise<StoredEvent[]> {
    try {
      const { streams } = this.link.current.manager;
      const { first_seq: oldest, last_seq: newest } = (await streams.info(STREAM)).state;
      const first = Math.max(oldest, (since ?? newest - limit) + 1, 1);
      const wanted = Array.from({ length: Math.min(limit, newest - first + 1) }, (_, i) =>
        streams.getMessage(STREAM, { seq: first + i }).catch(unlessMissing),
      );
      // One may have aged out since, or been deleted.
      const found = (await Promise.all(wanted)).filter((message) => message !== undefined);
      return found.map(({ seq, time, subject, data, header }) => ({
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
    const { streams, consumers } = this.link.current.manager;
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
}

function consumerName(group: string, subject: string): string {
  return `${group}_${subject.replace("wlancore.", "").replaceAll(".", "_")}`;
}

function isTooLarge(error: unknown): boolean {
  if (!(error instanceof NatsError)) return false;
  return (
    error.code === (ErrorCode.MaxPayloadExceeded as string) || error.api_error?.err_code === EXCEEDS_MAXIMUM
  );
}

function decode<In, Out>(type: EventType<In, Out>, message: JsMsg): Out {
  try {
    return type.deserialize(Buffer.from(message.data));
  } catch (error) {
    throw new Refusal("invalid-request", `the event does not decode: ${messageOf(error)}`);
  }
}
