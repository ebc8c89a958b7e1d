import { addressOf } from "@wlancore/ip";
import type { PdnOutput } from "@wlancore/pdn";
import { hex, mutated, NAI, only, story } from "@wlancore/pdn/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { encodeMessage } from "./message.ts";
import { decoded, greKey, heartbeat, ipv4Reply, nai, option, optionIn, PmipRig } from "./testing/lma.ts";
import { prefix, revocation, UPDATE, vendor } from "./testing/lma.ts";

const ACK = "Binding Revocation Acknowledgement";
const [P, V, G] = [0x8000, 0x4000, 0x2000];
const HOME = { prefix: "004020010db8000500000000000000000009", ipv4: "60000a2d0002" };
const told = (outputs: PdnOutput[]) => story(outputs).filter((it) => it !== "Heartbeat Request");

/** What varies between one update and another. */
const summary = (update: Buffer) => ({
  lifetime: update.readUInt16BE(10),
  handoff: Number(optionIn(update, 23)),
  prefix: optionIn(update, 22),
  ipv4: optionIn(update, 36),
  key: optionIn(update, 33),
});

function opening(): PmipRig {
  const rig = new PmipRig();
  rig.open();
  return rig;
}

test("an update has each option at its alignment", () => {
  const rig = new PmipRig();
  rig.open("a", { nai: "u@r", wantsDns: false, wantsPcscf: false, families: [6] });
  expect(rig.sent().fill(0, 6, 8)).toEqual(
    hex(`3b0c0500 0000 0000 8200 0384  0804 01754072  1404 03696d73  01020000 1612 ${"00".repeat(18)}
      17020001 18020004  0100 1b08 00006955b9000000  2106 0000 00000101
      0100 1307 000028af 0800 00  010100 1309 000028af 0d00 00f110  010100`),
  );
});

test("binds, refreshes at half the lifetime, and de-registers", () => {
  const rig = opening();
  const key = "000000000101";
  expect(summary(rig.sent())).toEqual({
    lifetime: 900,
    handoff: 1,
    prefix: "00".repeat(18),
    ipv4: "00".repeat(6),
    key,
  });
  const path = { local: { address: "192.0.2.1", port: 0 }, peer: { address: "192.0.2.2", port: 0 } };
  expect(only("opened", rig.receive(rig.ack()))[0]?.connection).toEqual({
    ipv4: addressOf("10.45.0.2"),
    ipv6: addressOf("2001:db8:5::9"),
    dns: [addressOf("198.51.100.53")],
    pcscf: [addressOf("198.51.100.5")],
    ambr: rig.request().ambr,
    bearers: [{ localTeid: 0x101, remoteTeid: 0xb1, path }],
  });
  for (let round = 0; round < 3; round++) {
    expect([told(rig.wait(199_999)), told(rig.wait(1))]).toEqual([[], [UPDATE]]);
    expect(summary(rig.sent(UPDATE))).toEqual({ lifetime: 900, handoff: 5, ...HOME, key });
    expect(story(rig.receive(rig.ack()))).toEqual([]);
  }
  rig.close();
  expect(summary(rig.sent())).toEqual({ lifetime: 0, handoff: 4, ...HOME });
  expect([story(rig.receive(rig.ack({ lifetime: 0 }))), rig.empty]).toEqual([["closed a"], true]);
});

test.each([23, 24])("an acknowledgement that changes option %d grants nothing (RFC 5213 6.9.1.2)", (type) => {
  const changed = (rig: PmipRig): Buffer => {
    const ack = decoded(rig.ack());
    return encodeMessage({
      ...ack,
      options: ack.options.map((it) => (it.type === type ? option(type, hex("0003")) : it)),
    });
  };
  const [fresh, held] = [opening(), new PmipRig().opened()];
  expect(only("refused", fresh.receive(changed(fresh)))).toMatchObject([{ cause: "pgw-bad-answer" }]);
  held.wait(200_000);
  expect(only("ended", held.receive(changed(held)))).toMatchObject([{ cause: "pdn-refresh-failed" }]);
  for (const rig of [fresh, held]) expect(summary(rig.sent(UPDATE)).lifetime).toBe(0);
});

