import { randomUUID } from "node:crypto";
import { AckPolicy, connect, nanos, type JetStreamManager } from "nats";
import { describe, expect, test, type TestContext } from "vitest";
import { startNats, type StoreServer } from "#test/stores.ts";
import { until } from "#test/wait.ts";
import { ACK_WAIT_MS } from "./bus-consumer.ts";
import { Bus } from "./bus.ts";
import { events } from "./events.ts";
import { Metrics } from "./metrics.ts";
import { STREAM } from "./nats-link.ts";
import { Refusal } from "./refusal.ts";
import { gate, testProcess } from "./testing/process.ts";

const EVENT = events.purgeDue;
const CONSUMER = "test_registration_purge";
const PATIENCE_MS = 60_000;

async function server(context: TestContext, port?: number, token?: string): Promise<StoreServer> {
  const nats = await startNats(port, token);
  context.onTestFinished(() => nats.stop(), PATIENCE_MS);
  return nats;
}

async function managerOf(context: TestContext, nats: StoreServer): Promise<JetStreamManager> {
  const { host, username } = new URL(nats.url());
  const connection = await connect({ servers: host, token: username });
  context.onTestFinished(() => connection.close());
  return connection.jetstreamManager();
}

async function member(context: TestContext, url: string) {
  const { log, lifetime, lines } = testProcess(context);
  const bus = await until("NATS", () => Bus.connect(url, undefined, log, lifetime, new Metrics()));
  const seen: string[] = [];
  const envelope = (payload: Buffer) => ({
    id: randomUUID(),
    subject: EVENT.subject,
    payload,
    traceparent: "",
  });
  return {
    bus,
    lines,
    seen,
    envelope,
    consume: (then: (imsi: string) => Promise<void> | void = () => undefined, atOnce?: number) =>
      bus.consume("test", EVENT, ({ imsi }) => (seen.push(imsi), then(imsi)), atOnce),
    /** Again and again with one id, as the outbox does. */
    async publish(imsi: string): Promise<void> {
      const event = envelope(EVENT.serialize({ imsi }));
      await until("the bus", () => bus.publish(event).then(() => true), PATIENCE_MS);
    },
    sees: (imsi: string) => until(`the event ${imsi}`, () => seen.includes(imsi), PATIENCE_MS),
  };
}

describe.concurrent("JetStream", { timeout: 120_000 }, () => {
  test("a server that has vanished is noticed, and what the process had goes to another", async (context) => {
    const nats = await server(context);
    const path = await testProcess(context).pathTo(nats.port);
    const [cut, other] = [await member(context, nats.url(path.port)), await member(context, nats.url())];
    await cut.consume((imsi) => (imsi === "held" ? path.cut() : undefined));
    await other.publish("held");
    await cut.sees("held");
    await other.consume();
    await other.sees("held");
    await until("a dial that hangs", () => !cut.bus.connected && path.unanswered > 0, PATIENCE_MS);
    path.heal();
    await cut.publish("after");
  });

  test("a refused credential and a lost disk are both outlived", async (context) => {
    const nats = await server(context);
    const path = await testProcess(context).pathTo(nats.port);
    const { consume, publish, sees, lines } = await member(context, nats.url(path.port));
    await consume();
    await nats.stop();
    const stranger = await server(context, nats.port, "another");
    await until("the loss", () => lines.join().includes("bus-unavailable"));
    const before = path.accepted;
    await until("three refusals", () => path.accepted > before + 3, PATIENCE_MS);
    await stranger.stop();
    await server(context, nats.port);
    await publish("anew");
    await sees("anew");
  });

  test("a consumer or a stream that is deleted is made again", async (context) => {
    const nats = await server(context);
    const [{ consume, publish, sees }, manager] = [
      await member(context, nats.url()),
      await managerOf(context, nats),
    ];
    await consume();
    await until("the deletion", () => manager.consumers.delete(STREAM, CONSUMER));
    await publish("first");
    await sees("first");
    await manager.streams.delete(STREAM);
    await publish("second");
    await sees("second");
  });

  test("slow work, and what waits behind it, is handed out once", async (context) => {
    const nats = await server(context);
    const [{ consume, publish, sees, seen }, manager] = [
      await member(context, nats.url()),
      await managerOf(context, nats),
    ];
    // As an earlier release made it, and an operator tuned it.
    await manager.consumers.add(STREAM, {
      durable_name: CONSUMER,
      filter_subject: EVENT.subject,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(15_000),
      max_ack_pending: 77,
    });
    const done = gate();
    await consume(() => done.opened, 1);
    await Promise.all([publish("slow"), publish("behind")]);
    await sees("slow");
    setTimeout(done.open, ACK_WAIT_MS + 1500);
    await sees("behind");
    const { config, delivered } = await manager.consumers.info(STREAM, CONSUMER);
    expect([seen, delivered.consumer_seq]).toEqual([["slow", "behind"], 2]);
    expect(config).toMatchObject({ ack_wait: nanos(ACK_WAIT_MS), max_ack_pending: 77 });
  });

  test("a failure is tried again, a damaged event is given up, and a large one is refused", async (context) => {
    const nats = await server(context);
    const [{ bus, envelope, consume, publish, seen, lines }, manager] = [
      await member(context, nats.url()),
      await managerOf(context, nats),
    ];
    await consume(() => {
      if (seen.length < 3) throw new Refusal("hss-unavailable", "away");
    });
    await bus.publish(envelope(Buffer.of(0xff)));
    await publish("again");
    await until(
      "the end of both",
      async () => seen.length >= 3 && (await manager.consumers.info(STREAM, CONSUMER)).num_ack_pending === 0,
    );
    expect(lines.join()).toMatch(/given up: the event does not decode/);
    await expect(bus.publish(envelope(Buffer.alloc(2 << 20)))).rejects.toMatchObject({
      cause: "invalid-request",
    });
    await publish("last");
    await manager.streams.deleteMessage(STREAM, 2, false);
    expect((await bus.read(10)).map(({ sequence }) => sequence)).toEqual([1, 3]);
  });
});
