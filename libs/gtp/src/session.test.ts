import { addressOf } from "@wlancore/ip";
import type { PdnRequest } from "@wlancore/pdn";
import { hex, only, story } from "@wlancore/pdn/testing";
import { describe, expect, test } from "vitest";
import { encodeMessage } from "./message.ts";
import { AMBR, cause, context, ebi, fTeid, GtpRig, ie, iesOf, paa } from "./testing/pgw.ts";
import { PGW_TEID, sequenceOf, valueOf, VOICE } from "./testing/pgw.ts";

const CREATE = "Create Session Request";
const DELETE = "Delete Session Request";

function opening(changes: Partial<PdnRequest> = {}): GtpRig {
  const rig = new GtpRig();
  rig.open("a", changes);
  return rig;
}

test("opens and closes, and tags each message with its connection", () => {
  const rig = opening();
  const [opened] = only("opened", rig.receive(rig.acceptance([AMBR])));
  const path = { local: { address: "192.0.2.1", port: 2152 }, peer: { address: "192.0.2.20", port: 2152 } };
  expect(opened?.connection).toEqual({
    ipv4: addressOf("10.45.0.2"),
    ipv6: addressOf("2001:db8:5::9"),
    dns: [addressOf("198.51.100.53")],
    pcscf: [addressOf("198.51.100.5")],
    mtu: 1400,
    ambr: { uplinkKbps: 3000, downlinkKbps: 4000 },
    bearers: [{ ebi: 5, qos: rig.request().qos, localTeid: 0x101, remoteTeid: 0xb1, path }],
  });
  expect([story(rig.close()), rig.close(), rig.sent().readUInt32BE(4)]).toEqual([[DELETE], [], PGW_TEID]);
  expect([story(rig.receive(rig.response([cause(16)]))), rig.empty]).toEqual([["closed a"], true]);
  expect(rig.log.map((it) => "id" in it && it.id)).toEqual(Array(6).fill("a"));
});

test("runs over IPv6, and follows the PGW to the address that it names", () => {
  const rig = new GtpRig({}, "2001:db8::1", "2001:DB8:0::2");
  rig.open();
  const ends = [fTeid(1, 32, 9, "2001:db8::3"), context(ebi(5), fTeid(4, 33, 8, "2001:db8::4"), VOICE)];
  const [bearer] = only("opened", rig.receive(rig.acceptance(ends)))[0]!.connection.bearers;
  expect([bearer?.path.peer.address, bearer?.qos?.qci]).toEqual(["2001:db8::4", 1]);
  expect(only("send", rig.close())[0]?.to).toEqual({ address: "2001:db8::3", port: 2123 });
});

test("a handover says so, and names its addresses", () => {
  const ies = iesOf(opening({ handover: true, families: [4], ipv4: addressOf("10.45.0.2") }).sent());
  expect([valueOf(ies, 77), valueOf(ies, 79)]).toEqual(["20000000", "010a2d0002"]);
  expect(valueOf(iesOf(opening({ families: [4] }).sent()), 77)).toBeUndefined();
});

test("takes one family where two were asked for", () => {
  const rig = opening();
  const [opened] = only("opened", rig.receive(rig.acceptance([cause(18), ie(79, 0, hex("010a2d0002"))])));
  expect([opened?.connection.ipv4, opened?.connection.ipv6]).toEqual([addressOf("10.45.0.2"), undefined]);
});

test.each([
  [64, "pgw-no-context"],
  [78, "pgw-unknown-apn"],
  [83, "pgw-wrong-family"],
  [84, "pgw-no-address"],
  [93, "pgw-not-authorized"],
  [100, "pgw-refused"],
  [113, "pgw-congested"],
  [125, "pgw-not-authorized"],
  [126, "pgw-refused"],
  [200, "pgw-refused"],
])("cause %i is %s", (code, name) => {
  const rig = opening();
  const refusals = only("refused", rig.receive(rig.response([cause(code)])));
  expect(refusals).toMatchObject([{ cause: name, detail: expect.stringContaining(`cause ${code}`) }]);
  expect(rig.empty).toBe(true);
});