test("a handover names its addresses", () => {
  const rig = new PmipRig();
  rig.open("a", { handover: true, ipv4: addressOf("10.45.0.2"), ipv6: addressOf("2001:db8:5::9") });
  expect(summary(rig.sent())).toMatchObject({
    handoff: 2,
    ipv4: "80000a2d0002",
    prefix: `${HOME.prefix.slice(0, -1)}0`,
  });
});

test("joins the fragments of APCO, and does without a refused IPv4 address", () => {
  const options = [
    prefix(),
    ipv4Reply("10.45.0.2", 132),
    greKey(1),
    vendor(20, "80000d04c6", 1),
    vendor(20, "336435"),
  ];
  const { connection } = only("opened", new PmipRig().opened("a", {}, options).log)[0]!;
  expect([connection.ipv4, connection.dns]).toEqual([undefined, [addressOf("198.51.100.53")]]);
});

test.each([
  [130, [], "pgw-congested"],
  [151, [], "pgw-not-authorized"],
  [151, [vendor(2, "4e")], "pgw-unknown-apn"],
  [156, [], "pgw-refused"],
  [171, [], "pgw-no-address"],
])("status %i is a refusal", (status, options, cause) => {
  const rig = opening();
  const refusals = only("refused", rig.receive(rig.ack({ status, options })));
  expect(refusals).toMatchObject([{ cause, detail: expect.stringContaining(`status ${status}`) }]);
  expect(rig.empty).toBe(true);
});

test("backs off, with later timestamps, and de-registers a late acceptance", () => {
  const rig = opening();
  const late = rig.ack();
  expect(story(rig.receive(rig.ack({ status: 157 })))).toEqual([]);
  expect([1499, 1, 2999, 1, 1500].map((ms) => story(rig.wait(ms)).join())).toEqual([
    "",
    UPDATE,
    "",
    UPDATE,
    "refused a pgw-timeout",
  ]);
  expect(story(rig.receive(late))).toEqual([UPDATE]);
  expect(summary(rig.sent())).toEqual({ lifetime: 0, handoff: 4, ...HOME });
  expect([story(rig.receive(rig.ack())), rig.empty]).toEqual([[], true]);
  rig.opened("b").close("b");
  const stamps = only("send", rig.log).map((it) => optionIn(it.datagram, 27));
  expect(stamps).toEqual([...new Set(stamps)].sort());
});

test.each([
  ["no GRE key", { options: [prefix()] }],
  ["no address", { options: [greKey(1)] }],
  ["no lifetime", { lifetime: 0 }],
])("de-registers after an acceptance with %s", (_, fault) => {
  const rig = opening();
  expect(story(rig.receive(rig.ack(fault)))).toEqual(["refused a pgw-bad-answer", UPDATE]);
  expect([summary(rig.sent()).lifetime, story(rig.wait(6000)), rig.empty]).toEqual([
    0,
    [UPDATE, UPDATE],
    true,
  ]);
});

test("takes no acknowledgement from another address, or with another sequence number", () => {
  const rig = opening();
  const outputs = [
    ...rig.receive(rig.ack(), { address: "192.0.2.66", port: 5436 }),
    ...rig.receive(rig.ack().fill(0, 8, 10)),
  ];
  expect(story(outputs)).toEqual(["dropped unexpected-s2b", "dropped unexpected-s2b"]);
});

