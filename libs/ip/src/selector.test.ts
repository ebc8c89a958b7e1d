import { expect, test } from "vitest";
import {
  addressOf,
  buildEcho,
  buildPacket,
  formatSelector,
  fragmentAtSource,
  intersectSelectors,
} from "./index.ts";
import { prefixOf, selectorFromPrefix, selectorsMatch, type TrafficSelector } from "./index.ts";
import { viewOf, FAMILIES, udp, V4 } from "./testing/packets.ts";

function selector(prefix: string, protocol = 0, startPort = 0, endPort = 0xffff): TrafficSelector {
  return { ...selectorFromPrefix(prefixOf(prefix)), protocol, startPort, endPort };
}

const ANY = [selector("0.0.0.0/0"), selector("::/0")];
const SIP = [selector("0.0.0.0/0", 17, 5060, 5061), selector("::/0", 17, 5060, 5061)];
const OPAQUE = [selector("0.0.0.0/0", 47, 0xffff, 0)];

test.each([
  [ANY, [selector("10.45.0.2/32")], "10.45.0.2/32"],
  [SIP, [selector("2001:db8::/64")], "2001:db8::/64[17/5060-5061]"],
  [SIP, [selector("10.0.0.0/8", 17, 0, 5060)], "10.0.0.0/8[17/5060]"],
  [SIP, [selector("10.0.0.0/8", 6), selector("10.0.0.0/8", 17, 53, 53)], ""],
  [[selector("10.0.0.0/8")], [selector("11.0.0.0/8")], ""],
  [[selector("10.0.0.1/32", 6), ...ANY], [selector("10.0.0.0/8")], "10.0.0.0/8"],
  [ANY, OPAQUE, "0.0.0.0/0[47/opaque]"],
  [[{ ...ANY[0], endAddress: addressOf("10.0.0.9") }], [selector("10.0.0.0/8", 6)], "10.0.0.0..10.0.0.9[6]"],
])("narrowing, case %#", (a, b, expected) => {
  expect(intersectSelectors(a, b).map(formatSelector).join(" ")).toBe(expected);
  expect(intersectSelectors(b, a).map(formatSelector).join(" ")).toBe(expected);
});

test.each(FAMILIES)("IPv$family: ports are matched, but later fragments pass without", ({ ends }) => {
  const matches = (port: number): boolean[] =>
    fragmentAtSource(udp(ends, port, Buffer.alloc(3000)), 1280, 1).map((it) =>
      selectorsMatch(viewOf(it), ANY, SIP),
    );
  expect(matches(5060)).toEqual([true, true, true]);
  expect(matches(5062)).toEqual([false, true, true]);
  expect(selectorsMatch(viewOf(udp(ends, 5060, Buffer.alloc(0))), SIP, ANY)).toBe(false);
  expect(selectorsMatch(viewOf(buildPacket(ends, 17, Buffer.alloc(0))), ANY, SIP)).toBe(false);
});

test("ICMP is matched by type and code, and a protocol without ports as opaque", () => {
  const requests = [selector("0.0.0.0/0", 1, 0x0800, 0x08ff)];
  const echo = { ...V4, id: 1, sequence: 1, data: Buffer.alloc(0) };
  expect(selectorsMatch(viewOf(buildEcho({ ...echo, kind: "request" })), requests, ANY)).toBe(true);
  expect(selectorsMatch(viewOf(buildEcho({ ...echo, kind: "reply" })), requests, ANY)).toBe(false);
  expect(selectorsMatch(viewOf(buildPacket(V4, 47, Buffer.alloc(8))), OPAQUE, OPAQUE)).toBe(true);
});
