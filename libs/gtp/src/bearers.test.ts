import { addressOf } from "@wlancore/ip";
import type { PdnOutput } from "@wlancore/pdn";
import { hex, mutated, only, story } from "@wlancore/pdn/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { AMBR, cause, causesOf, context, dedicated, ebi, fTeid, GtpRig, ie, iesOf } from "./testing/pgw.ts";
import { PGW_TEID, piggyback, recovery, RTP, tft, valueOf, VOICE } from "./testing/pgw.ts";

const [CREATE, UPDATE, DELETE] = [95, 97, 99];
const CREATED = ["bearers-changed a", "Create Bearer Response"];
const bearersIn = (outputs: PdnOutput[]) => only("bearers-changed", outputs)[0]!.connection.bearers;

function inCall(): GtpRig {
  const rig = new GtpRig().opened();
  rig.ask(CREATE, ebi(5), dedicated());
  return rig;
}

test.each([
  ["as the standard has it", 4, 33, "a1"],
  ["at instance 1, as from Open5GS", 1, 33, "a1"],
  ["labelled S5/S8, as from older Open5GS", 1, 5, "85"],
])("creates a bearer whose F-TEID is %s", (_, instance, type, flags) => {
  const rig = new GtpRig().opened();
  const outputs = rig.ask(CREATE, ebi(5), dedicated(0, RTP, fTeid(instance, type, 0xc1)));
  expect(story(outputs)).toEqual(CREATED);
  const remote = { address: addressOf("198.51.100.7"), mask: hex("ffffffff") };
  expect(bearersIn(outputs)[1]).toMatchObject({
    ebi: 15,
    localTeid: 0x102,
    remoteTeid: 0xc1,
    qos: { qci: 1, priorityLevel: 2, mayPreempt: true, preemptable: false, gbr: { downlinkKbps: 64 } },
    filters: [{ precedence: 10, remote, protocol: 17, remotePorts: { low: 5000, high: 5001 } }],
  });
  const bearer = `490001000f 020002001000 57000908 9f00000102c0000201 57000909 ${flags}000000c1c0000214`;
  expect(rig.sent()).toEqual(hex(`48600037 0000aaaa 00000100 020002001000 5d002500 ${bearer}`));
});

test("a repeated request gets the same answer, and makes no second bearer", () => {
  const rig = new GtpRig().opened();
  const [create, end] = [rig.message(CREATE, [ebi(5), dedicated()]), rig.message(DELETE, [ebi(5)])];
  for (const request of [create, end]) {
    const answer = only("send", rig.receive(request));
    expect(rig.receive(request).slice(1)).toEqual(answer);
  }
  expect([causesOf(rig.sent()), only("bearers-changed", rig.log).length, rig.empty]).toEqual([[16], 1, true]);
});

test("takes a request that rides on the acceptance, or overtakes it", () => {
  const [riding, early] = [new GtpRig(), new GtpRig()];
  const request = riding.message(CREATE, [ebi(5), dedicated()]);
  riding.open();
  const both = piggyback(riding.acceptance(), request);
  const outputs = riding.receive(both);
  expect(story(outputs)).toEqual(["opened a", ...CREATED]);
  expect(only("received", outputs)[1]?.datagram).toEqual(request);
  expect(story(riding.receive(both))).toEqual(["dropped unexpected-s2b", "Create Bearer Response"]);
  early.open();
  expect([story(early.receive(request)), story(early.receive(early.acceptance()))]).toEqual([
    [],
    story(outputs),
  ]);
});

test("a faulty piggybacked request leaves the default bearer alone", () => {
  const rig = new GtpRig();
  rig.open();
  rig.receive(piggyback(rig.acceptance(), rig.message(CREATE, [ebi(5), dedicated()]).subarray(0, -1)));
  expect([causesOf(rig.sent()), rig.client.status().open]).toEqual([[105], 1]);
});

