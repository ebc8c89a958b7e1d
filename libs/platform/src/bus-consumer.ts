import { setImmediate as nextTurn, setTimeout as pause } from "node:timers/promises";
import { messageOf } from "@wlancore/bytes";
import { AckPolicy, nanos, type Consumer, type ConsumerMessages, type JsMsg } from "nats";
import type { Logger } from "./log.ts";
import { ensureStream, MAX_EVENT_AGE_MS, STREAM, unlessMissing, type NatsLink } from "./nats-link.ts";
import { Refusal } from "./refusal.ts";

/** After this, an event that a lost process had goes to another. One that is at work says so in time. */
export const ACK_WAIT_MS = 5000;
const WORKING_MS = 1000;
/** Over all replicas, and with those that wait for another attempt. Further events stay in the stream. */
const MAX_UNACKNOWLEDGED = 4096;
const PULL_MS = 4000;
const REOPEN_MS = 500;
const MAX_RETRY_MS = 5000;

export interface Subscription {
  /** Processes that give the same name share the events. */
  name: string;
  subject: string;
  atOnce: number;
  handle: (message: JsMsg) => Promise<void>;
  /** With no cause for a success. */
  count: (cause: string) => void;
}

/** One process's part in a durable consumer. It pulls only what it can begin at once, so nothing times out in a queue. */
export class BusConsumer {
  private readonly running = new Map<JsMsg, Promise<void>>();
  private pulling: ConsumerMessages | undefined;
  private finished: Promise<void> = Promise.resolve();
  private stopping = false;

  constructor(
    private readonly link: NatsLink,
    private readonly log: Logger,
    private readonly subscription: Subscription,
  ) {}

  async start(): Promise<void> {
    this.link.onLost(() => this.pulling?.stop());
    this.finished = this.follow(await this.open().catch(() => undefined));
  }

  stop(): Promise<void> {
    this.stopping = true;
    this.pulling?.stop();
    return this.finished;
  }

  private async follow(consumer: Consumer | undefined): Promise<void> {
    const working = setInterval(() => {
      for (const message of this.running.keys()) tell(() => message.working());
    }, WORKING_MS);
    for (let failing = false; !this.stopping;) {
      try {
        consumer ??= await this.open();
        // Silence is also all that comes of a consumer which the server has lost.
        if ((await this.pull(consumer)) === 0) consumer = undefined;
        failing = false;
      } catch (error) {
        if (!failing && this.link.connected)
          this.log.warn({ cause: "bus-unavailable" }, `${this.subscription.name}: ${messageOf(error)}`);
        [consumer, failing] = [undefined, true];
        await pause(REOPEN_MS);
      }
    }
    await Promise.all(this.running.values());
    clearInterval(working);
  }

  /** Makes what is missing. What an operator has tuned stays, but for the time that `WORKING_MS` has to suit. */
  private async open(): Promise<Consumer> {
    const { manager } = this.link.current;
    const { name, subject } = this.subscription;
    const ack_wait = nanos(ACK_WAIT_MS);
    let info = await manager.consumers.info(STREAM, name).catch(unlessMissing);
    if (!info) {
      await ensureStream(manager);
      info = await manager.consumers.add(STREAM, {
        durable_name: name,
        filter_subject: subject,
        ack_policy: AckPolicy.Explicit,
        ack_wait,
        max_ack_pending: MAX_UNACKNOWLEDGED,
        inactive_threshold: nanos(MAX_EVENT_AGE_MS),
      });
    } else if (info.config.ack_wait !== ack_wait) {
      info = await manager.consumers.update(STREAM, name, { ack_wait });
    }
    return manager.jetstream().consumers.getPullConsumerFor(info);
  }

  /** Gives how many events came. */
  private async pull(consumer: Consumer): Promise<number> {
    const { atOnce } = this.subscription;
    if (this.running.size >= atOnce) await Promise.race(this.running.values());
    // Handlers that shared a commit end together.
    await nextTurn();
    const messages = await consumer.fetch({ max_messages: atOnce - this.running.size, expires: PULL_MS });
    this.pulling = messages;
    if (this.stopping) messages.stop();
    for await (const message of messages)
      this.running.set(
        message,
        this.deliver(message).finally(() => this.running.delete(message)),
      );
    return messages.getReceived();
  }

  private async deliver(message: JsMsg): Promise<void> {
    const { handle, count } = this.subscription;
    try {
      await handle(message);
      count("");
      tell(() => message.ack());
    } catch (error) {
      const { cause, message: detail } = Refusal.from(error);
      const attempts = message.info.deliveryCount;
      count(cause);
      if (cause === "invalid-request") {
        this.log.error({ cause }, `${message.subject} (event ${message.seq}) is given up: ${detail}`);
        return tell(() => message.term());
      }
      if (attempts === 1) this.log.warn({ cause }, `${message.subject} was not handled: ${detail}`);
      tell(() => message.nak(Math.min(100 * 2 ** attempts, MAX_RETRY_MS)));
    }
  }
}

function tell(server: () => void): void {
  try {
    server();
  } catch {
    // The connection that brought the event is gone, so the event will come again.
  }
}