describe("a refresh", () => {
  test.each([
    ["is refused", { status: 128 }, ["ended a pdn-refresh-failed", UPDATE]],
    ["gets another address", { options: [ipv4Reply("10.45.0.3")] }, ["ended a pdn-refresh-failed", UPDATE]],
    [
      "is refused its IPv4 address",
      { options: [prefix(), ipv4Reply("10.45.0.2", 129)] },
      ["ended a pdn-refresh-failed", UPDATE],
    ],
    ["gets no IPv4 address", { options: [prefix()] }, ["ended a pdn-refresh-failed", UPDATE]],
    ["gets another key", { options: [ipv4Reply(), greKey(2)] }, ["bearers-changed a"]],
    ["gets another lifetime", { lifetime: 50 }, ["snapshot-changed a"]],
  ])("that %s", (_, answer, expected) => {
    const rig = new PmipRig().opened();
    rig.wait(200_000);
    expect(story(rig.receive(rig.ack(answer)))).toEqual(expected);
  });

  test("is repeated until the binding expires, though no heartbeat is ever answered", () => {
    const rig = new PmipRig().opened();
    expect(new Set(told(rig.wait(399_999)))).toEqual(new Set([UPDATE]));
    expect([told(rig.wait(6001))[0], rig.empty]).toEqual(["ended a pdn-refresh-failed", true]);
  });

  test("follows soon on a restore", () => {
    const [old, rig] = [new PmipRig().opened(), new PmipRig()];
    const restored = rig.client.restore("a", old.client.snapshot("a")!, rig.nowMs);
    expect(restored).toEqual({ ok: true, value: only("opened", old.log)[0]?.connection });
    rig.wait(30_000);
    expect(summary(rig.sent(UPDATE))).toMatchObject({ handoff: 5, key: "000000000101", ...HOME });
  });
});

describe("a second connection to one APN", () => {
  test("takes the binding over, and nothing of the first de-registers it", () => {
    const rig = new PmipRig().opened("a");
    const snapshot = rig.client.snapshot("a")!;
    expect(story(rig.open("b"))).toEqual(["ended a pdn-replaced", UPDATE]);
    expect([rig.close("a"), rig.client.discard("a", snapshot, rig.nowMs)]).toEqual([[], []]);
    expect([story(rig.receive(rig.ack())), rig.keys.size]).toEqual([["opened b"], 1]);
  });

  test("de-registers it if refused", () => {
    const rig = new PmipRig().opened("a");
    rig.open("b");
    expect(story(rig.receive(rig.ack({ status: 130 })))).toEqual(["refused b pgw-congested", UPDATE]);
    expect(summary(rig.sent())).toEqual({ lifetime: 0, handoff: 4, ...HOME });
  });
});

describe("revocation", () => {
  const three = () =>
    new PmipRig()
      .opened("a")
      .opened("b", { apn: "internet" }, [prefix("2001:db8:6::"), greKey(2)])
      .opened("c", { nai: "c@x.example" });
  const ipv4 = option(36, hex(HOME.ipv4));

  test.each([
    ["a prefix", revocation(1, P, nai(NAI), prefix("2001:db8:6::")), 0, "b"],
    ["an APN as labels", revocation(1, P, nai(NAI), option(20, hex("03494d53"))), 0, "a"],
    ["an APN as text", revocation(1, P, nai(NAI), option(20, Buffer.from("internet"))), 0, "b"],
    ["a subscriber", revocation(0, P, nai(NAI)), 0, "ab"],
    ["a realm", revocation(129, P | G, nai("@x.example")), 0, "c"],
    ["all", revocation(128, P | G), 0, "abc"],
    ["a realm's parent", revocation(129, P | G, nai("@example")), 128, ""],
    ["another prefix", revocation(1, P, nai(NAI), prefix("2001:db8:7::")), 128, ""],
    ["an unnamed IPv4 address", revocation(1, P | V, nai(NAI)), 129, ""],
    ["nobody", revocation(129, P | G), 131, ""],
    ["an unknown trigger", revocation(99, P, nai(NAI)), 133, ""],
    ["all, with an option that names some", revocation(128, P | G, nai("@x.example")), 134, ""],
    ["all, by a trigger for one", revocation(1, P | G), 134, ""],
  ])("of %s", (_, indication, status, ids) => {
    const rig = three();
    const ended = only("ended", rig.receive(indication));
    expect(ended).toMatchObject([...ids].map((id) => ({ id, cause: "pdn-revoked" })));
    expect([...rig.sent(ACK).subarray(6, 12)]).toEqual([2, status, ...indication.subarray(8, 12)]);
    expect(rig.keys.size).toBe(3 - ids.length);
  });

  test("for a handover, which only the PGW may order, and may repeat", () => {
    const [rig, indication] = [new PmipRig().opened(), revocation(3, P, nai(NAI), prefix())];
    for (const it of [indication, revocation(128, P | G)])
      rig.receive(it, { address: "192.0.2.66", port: 5436 });
    expect(story(rig.receive(indication))).toEqual(["ended a pdn-moved-to-3gpp", ACK]);
    expect([story(rig.receive(indication)), rig.sent()[7], rig.empty]).toEqual([[ACK], 0, true]);
  });

  test("of the IPv4 address alone gives the prefix back too", () => {
    const rig = three();
    expect(story(rig.receive(revocation(1, P | V, nai(NAI), ipv4)))).toEqual([
      "ended a pdn-revoked",
      ACK,
      UPDATE,
    ]);
    expect(summary(rig.sent())).toEqual({ lifetime: 0, handoff: 4, prefix: HOME.prefix });
  });
});

