import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { Attr, attribute, Code, find, RadiusClient, signResponse, Transactions } from "./index.ts";
import type { ClientOptions } from "./index.ts";
import { decoded, random, SECRET, valueOf } from "./testing/packets.ts";

const request = { code: Code.AccessRequest, attributes: [] };
const to = { address: "2001:db8:0::1", port: 1812 };

function echo(datagram: Buffer, secret = SECRET): Buffer {
  const packet = decoded(datagram);
  return valueOf(signResponse({ ...packet, code: Code.AccessAccept }, packet, secret));
}

function started() {
  const table = new Transactions<string>(random);
  table.start({ to, secret: SECRET, request, tag: "a" }, 0);
  const output = table.poll();
  if (output?.kind !== "send") throw new Error("nothing was sent");
  return { table, sent: output };
}

test("a request is repeated unchanged, ever more slowly, until it times out", () => {
  const { table, sent } = started();
  table.receive(echo(sent.datagram, "other"), to);
  const outputs = [];
  for (let now = table.deadlineMs; now !== undefined; now = table.deadlineMs) {
    table.tick(now);
    outputs.push(table.poll());
  }
  const result = { cause: "radius-timeout", detail: expect.stringContaining("different shared secrets") };
  expect(outputs).toMatchObject([sent, sent, sent, { kind: "done", tag: "a", result }]);
});

test("only the server's own valid response counts, and only once", () => {
  const { table, sent } = started();
  const response = echo(sent.datagram);
  table.receive(response, { ...to, port: 1813 });
  table.receive(response, { ...to, address: "2001:db8::2" });
  table.receive(response.subarray(1), to);
  expect(table.poll()).toBeUndefined();
  table.receive(response, { ...to, address: "2001:db8::1" });
  table.receive(response, to);
  expect([table.poll(), table.poll()]).toMatchObject([{ kind: "done", result: { ok: true } }, undefined]);
});

test("the 257th transaction is refused", () => {
  const { table } = started();
  const outputs = Array.from({ length: 256 }, () => {
    table.start({ to, secret: SECRET, request, tag: "b" }, 0);
    return table.poll();
  });
  expect(outputs.slice(-2)).toMatchObject([{ kind: "send" }, { result: { cause: "radius-busy" } }]);
});

async function rig(options: ClientOptions, secret = SECRET) {
  const server = createSocket("udp4").bind(0, "127.0.0.1");
  const ports = new Set<number>();
  server.on("message", (datagram, { port, address }) => {
    ports.add(port);
    server.send(echo(datagram, secret), port, address);
  });
  await once(server, "listening");
  const client = new RadiusClient({ createSocket, setTimeout, clearTimeout, now: Date.now, random }, options);
  onTestFinished(() => {
    client.close();
    server.close();
  });
  return { client, ports, server: server.address() };
}

test("many requests at once take more sockets, up to the bound", async () => {
  const { client, server, ports } = await rig({ maxSockets: 2, retransmitMs: 50 });
  const results = await Promise.all(
    Array.from({ length: 513 }, (_, i) =>
      client.request(server, SECRET, { ...request, attributes: [attribute(Attr.NasPort, i)] }),
    ),
  );
  expect(results.pop()).toMatchObject({ cause: "radius-busy" });
  expect(results.map((result) => find(valueOf(result).response, Attr.NasPort))).toEqual([...results.keys()]);
  expect(ports.size).toBe(2);
});

test("a server with another secret times out", async () => {
  const { client, server } = await rig({ timeoutMs: 50 }, "other");
  expect(await client.request(server, SECRET, request)).toMatchObject({ cause: "radius-timeout" });
});

test("a request that can't leave fails at once", async () => {
  const { client, server } = await rig({});
  const { client: unbound } = await rig({ localAddress: "192.0.2.99" });
  const results = [
    await unbound.request(server, SECRET, request),
    await client.request({ ...server, port: 0 }, SECRET, request),
    client.request(server, SECRET, request),
    (client.close(), client.request(server, SECRET, request)),
  ];
  for (const result of results) expect(await result).toMatchObject({ cause: "radius-unreachable" });
});

test("an answer to a Disconnect counts only if its Event-Timestamp is current (RFC 5176 6.3)", () => {
  const table = new Transactions<string>(random);
  table.start({ to, secret: SECRET, request: { code: Code.DisconnectRequest, attributes: [] }, tag: "a" }, 0);
  const sent = table.poll();
  if (sent?.kind !== "send") throw new Error("nothing was sent");
  const ack = { code: Code.DisconnectAck, attributes: [attribute(Attr.EventTimestamp, 1000)] };
  const outcomes = [699_999, 1_300_001, 1_300_000].map((nowMs) => {
    table.receive(valueOf(signResponse(ack, decoded(sent.datagram), SECRET)), to, nowMs);
    return table.poll()?.kind;
  });
  expect(outcomes).toEqual([undefined, undefined, "done"]);
});
