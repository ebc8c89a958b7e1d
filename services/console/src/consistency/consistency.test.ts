import type { FindingKind } from "@wlancore/causes";
import type { HeldSession, Limits } from "@wlancore/protos";
import { describe, expect, test } from "vitest";
import { examine, type Examination, type Queue } from "./examine.ts";
import { judge, type Inventory } from "./judge.ts";
import { reportOf } from "./route.ts";
import { readAll } from "./survey.ts";

const [A, B] = ["001010000000001", "001010000000002"];

function limits(maxIkeSas: number, more: Partial<Limits> = {}, name = "*"): Limits {
  const rest = { visitedGatewayAllowed: true, ipv4: "", ipv6: "", chargingCharacteristics: "" };
  return { maxWlanSessions: 0, maxActiveApns: 0, apns: [{ name, maxIkeSas, ...rest }], ...more };
}

/** Adds a session, with all that goes with it in each service. */
function admit(core: Inventory, imsi: string, id: string, fields: Partial<HeldSession> = {}): void {
  const usual = { tunnel: true, committed: true, emergency: false, filtered: true, apn: "internet" };
  const session = { id, ...usual, gateway: fields.tunnel === false ? "" : "epdg-1", ...fields };
  if (!core.holdings.some((holding) => holding.imsi === imsi)) {
    const common = { imsi, epoch: 7, limits: limits(2) };
    core.holdings.push({ ...common, guest: false, defaultMaxWlanSessions: 1, sessions: [] });
    core.registrations.push({ ...common, hss: "main" });
  }
  core.holdings.find((holding) => holding.imsi === imsi)?.sessions.push(session);
  if (session.filtered) core.filters.push({ imsi, sessionId: id });
  const { gateway, committed: established } = session;
  if (!gateway) return;
  const [address, children] = [`address-${id}`, { childSas: 1, allowedChildSas: 1 }];
  core.tunnels.push({ id, imsi, gateway, established, swm: false, addresses: [address], ...children });
  core.leases.push({ address, imsi, tunnelId: id, gateway });
}

type Change = (core: Inventory) => unknown;

/** One subscriber with one tunnel, and then the change. */
function coreWith(change: Change = () => undefined): Inventory {
  const lists = { holdings: [], tunnels: [], leases: [], registrations: [], filters: [] };
  const core: Inventory = { gateways: ["epdg-1", "epdg-2"], ...lists };
  admit(core, A, "a");
  change(core);
  return core;
}

function adding(count: number, fields: Partial<HeldSession>, then: Change = () => undefined): Change {
  return (core) => {
    for (let i = 0; i < count; i++) admit(core, A, `more-${i}`, fields);
    then(core);
  };
}

const WLAN = { tunnel: false };

