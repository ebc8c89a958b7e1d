import { Client, credentials, Metadata } from "@grpc/grpc-js";
import { protos } from "@wlancore/protos";
import { describe, expect, test, vi, type TestContext } from "vitest";
import { until } from "#test/wait.ts";
import { Flows } from "./flows.ts";
import { Metrics } from "./metrics.ts";
import type { Refusal } from "./refusal.ts";
import { batching } from "./rpc-batches.ts";
import { RpcClients } from "./rpc-client.ts";
import { RpcServer } from "./rpc-server.ts";
import { CallStream } from "./rpc-stream.ts";
import { MAX_PAYLOAD_BYTES } from "./rpc-types.ts";
import { testProcess } from "./testing/process.ts";

const { DwService } = protos.dw.v1;
const UNAVAILABLE = { cause: "slf-unavailable" };
const PATIENCE_MS = 60_000;

/** A server whose answer is the question, unless `handle` gives another. */
async function pair(context: TestContext, handle = async (imsi: string) => imsi, token = "token") {
  const { log, lines, lifetime, pathTo } = testProcess(context);
  const metrics = new Metrics();
  const server = new RpcServer("token", log, metrics, new Flows(log, metrics));
  const asked: string[] = [];
  server.serve(DwService, { Locate: async ({ imsi }) => (asked.push(imsi), { hss: await handle(imsi) }) });
  const path = await pathTo(await server.listen("127.0.0.1:0", undefined));
  const clients = new RpcClients(token, undefined);
  lifetime.onStop(() => (clients.close(), server.close()));
  const ask = async (imsi: string, deadlineMs = PATIENCE_MS): Promise<string> => {
    const stub = clients.stub(DwService, `127.0.0.1:${path.port}`, {
      unavailable: "slf-unavailable",
      deadlineMs,
    });
    return (await stub.Locate({ imsi })).hss;
  };
  return { ask, asked, path, metrics, lines };
}

describe.concurrent("a server that is away", { timeout: 120_000 }, () => {
  test("is noticed long before a long deadline, and found again", async (context) => {
    const { ask, path } = await pair(context);
    await ask("before");
    path.cut();
    await expect(ask("lost", 600_000)).rejects.toMatchObject(UNAVAILABLE);
    path.heal();
    await until("an answer", () => ask("after", 2000), PATIENCE_MS);
  });

  test("takes the first call after its return, though an attempt began to hang while nobody called", async (context) => {
    const { ask, path } = await pair(context);
    await ask("before");
    path.cut();
    await until("an attempt", () => path.unanswered > 0, PATIENCE_MS);
    path.heal();
    expect(await ask("after")).toBe("after");
  });

  test("is dialled anew when an attempt hangs, and waited for only briefly", async (context) => {
    const { ask, asked, path } = await pair(context);
    path.cut();
    const detail = (deadlineMs: number): Promise<string> =>
      ask("lost", deadlineMs).catch(({ message }: Refusal) => message);
    await until(
      "a brief wait",
      async () => (await detail(1500)).endsWith("no connection within 1 s"),
      PATIENCE_MS,
    );
    path.heal();
    await until("an answer", () => ask("after", 2000), PATIENCE_MS);
    expect(asked).not.toContain("lost");
  });
});

test("a client is renewed each minute, and the old one's calls are still answered", async (context) => {
  let release = (): void => undefined;
  const held = new Promise<void>((resolve) => (release = resolve));
  const { ask, asked, path } = await pair(context, (imsi) =>
    (imsi === "slow" ? held : Promise.resolve()).then(() => imsi),
  );
  const slow = ask("slow");
  await until("the slow call", () => asked.includes("slow"));
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + 61_000);
  context.onTestFinished(() => clock.mockRestore());
  expect(await ask("later")).toBe("later");
  await until("a second connection", () => path.accepted === 2);
  release();
  expect(await slow).toBe("slow");
});

test("a call that reaches the server after its deadline is not carried out", async (context) => {
  const { ask, asked, metrics } = await pair(context);
  await ask("first");
  const late = ask("late", 50).catch((error: unknown) => error);
  // Both ends stand still.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
  expect(await late).toMatchObject(UNAVAILABLE);
  await until(
    "the drop",
    async () => (await metrics.read(["wlancore_rpc_expired_total"]))[0].value === 1 || asked.length > 1,
  );
  expect(asked).toEqual(["first"]);
});

test("a call with another token is refused and logged", async (context) => {
  const { ask, asked, lines } = await pair(context, undefined, "another");
  await expect(ask("1")).rejects.toMatchObject({ cause: "wrong-credential" });
  expect([asked, lines.join()]).toEqual([[], expect.stringContaining("rpc-call")]);
});

test("the calls of one turn share messages that stay small", async () => {
  const messages: number[][] = [];
  const send = batching(
    (size: number) => size,
    (sizes) => messages.push(sizes),
  );
  for (const size of [1, 2, 17 << 20, 17 << 20, 3, 4]) send(size);
  await until("the last", () => messages.flat().length === 6);
  expect(messages).toEqual([[1, 2, 17 << 20], [17 << 20], [3, 4]]);
});

test("a request or an answer that is too large fails alone", { timeout: 120_000 }, async (context) => {
  const large = "x".repeat(MAX_PAYLOAD_BYTES + 1);
  const { ask } = await pair(context, async (imsi) => (imsi === "grow" ? large : imsi));
  await expect(ask(large)).rejects.toMatchObject({ cause: "invalid-request" });
  const answers = ["grow", "small"].map((imsi) => ask(imsi).catch(({ cause }: Refusal) => cause));
  expect(await Promise.all(answers)).toEqual(["invalid-request", "small"]);
});

test.for([
  [16_384, 0],
  [128, 1 << 20],
])("a stream holds %i calls of %i octets, and no more", async ([count, size], context) => {
  const { path } = await pair(context);
  path.cut();
  const client = new Client(`127.0.0.1:${path.port}`, credentials.createInsecure(), {
    "grpc.enable_http_proxy": 0,
  });
  context.onTestFinished(() => client.close());
  const stream = new CallStream(client, new Metadata({ waitForReady: true }), () => undefined);
  const request = { path: "", traceparent: "", request: Buffer.alloc(size) };
  const outcomes = await Promise.all(Array.from({ length: count + 1 }, () => stream.call(request, 1, 1)));
  expect(outcomes.findIndex(({ cause }) => cause === "overloaded")).toBe(count);
});
