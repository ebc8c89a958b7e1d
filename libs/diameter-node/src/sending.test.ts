import {
  answerTo,
  APPLICATION,
  COMMAND,
  describe,
  encodeMessage,
  rawAvp,
  REDIRECT_HOST_USAGE,
  redirectTo,
  type Avps,
} from "@wlancore/diameter";
import { expect, test } from "vitest";
import { until } from "#test/wait.ts";
import type { Traffic } from "./index.ts";
import { hold, server, start, summary, SWM, wire } from "./testing/nodes.ts";

test("a request goes to its host, else by the closest realm that has its application", async () => {
  const [a, b, c] = await Promise.all(["a", "b", "c"].map((name) => server(name, { realms: ["*"] })));
  const { ask } = await start("client", [a, b, c], {
    routes: [
      { realm: "*.net", peers: [a.host] },
      { realm: "*.home.net", peers: [b.host] },
      { realm: "x.home.net", peers: [c.host] },
      { realm: "y.home.net", applications: [APPLICATION.swx], peers: [c.host] },
    ],
  });
  const realms = ["other.net", "y.home.net", "X.Home.net", "home.org"];
  const outcomes = await Promise.all(realms.map((realm) => ask({ "Destination-Realm": realm })));
  expect(outcomes.map(summary)).toEqual([
    "a.example 2001",
    "b.example 2001",
    "c.example 2001",
    "diameter-no-route",
  ]);
  expect(summary(await ask({ "Destination-Host": "C.example", "Destination-Realm": "a.net" }))).toBe(
    "c.example 2001",
  );
  expect(summary(await ask({}, { via: [b.host] }))).toBe("b.example 2001");
});

test("a peer is sent only the applications that it has", async () => {
  const [a, b] = [await server("a", { applications: [APPLICATION.swx] }), await server("b")];
  const { ask } = await start("client", [a, b], { applications: [SWM, APPLICATION.swx] });
  expect([await ask(), await ask({}, { via: [a.host] })].map(summary)).toEqual([
    "b.example 2001",
    "diameter-no-route",
  ]);
});

test("a timeout, a cancellation and a full queue each leave nothing pending", async () => {
  const a = await server("a");
  const { ask, node } = await start("client", [a], { limits: { pending: 1 } });
  const release = hold(a);
  expect(summary(await ask({}, { timeoutMs: 20 }))).toBe("diameter-timeout");
  const control = new AbortController();
  const cancelled = ask({}, { signal: control.signal });
  expect(summary(await ask())).toBe("diameter-busy");
  control.abort();
  expect([await cancelled, await ask({}, { signal: control.signal })].map(summary)).toEqual([
    "diameter-cancelled",
    "diameter-cancelled",
  ]);
  expect(summary(await ask({ State: Buffer.alloc(65_536) }))).toBe("diameter-too-long");
  expect(node.status()[0].pending).toBe(0);
  release();
  expect(await ask()).toMatchObject({ value: { avps: { "Session-Timeout": 3 } } });
});

test.each(["closes", "falls silent"])(
  "the request of a peer that %s goes to the next with the T flag",
  async (how) => {
    const b = await server("b");
    const { ask, node } = await start("client", [b], {
      timers: { watchdogMs: how === "closes" ? 30_000 : 1000 },
    });
    const a = await wire(node, "a.example");
    const outcome = ask({}, { via: ["a.example", b.host] });
    const first = await until("the request", () => a.received.find(({ command }) => command === COMMAND.DER));
    if (how === "closes") a.socket.destroy();
    expect(summary(await outcome)).toBe("b.example 2001");
    expect([first.retransmitted, b.requests[0]]).toMatchObject([
      false,
      { retransmitted: true, endToEnd: first.endToEnd },
    ]);
    expect(summary(await ask({}, { via: ["a.example"] }))).toBe("diameter-peer-down");
  },
);

test("a busy peer's request goes to the next, without the T flag", async () => {
  const [a, b] = [await server("a", { limits: { inProgress: 1 } }), await server("b")];
  const { ask } = await start("client", [a, b]);
  hold(a);
  void ask();
  expect([await ask(), await ask({}, { via: [a.host] })].map(summary)).toEqual([
    "b.example 2001",
    "a.example 3004",
  ]);
  expect(b.requests[0].retransmitted).toBe(false);
});

test("an answer to something else is ignored, and an invalid one is a failure", async () => {
  const { ask, node } = await start("client");
  const a = await wire(node, "a.example");
  const outcome = ask({ "Destination-Host": "a.example" });
  const request = await until("the request", () => a.received.find((it) => it.request));
  const answer = (avps: Avps) =>
    answerTo(request, { host: "a.example", realm: "example" }, { "Result-Code": 2001, ...avps });
  a.socket.write(encodeMessage({ ...answer({}), endToEnd: (request.endToEnd ^ 1) >>> 0 }));
  a.socket.write(encodeMessage(answer({ other: [{ ...rawAvp("AN-Trusted", 1), data: Buffer.of(1) }] })));
  expect(await outcome).toMatchObject({
    cause: "diameter-malformed",
    detail: expect.stringContaining("AN-Trusted"),
  });
});