test.each<Partial<PdnRequest>>([
  { imsi: "12x456" },
  { imsi: undefined, imei: "490154203237518" },
  { msisdn: "+15550100" },
  { apn: "a..b" },
  { families: [] },
  { ipv4: addressOf("::1") },
  { ambr: { uplinkKbps: 0.5, downlinkKbps: 2 ** 32 } },
  { pgw: { address: "pgw.example", port: 2123 } },
  { pgw: { address: "2001:db8::2", port: 2123 } },
  { aaaServer: { name: "a".repeat(300), realm: "b" } },
])("refuses the request %j without sending it", (changes) => {
  const rig = opening(changes);
  expect([story(rig.log), rig.empty]).toEqual([["refused a bad-pdn-request"], true]);
});

describe("leaves nothing allocated", () => {
  test("when the PGW is silent: the same octets four times, then a refusal at 6 s", () => {
    const rig = opening();
    expect(story(rig.wait(5999))).toEqual([CREATE, CREATE, CREATE]);
    expect(new Set(only("send", rig.log).map((it) => it.datagram.toString("hex"))).size).toBe(1);
    expect(story(rig.wait(1))).toEqual(["refused a pgw-timeout"]);
    expect([rig.wait(60_000), rig.empty]).toEqual([[], true]);
  });

  test.each(["time-out", "close"])("when it accepts after a %s", (what) => {
    const rig = opening();
    const late = rig.acceptance();
    const ending = story(what === "close" ? rig.close() : rig.wait(20_000)).at(-1);
    expect(ending).toBe(what === "close" ? "closed a" : "refused a pgw-timeout");
    rig.open("a");
    const again = rig.acceptance([fTeid(1, 32, 0xbbbb, "192.0.2.2")]);
    expect([story(rig.receive(late)), rig.sent().readUInt32BE(4)]).toEqual([[DELETE], PGW_TEID]);
    expect(story(rig.receive(rig.response([cause(16)])))).toEqual([]);
    expect([story(rig.receive(again)), rig.keys.size]).toEqual([["opened a"], 1]);
  });

  test.each([
    ["no address", ie(79, 0, hex("0100000000")), "pgw-bad-answer"],
    ["a short PAA", ie(79, 0, hex("0340")), "pgw-bad-answer"],
    ["no user plane", context(ebi(5), cause(16)), "pgw-bad-answer"],
    ["a user plane of another family", context(ebi(5), fTeid(4, 33, 1, "2001:db8::4")), "pgw-bad-answer"],
    ["a refused bearer", context(ebi(5), cause(73)), "pgw-congested"],
  ])("when its acceptance has %s", (_, fault, name) => {
    const rig = opening();
    expect(story(rig.receive(rig.acceptance([fault])))).toEqual([`refused a ${name}`, DELETE]);
    expect([story(rig.wait(6000)), rig.empty]).toEqual([[DELETE, DELETE, DELETE], true]);
  });

  test("when it does not answer a close", () => {
    const rig = new GtpRig().opened();
    rig.close();
    expect([story(rig.wait(6000)).at(-1), rig.empty]).toEqual(["closed a", true]);
  });
});

test("takes an answer only from the PGW, for its TEID, and once", () => {
  const rig = opening();
  const answer = rig.acceptance();
  const unexpected = ["dropped unexpected-s2b"];
  expect(story(rig.receive(answer, { address: "192.0.2.66", port: 2123 }))).toEqual(unexpected);
  expect(story(rig.receive(rig.response([cause(78)], rig.sent(), 0x999)))).toEqual(unexpected);
  expect(story(rig.receive(answer, { address: "::ffff:192.0.2.2", port: 2123 }))).toEqual(["opened a"]);
  expect(story(rig.receive(answer))).toEqual(unexpected);
});

