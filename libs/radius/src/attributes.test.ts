import { fromHex } from "@wlancore/bytes";
import { expect, test } from "vitest";
import * as radius from "./index.ts";
import { Attr, attribute, Code, find } from "./index.ts";
import { random, requestOf, SECRET } from "./testing/packets.ts";

test.each<[radius.Definition<unknown>, unknown, string]>([
  [Attr.UserName, "é", "c3a9"],
  [Attr.Class, fromHex("00ff80"), "00ff80"],
  [Attr.ErrorCause, 503, "000001f7"],
  [Attr.NasIpAddress, "192.0.2.1", "c0000201"],
  [Attr.NasIpv6Address, "2001:db8::1", "20010db8000000000000000000000001"],
  [Attr.OperatorName, { namespace: "e212", name: "00101" }, "323030313031"],
  [Attr.ThreeGppSgsnMccMnc, "00101", "000028af12073030313031"],
])("$0.name is written and read", (definition, value, hex) => {
  const written = attribute(definition, value);
  expect(written.value.toString("hex")).toBe(hex);
  expect(find({ attributes: [written] }, definition)).toEqual(value);
});

test("a value of the wrong form is not found", () => {
  const attributes = [Attr.SessionTimeout, Attr.NasIpAddress, Attr.OperatorName].map(({ type }) => ({
    type,
    value: fromHex("ff"),
  }));
  expect(Object.values(Attr).flatMap((each) => radius.findAll<unknown>({ attributes }, each))).toEqual([]);
});

test("one of two attributes in a Vendor-Specific is found, and removed", () => {
  const message = { attributes: [{ type: 26, value: fromHex("000028af010331140332") }] };
  expect([find(message, Attr.ThreeGppImeisv), find(message, Attr.UserName)]).toEqual(["2", undefined]);
  expect(radius.without(message, Attr.ThreeGppImeisv)).toEqual([attribute(Attr.ThreeGppImsi, "1")]);
});

test.each([
  [0, [0]],
  [253, [253]],
  [600, [253, 253, 94]],
])("an EAP packet of %i octets is split and joined", (length, lengths) => {
  const eap = random(length);
  const attributes = radius.eapAttributes(eap);
  expect(attributes.map(({ value }) => value.length)).toEqual(lengths);
  expect(radius.findEap({ attributes })).toEqual(eap);
});

test("a VLAN is read with or without tags, if it is one", () => {
  const tagged = [
    { type: 64, value: fromHex("0100000d") },
    { type: 65, value: fromHex("01000006") },
    { type: 81, value: fromHex("013432") },
  ];
  const cases = [radius.vlanAttributes(42), tagged, tagged.slice(1), radius.vlanAttributes(4095)];
  expect(cases.map((attributes) => radius.findVlan({ attributes }))).toEqual([42, 42, undefined, undefined]);
});

test("counters carry into gigawords", () => {
  const usage = { inputOctets: 5n * 2n ** 32n + 7n, outputOctets: 2n ** 64n - 1n };
  const attributes = radius.usageAttributes(usage);
  expect(find({ attributes }, Attr.AcctInputGigawords)).toBe(5);
  expect(radius.findUsage({ attributes })).toEqual(usage);
});

test.each([
  ["00-10-A4-23-19-C0", { mac: "00:10:a4:23:19:c0" }],
  ["00:10:a4:23:19:c0:ab:c d", { mac: "00:10:a4:23:19:c0", ssid: "ab:c d" }],
  ["0010.a423.19c0", { mac: "00:10:a4:23:19:c0" }],
  ["0010A42319C0:AP1", { mac: "00:10:a4:23:19:c0", ssid: "AP1" }],
  [":AP1", { ssid: "AP1" }],
  ["00-10-A4-23-19", {}],
])("the station %s", (text, station) => {
  expect(radius.parseStationId(text)).toEqual(station);
  expect(radius.parseStationId(radius.formatStationId(station))).toEqual(station);
});

test("a description withholds keys and unknown attributes", () => {
  const keys = radius.hideMppeKeys(radius.mppeKeysOf(random(64)), requestOf(1).packet, SECRET, random);
  const attributes = [attribute(Attr.UserName, "a\nb"), attribute(Attr.Class, fromHex("ab")), ...keys];
  attributes.push({ type: 200, value: random(3) });
  expect(radius.describePacket({ code: Code.CoaAck, attributes })).toEqual({
    name: "CoA-ACK",
    attributes: [
      'User-Name = "a\\nb"',
      "Class = 0xab",
      "MS-MPPE-Send-Key (50 octets)",
      "MS-MPPE-Recv-Key (50 octets)",
      "Attribute-200 (3 octets)",
    ],
  });
});