describe("the judgement", () => {
  test.each<[string, Change]>([
    ["a tunnel", () => undefined],
    ["as many tunnels as the limit", adding(1, {})],
    ["tunnels on another APN", adding(2, { apn: "ims", gateway: "epdg-2" })],
    ["handshakes beyond the limit", adding(3, { committed: false, filtered: false })],
    [
      "a reservation that its gateway has given up",
      adding(1, { committed: false, filtered: false }, (core) => [core.tunnels.pop(), core.leases.pop()]),
    ],
    ["a grant at another's gateway", adding(1, { gateway: "", filtered: false })],
    [
      "an emergency tunnel beyond the limit of APNs",
      adding(
        1,
        { emergency: true, apn: "sos" },
        (core) => (core.registrations[0].limits = limits(1, { maxActiveApns: 1 })),
      ),
    ],
    [
      "an emergency WLAN session beside the one allowed",
      adding(1, WLAN, (core) => admit(core, A, "e", { ...WLAN, emergency: true })),
    ],
    [
      "WLAN sessions from before a lower default",
      adding(2, WLAN, (core) => (core.holdings[0].defaultMaxWlanSessions = 0)),
    ],
    [
      "WLAN sessions under the subscriber's own limit",
      adding(2, WLAN, (core) => (core.registrations[0].limits = limits(1, { maxWlanSessions: 2 }))),
    ],
    ["a guest, whom no HSS holds", (core) => [(core.holdings[0].guest = true), core.registrations.pop()]],
    [
      "a tunnel that an outside AAA server granted",
      (core) => [
        (core.tunnels[0].swm = true),
        core.holdings.pop(),
        core.registrations.pop(),
        core.filters.pop(),
      ],
    ],
    ["a PGW's address, for which the lease only holds a place", (core) => (core.tunnels[0].addresses = [])],
    [
      "a subscriber at two HSSs during a move",
      (core) => core.registrations.push({ ...core.registrations[0], hss: "other" }),
    ],
  ])("passes %s", (_, change) => {
    expect([...judge(coreWith(change))].flat()).toEqual([]);
  });

  test.each<[FindingKind[], string, Change]>([
    [
      ["address-leased-twice"],
      `address-a belongs to the tunnels a of ${A} at epdg-1 and b of ${B}`,
      (core) => [admit(core, B, "b"), core.leases.push({ ...core.leases[0], tunnelId: "b" })],
    ],
    [
      ["tunnel-without-address", "address-leased-twice"],
      "b at epdg-2 uses address-a",
      (core) => [admit(core, B, "b", { gateway: "epdg-2" }), (core.tunnels[1].addresses = ["address-a"])],
    ],
    [
      ["address-without-tunnel"],
      "leased to no tunnel",
      (core) => core.leases.push({ address: "x", imsi: B, tunnelId: "", gateway: "" }),
    ],
    [
      ["address-without-tunnel", "grant-without-tunnel"],
      "which epdg-1 does not have",
      (core) => core.tunnels.pop(),
    ],
    [
      ["grant-without-tunnel", "tunnel-without-grant"],
      "which epdg-2 does not have",
      (core) => (core.holdings[0].sessions[0].gateway = "epdg-2"),
    ],
    [["not-audited", "not-audited"], "epdg-1 is away", (core) => [core.tunnels.pop(), core.gateways.shift()]],
    [
      ["tunnel-without-grant"],
      "no grant for the tunnel a",
      (core) => (core.holdings[0].sessions[0].committed = false),
    ],
    [["limit-exceeded"], "3 tunnels on internet, and the limit is 2", adding(2, {})],
    [
      ["limit-exceeded"],
      "2 tunnels on internet, and the limit is 1",
      adding(1, {}, (core) => core.registrations[0].limits?.apns.push(...limits(1, {}, "internet").apns)),
    ],
    [
      ["limit-exceeded"],
      "2 active APNs",
      adding(1, { apn: "ims" }, (core) => (core.registrations[0].limits = limits(1, { maxActiveApns: 1 }))),
    ],
    [["limit-exceeded"], "2 WLAN sessions", adding(2, WLAN)],
    [["limit-exceeded"], "2 emergency tunnels", adding(2, { emergency: true })],
    [["limit-exceeded"], "2 emergency WLAN sessions", adding(2, { ...WLAN, emergency: true })],
    [["limit-exceeded"], "2 child SAs", (core) => (core.tunnels[0].childSas = 2)],
    [["filter-without-session"], "the session a", (core) => core.filters.push({ imsi: B, sessionId: "a" })],
    [["session-without-filter"], "the session a", (core) => core.filters.pop()],
    [
      ["registration-without-session"],
      "the HSS main",
      (core) => core.registrations.push({ ...core.registrations[0], imsi: B }),
    ],
    [
      ["registration-without-session"],
      "at aaa",
      (core) => core.holdings.push({ ...core.holdings[0], imsi: B, sessions: [] }),
    ],
    [["session-without-registration"], "an HSS", (core) => core.registrations.pop()],
    [["session-without-registration"], "at aaa", (core) => (core.holdings[0].epoch = 0)],
  ])("finds %j: %s", (kinds, detail, change) => {
    const suspects = [...judge(coreWith(change))].flat();
    expect(suspects.map(({ kind }) => kind)).toEqual(kinds);
    expect(suspects[0].detail).toContain(detail);
  });
});