async function redirecting(reply: Avps) {
  const [slf, hss] = [await start("slf"), await server("hss")];
  const asked: unknown[] = [];
  slf.node.intercept(({ avps }) => (asked.push(avps["User-Name"]), reply));
  return { ...(await start("client", [slf, hss])), hss, asked };
}

test("a redirect is followed to a configured peer, or handed over", async () => {
  const { ask, hss, asked } = await redirecting(redirectTo(["stranger.test", "aaa://hss.example:3868"]));
  const seen: Traffic[] = [];
  expect(summary(await ask({}, { onMessage: (it) => seen.push(it) }))).toBe("hss.example 2001");
  expect(seen.map(({ peer, message }) => `${peer} ${describe(message)}`)).toEqual([
    "slf.example DER",
    "slf.example DEA 3006",
    "hss.example DER",
    "hss.example DEA 2001",
  ]);
  expect(seen[3].remote).toEqual(hss.node.endpoint);
  expect(hss.requests[0].avps["Destination-Host"]).toBe(hss.host);
  expect(summary(await ask({}, { followRedirects: false }))).toBe("slf.example 3006");
  expect(asked).toHaveLength(2);
});

test.each(["stranger.test", "slf.example"])("a redirect to %s fails", async (host) => {
  expect(summary(await (await redirecting(redirectTo([host]))).ask())).toBe("diameter-redirect-failed");
});

test.each([
  ["dontCache", ["1", "1", "2"]],
  ["allSession", ["1", "1"]],
  ["allUser", ["1", "2"]],
  ["allRealm", ["1"]],
  ["realmAndApplication", ["1"]],
  ["allApplication", ["1"]],
  ["allHost", ["1"]],
] as const)("a redirect for %s is cached until its host is gone", async (usage, expected) => {
  const { ask, hss, asked, node } = await redirecting(
    redirectTo(["hss.example"], { usage: REDIRECT_HOST_USAGE[usage], seconds: 600 }),
  );
  for (const [user, session] of ["1a", "1b", "2a"]) {
    expect(summary(await ask({ "User-Name": user, "Session-Id": session }))).toBe("hss.example 2001");
  }
  expect(asked).toEqual(expected);
  await hss.node.close();
  await until("the end", () => node.status()[1].state !== "open");
  expect(summary(await ask({ "User-Name": "1", "Session-Id": "a" }))).toBe("diameter-peer-down");
  expect(asked).toHaveLength(expected.length + 1);
});

test("a cached redirect expires", async () => {
  const { ask, asked } = await redirecting(
    redirectTo(["hss.example"], { usage: REDIRECT_HOST_USAGE.allRealm, seconds: 1 }),
  );
  await until("a second question", async () => (await ask()).ok && asked.length > 1);
  expect(asked).toHaveLength(2);
});

test("a relay keeps the octets, adds a Route-Record, and answers for what it cannot deliver", async () => {
  const home = await server("home", { realm: "home", ignoreUnknownAvps: true });
  const arrivals: Traffic[] = [];
  home.node.intercept((_, from) => void arrivals.push(from));
  const relay = await start("relay", [home], {
    applications: [APPLICATION.relay],
    routes: [{ realm: "home", peers: [home.host] }],
  });
  const client = await wire(relay.node, "client.example");
  const other = [
    { code: 1, vendor: 32473, mandatory: true, data: Buffer.of(0xff) },
    rawAvp("User-Name", "last"),
  ];
  const avps = { "Destination-Realm": "home", other };
  expect((await client.ask(avps)).avps).toMatchObject({ "Origin-Host": home.host, "Result-Code": 2001 });
  expect(arrivals[0].bytes.indexOf(client.encode(avps).subarray(20))).toBe(20);
  expect(home.requests[0].avps["Route-Record"]).toEqual(["client.example"]);
  for (const answer of [
    await client.ask({ "Destination-Realm": "far" }),
    await client.ask({ ...avps, "Route-Record": [home.host] }),
  ]) {
    expect(answer).toMatchObject({ error: true, avps: { "Origin-Host": relay.host, "Result-Code": 3002 } });
  }
});

test("a relay keeps the T flag, also for the peer after a busy one", async () => {
  const [busy, home] = [await server("busy", { limits: { inProgress: 0 } }), await server("home")];
  const relay = await start("relay", [busy, home], { applications: [APPLICATION.relay] });
  const client = await wire(relay.node, "client.example");
  for (const retransmitted of [true, false]) await client.ask({}, { retransmitted });
  expect(home.requests.map(({ retransmitted }) => retransmitted)).toEqual([true, false]);
});

test("a proxy may change the request and the answer", async () => {
  const home = await server("home");
  const proxy = await start("proxy", [home]);
  proxy.node.intercept(async (request, from) => {
    const outcome = await proxy.node.relay({ ...request, avps: { ...request.avps, ANID: "WLAN" } }, from);
    return outcome.ok ? { ...outcome.value.avps, "Idle-Timeout": 5 } : outcome;
  });
  const { ask } = await start("client", [proxy]);
  expect(await ask()).toMatchObject({ value: { avps: { "Origin-Host": home.host, "Idle-Timeout": 5 } } });
  expect(home.requests[0].avps).toMatchObject({ ANID: "WLAN", "Route-Record": ["client.example"] });
});