test("an answer of the wrong length ends the retransmissions, and a whole one is still deleted (7.7.1)", () => {
  const rig = opening();
  const answer = rig.acceptance();
  const malformed = "dropped malformed-s2b";
  expect(story(rig.receive(answer.subarray(0, -1)))).toEqual([malformed, "refused a pgw-bad-answer"]);
  expect([rig.wait(6000), story(rig.receive(answer))]).toEqual([[], [DELETE]]);
  expect([story(rig.receive(rig.response([cause(16)]).subarray(0, -1))), rig.empty]).toEqual([
    [malformed],
    true,
  ]);
});

test("Version Not Supported goes to a later version only, and ends an open", () => {
  const rig = opening();
  const indication = encodeMessage({ type: 3, sequence: sequenceOf(rig.sent()) }, []).fill(0x60, 0, 1);
  rig.receive(hex("60010004 00002a00"));
  expect(rig.sent()).toEqual(hex("40030004 00002a00"));
  expect(story(rig.receive(hex("32010004 00000000 002a0000")))).toEqual(["dropped unexpected-s2b"]);
  expect([story(rig.receive(indication)), rig.empty]).toEqual([["refused a pgw-bad-answer"], true]);
});

test("a subscriber's connections have different EBIs, while there are any", () => {
  const rig = new GtpRig().opened("a", { preferredEbi: 7 });
  for (let i = 0; i < 10; i++) rig.opened(`b${i}`, { preferredEbi: 7 });
  const ebis = only("opened", rig.log).map((it) => it.connection.bearers[0]?.ebi);
  expect(ebis).toEqual([7, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15]);
  expect(story(rig.open("c"))).toEqual(["refused c too-many-pdn-connections"]);
  expect(story(rig.open("c", { imsi: "001010000000002" }))).toEqual([CREATE]);
});

test("the table is bounded, and an ID is used once", () => {
  const rig = new GtpRig({ settings: { maxConnections: 1, timeoutMs: undefined } }).opened();
  expect(story(rig.open("b"))).toEqual(["refused b too-many-pdn-connections"]);
  expect(() => rig.open("a")).toThrow("exists");
});

describe("Open5GS", () => {
  test("gets the IEs that it needs, the AAA server's name for S6b, and one bearer", () => {
    const ies = iesOf(opening({ aaaServer: { name: "a", realm: "bc" } }).sent());
    expect([1, 71, 82, 83, 87, 176].map((type) => valueOf(ies, type))).toEqual([
      "00010100000000f1",
      "03696d73",
      "03",
      "00f110",
      "9e00000101c0000201",
      "0161026263",
    ]);
    expect(valueOf(ies, 79)).toBe(`03${"00".repeat(21)}`);
    const bearer = hex(`4900010005 57000905 9f00000101c0000201 50001600 6405 ${"00".repeat(20)}`);
    expect(ies.list(93, 0, (it) => it.rest())).toEqual([bearer]);
  });

  test("may give a prefix length of 8, and the F-TEIDs of S5/S8", () => {
    const rig = opening();
    const quirks = [paa(8), fTeid(1, 7, 9, "192.0.2.2"), context(ebi(5), cause(16), fTeid(2, 5, 8))];
    const { ipv6, bearers } = only("opened", rig.receive(rig.acceptance(quirks)))[0]!.connection;
    expect([ipv6, bearers[0]?.remoteTeid]).toEqual([addressOf("2001:db8:5::9"), 8]);
  });

  test("silently replaces a connection, whose close then spares the new one", () => {
    const rig = new GtpRig().opened("a").opened("b");
    rig.close("a");
    expect(story(rig.receive(rig.response([cause(64)])))).toEqual(["closed a"]);
    expect(rig.client.status()).toMatchObject({ open: 1, closing: 0 });
  });
});