describe("an examination", () => {
  const SETTLE_MS = 10_000;
  const unfiltered: Change = (core) => core.filters.pop();

  /** On simulated time, of a core that is a function of it. */
  async function examined(
    changeAt: (nowMs: number) => Change | undefined,
    queueAt: (nowMs: number) => Pick<Queue, "oldest" | "newest"> = () => ({ oldest: 0, newest: 0 }),
  ): Promise<Examination & { tookMs: number }> {
    let nowMs = 0;
    const witness = {
      inventory: async (): Promise<Inventory> => coreWith(changeAt(nowMs)),
      queues: async (): Promise<Queue[]> => [{ name: "the queue", subject: "news", ...queueAt(nowMs) }],
    };
    const clock = { now: () => nowMs, pause: async (ms: number) => void (nowMs += ms) };
    return { ...(await examine(witness, clock, SETTLE_MS)), tookMs: nowMs };
  }

  test("of a sound core does not wait", async () => {
    expect(await examined(() => undefined)).toMatchObject({
      findings: [],
      tookMs: 0,
      checked: { grants: 1 },
    });
  });

  test("reports what stays wrong, and not what is mended in time", async () => {
    expect((await examined(() => unfiltered)).findings).toMatchObject([{ kind: "session-without-filter" }]);
    expect((await examined((nowMs) => (nowMs < SETTLE_MS ? unfiltered : undefined))).findings).toEqual([]);
  });

  test("does not take one subscriber's sessions, each wrong for a moment, for one fault", async () => {
    const { findings } = await examined((nowMs) => (core) => {
      admit(core, B, `second-${Math.floor(nowMs / 1000)}`);
      core.filters.pop();
    });
    expect(findings).toEqual([]);
  });

  test("waits for a chain of events through a queue that is always 8 s behind", async () => {
    const { findings } = await examined(
      (nowMs) => (nowMs < 4 * 8000 ? unfiltered : undefined),
      (nowMs) => ({ oldest: nowMs + 1, newest: nowMs + 8000 }),
    );
    expect(findings).toEqual([]);
  });

  test("names a queue whose oldest event stays, and waits for it only once", async () => {
    const { findings, tookMs } = await examined(
      () => unfiltered,
      (nowMs) => ({ oldest: 5, newest: 5 + nowMs }),
    );
    expect(findings[1]).toEqual({
      kind: "event-stuck",
      detail: "news has waited at the queue for 10 s or more",
    });
    expect(tookMs).toBeLessThan(2 * SETTLE_MS);
  });

  test("follows the grants of a gateway that comes back without its tunnels", async () => {
    const { findings } = await examined((nowMs) => (core) => {
      core.tunnels.pop();
      if (nowMs < 3000) core.gateways.shift();
    });
    expect(findings.map(({ kind }) => kind)).toEqual(["address-without-tunnel", "grant-without-tunnel"]);
  });

  test("looks again at 1,000 subscribers at a time, and finds each fault once", async () => {
    const imsis = Array.from({ length: 2500 }, (_, i) => `00102${i}`);
    const asked: number[] = [];
    const witness = {
      queues: async (): Promise<Queue[]> => [],
      async inventory(only = imsis): Promise<Inventory> {
        asked.push(only.length);
        return coreWith((core) => core.filters.push(...only.map((imsi) => ({ imsi, sessionId: "gone" }))));
      },
    };
    const { findings } = await examine(witness, { now: () => 0, pause: async () => undefined }, 0);
    expect(asked.slice(0, 4)).toEqual([2500, 1000, 1000, 500]);
    expect(findings.map(({ imsi }) => imsi)).toEqual(imsis);
  });

  test("fails if a service stops answering at a second look", async () => {
    const silent = (nowMs: number): Change => (nowMs > 0 ? () => expect.fail("no answer") : unfiltered);
    await expect(examined(silent)).rejects.toThrow("no answer");
  });
});

test("a report counts every finding, and lists 100 of a kind", () => {
  const imsis = Array.from({ length: 250 }, (_, i) => String(i));
  const findings = imsis.flatMap((imsi) => [
    { kind: "limit-exceeded" as const, imsi, detail: "too many" },
    { kind: "not-audited" as const, detail: "the same gateway is away" },
  ]);
  const report = reportOf({ findings, checked: {} });
  expect(report).toMatchObject({ ok: false, found: { "limit-exceeded": 250, "not-audited": 1 } });
  expect(report.findings).toHaveLength(101);
});

test("a list is read to its end, past empty pages, and for 1,000 subscribers at a time", async () => {
  const list = async ({ after, imsis }: { after: string; imsis: string[] }) =>
    after ? { items: [imsis.length], next: "" } : { items: [], next: "more" };
  expect(await readAll(list)).toEqual([0]);
  expect(await readAll(list, Array<string>(2500).fill(A))).toEqual([1000, 1000, 500]);
  const endless = async () => ({ items: Array<number>(110_000).fill(0), next: "more" });
  await expect(readAll(endless)).rejects.toThrow("more than the 300000");
});