test("a request that rides on a refusal gets no answer (7.7.0)", () => {
  const rig = new GtpRig();
  rig.open();
  const both = piggyback(rig.response([cause(73)]), rig.message(CREATE, [ebi(5), dedicated()]));
  expect(story(rig.receive(both))).toEqual(["refused a pgw-congested", "dropped unknown-pdn-connection"]);
});

test("another address, or an unknown TEID, gets Context Not Found with TEID 0", () => {
  const rig = new GtpRig().opened();
  const stranger = { address: "192.0.2.66", port: 2123 };
  for (const [teid, from] of [[0x101, stranger] as const, [0x999, rig.pgw] as const]) {
    const outputs = rig.receive(rig.message(DELETE, [ebi(5)], teid), from);
    expect(story(outputs)).toEqual(["Delete Bearer Response", "dropped unknown-pdn-connection"]);
    expect([causesOf(rig.sent()), rig.sent().readUInt32BE(4)]).toEqual([[64], 0]);
  }
  const otherPort = { ...rig.pgw, port: 40_000 };
  expect(only("send", rig.receive(rig.message(DELETE, [ebi(5)]), otherPort))[0]?.to).toEqual(otherPort);
  expect([rig.sent().readUInt32BE(4), rig.empty]).toEqual([PGW_TEID, true]);
});

test.each([
  ["no linked EBI", CREATE, [dedicated()], "460049000000"],
  ["another linked EBI", CREATE, [ebi(6), dedicated()], "4000"],
  ["no bearer", CREATE, [ebi(5)], "46005d000000"],
  ["no TFT", CREATE, [ebi(5), context(ebi(0), fTeid(4, 33, 1), VOICE)], "460254000000"],
  ["no F-TEID", CREATE, [ebi(5), context(ebi(0), tft(RTP), VOICE)], "670257000004"],
  ["TEID 0", CREATE, [ebi(5), dedicated(0)], "450257000004"],
  ["an IE that is cut short", CREATE, [ebi(5), hex("5d00ff00")], "43005d000000"],
  ["a TFT that is not new", CREATE, [ebi(5), dedicated(1, "61 21 0a 02 3011")], "4a02"],
  ["an unknown bearer", UPDATE, [context(ebi(9), VOICE), AMBR], "4002"],
  ["a bearer without an EBI", UPDATE, [context(VOICE), AMBR], "460249000000"],
  ["an unknown EBI", DELETE, [ebi(9, 1)], "4000"],
  ["the last filter deleted", UPDATE, [context(ebi(15), tft("a1 01")), AMBR], "4a02"],
  ["no EBI at all", DELETE, [], "670049000000"],
])("refuses a request with %s, and changes nothing", (_, type, ies, value) => {
  const rig = inCall();
  rig.client.moved("a", { address: "203.0.113.9", port: 4501 });
  const before = rig.client.snapshot("a");
  rig.ask(type, ...ies);
  expect([rig.sent()[1], valueOf(iesOf(rig.sent()), 2)]).toEqual([type + 1, value]);
  // 6.1.1: a refusal does not say where the device is.
  expect([74, 126].filter((it) => iesOf(rig.sent()).has(it, 0))).toEqual([]);
  expect([rig.client.snapshot("a"), rig.keys.size]).toEqual([before, 2]);
});

test("accepts in part, up to the last EBI", () => {
  const rig = new GtpRig().opened();
  rig.ask(CREATE, ebi(5), ...Array.from({ length: 11 }, (_, i) => dedicated(i + 1)));
  const causes = causesOf(rig.sent());
  expect([causes[0], causes.slice(-2), rig.keys.size]).toEqual([
    17,
    [
      [6, 16],
      [0, 73],
    ],
    11,
  ]);
});