describe("heartbeats", () => {
  function beating(): PmipRig {
    const rig = new PmipRig().opened();
    rig.wait(0);
    expect(story(rig.beat(1))).toEqual(["snapshot-changed a"]);
    return rig;
  }

  test("are answered with our restart counter", () => {
    const rig = new PmipRig();
    rig.receive(heartbeat(0, 42));
    expect(rig.sent()).toEqual(hex("3b020d00 0000 0001 0000002a 0100 1c0400000007 01020000"));
  });

  test("confirm a restart that the PGW announces", () => {
    const rig = beating();
    expect(story([...rig.receive(heartbeat(3, 0, 2)), ...rig.wait(0)])).toEqual(["Heartbeat Request"]);
    expect([story(rig.beat(2)), rig.empty]).toEqual([["ended a pgw-restarted"], true]);
  });

  test("find a failed path", () => {
    expect(only("ended", beating().wait(4 * 66_000))).toMatchObject([{ cause: "pgw-path-failed" }]);
  });

  test("stop at a Binding Error, also for later connections", () => {
    const rig = new PmipRig().opened();
    rig.wait(0);
    expect(
      story([...rig.receive(hex(`3b020700 0000 0200 ${"00".repeat(16)}`)), ...rig.wait(199_000)]),
    ).toEqual([]);
    rig.close();
    rig.receive(rig.ack());
    expect(rig.empty).toBe(true);
    rig.opened("b").receive(heartbeat(3, 0, 2));
    expect(rig.wait(199_000)).toEqual([]);
  });
});

test("a message of an unknown type gets a Binding Error, once a second and only to an LMA (RFC 6275 9.2)", () => {
  const [rig, unknown, dropped] = [
    new PmipRig().opened(),
    hex("3b001300 0000 ffff"),
    "dropped unexpected-s2b",
  ];
  expect(story(rig.receive(unknown, { address: "192.0.2.66", port: 5436 }))).toEqual([dropped]);
  expect(story(rig.receive(unknown))).toEqual(["Binding Error", dropped]);
  const error = rig.sent();
  expect(error).toEqual(hex(`3b020700 0000 0200 ${"00".repeat(16)}`));
  expect(story(rig.receive(unknown))).toEqual([dropped]);
  rig.wait(1000);
  expect([story(rig.receive(error)), story(rig.receive(unknown))]).toEqual([[], ["Binding Error", dropped]]);
});

test("refuses IPv6 transport, and a lifetime that has no coding", () => {
  const rig = new PmipRig({ local: { address: "2001:db8::1", port: 5436 } });
  expect(story(rig.open("a", { pgw: { address: "2001:db8::2", port: 5436 } }))).toEqual([
    "refused a bad-pdn-request",
  ]);
  expect(() => new PmipRig({ lifetimeMs: 1000 })).toThrow("lifetime");
});

test("no damaged message throws or leaks", () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(fc.nat(2), changes, fc.nat(800), (which, changes, cut) => {
    const rig = new PmipRig().opened("a");
    rig.open("b", { apn: "internet" });
    const messages = [rig.ack(), revocation(1, P, nai(NAI), prefix()), heartbeat(3, 1, 1)];
    rig.receive(mutated(messages[which]!, changes, cut));
    for (const id of ["a", "b"]) rig.close(id);
    rig.wait(70_000);
    const last = story(rig.log).filter((it) => /^(refused|ended|closed) /.test(it));
    expect([last.length, rig.empty]).toEqual([2, true]);
  });
  fc.assert(property, SEEDED);
});