test("updates filters, QoS and the AMBR", () => {
  const rig = inCall();
  const qos = ie(80, 0, hex(`0902${"00".repeat(20)}`));
  const outputs = rig.ask(UPDATE, context(ebi(15), tft("61 32 01 02 3006"), qos), AMBR);
  const { bearers, ambr } = only("bearers-changed", outputs)[0]!.connection;
  expect(bearers[1]).toMatchObject({ qos: { qci: 2 }, filters: [{ protocol: 6 }, { protocol: 17 }] });
  expect([ambr.uplinkKbps, causesOf(rig.sent())]).toEqual([3000, [16, [15, 16]]]);
});

test("passes a new P-CSCF on, and reports where the device now is", () => {
  const rig = new GtpRig().opened();
  rig.client.moved("a", { address: "203.0.113.9", port: 4501 });
  const outputs = rig.ask(UPDATE, context(ebi(5), ie(163, 0, hex("80 000c04c6336406"))));
  expect(story(outputs)).toEqual(["servers-changed a", "Update Bearer Response"]);
  const { pcscf, dns } = only("servers-changed", outputs)[0]!.connection;
  expect([...pcscf, ...dns]).toEqual(["198.51.100.6", "198.51.100.53"].map(addressOf));
  expect([74, 126].map((type) => valueOf(iesOf(rig.sent()), type))).toEqual(["cb007109", "1195"]);
});

test("deletes a dedicated bearer, and frees its TEID", () => {
  const rig = inCall();
  expect(bearersIn(rig.ask(DELETE, ebi(15, 1), ebi(9, 1)))).toHaveLength(1);
  expect([causesOf(rig.sent()), rig.keys.size]).toEqual([[17, [15, 16], [9, 64]], 1]);
});

test.each([
  ["pdn-deleted", [ebi(5)]],
  ["pdn-deleted", [ebi(5, 1)]],
  ["pdn-moved-to-3gpp", [ebi(5), cause(10)]],
  ["pdn-reactivation-requested", [ebi(5), cause(8)]],
])("the default bearer's deletion is %s", (name, ies) => {
  const rig = inCall();
  expect(story(rig.ask(DELETE, ...ies))).toEqual([`ended a ${name}`, "Delete Bearer Response"]);
  expect([causesOf(rig.sent())[0], rig.close(), rig.empty]).toEqual([16, [], true]);
});

test("no damaged message throws or leaks", () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(fc.nat(4), changes, fc.nat(600), (which, changes, cut) => {
    const rig = inCall();
    rig.open("b");
    const messages = [
      piggyback(rig.acceptance(), rig.message(CREATE, [ebi(6), dedicated()], 0x103)),
      rig.message(CREATE, [ebi(5), dedicated(2), dedicated(3)]),
      rig.message(UPDATE, [context(ebi(15), tft(RTP), VOICE), AMBR]),
      rig.message(DELETE, [ebi(15, 1), cause(8)]),
      rig.message(1, [recovery(2)]),
    ];
    rig.receive(mutated(messages[which]!, changes, cut));
    for (const id of ["a", "b"]) rig.close(id);
    rig.wait(70_000);
    const last = story(rig.log).filter((it) => /^(refused|ended|closed) /.test(it));
    expect([last.length, rig.empty]).toEqual([2, true]);
  });
  fc.assert(property, SEEDED);
});

test("an Error Indication costs a dedicated bearer alone, and with the default bearer the connection", () => {
  const { client } = inCall();
  const [first, second] = client.connection("a")!.bearers;
  expect(bearersIn(client.lose("a", second!.localTeid, 0))).toEqual([first]);
  expect(client.lose("a", second!.localTeid, 0)).toEqual([]);
  expect(client.lose("a", first!.localTeid, 0)).toMatchObject([
    { kind: "ended", cause: "pgw-lost-bearer" },
    { kind: "send", name: "Delete Session Request" },
  ]);
});

test("an abandoned connection is forgotten without a word to the PGW", () => {
  const { client } = inCall();
  client.abandon("a");
  expect([client.connection("a"), client.close("a", 0), client.deadlineMs]).toEqual([
    undefined,
    [],
    undefined,
  ]);
  expect(client.status()).toMatchObject({ open: 0, closing: 0, pgws: [] });
});
