import { expect, test } from "vitest";
import {
  addressOf,
  contains,
  endpointAddress,
  formatAddress,
  formatEndpoint,
  formatPrefix,
  indexIn,
} from "./index.ts";
import {
  nthAddress,
  nthSubnet,
  overlaps,
  parseAddress,
  parseEndpoint,
  parsePrefix,
  prefixOf,
} from "./index.ts";

test("addresses print in their canonical form", () => {
  expect(formatAddress(addressOf("192.0.2.1"))).toBe("192.0.2.1");
  expect(formatAddress(addressOf("2001:0DB8:0:0:1:0:0:1"))).toBe("2001:db8::1:0:0:1");
});

test.each(["", "10.1", "010.0.0.1", "0x7f.0.0.1", "256.0.0.1", "fe80::1%eth0", "1::2::3", "host"])(
  "'%s' is no address",
  (text) => expect(parseAddress(text)).toMatchObject({ cause: "bad-address" }),
);

test.each(["10.0.0.0", "10.0.0.0/33", "::/129", "10.0.0.0/", "/8", "10.0.0.1/8"])(
  "'%s' is no prefix",
  (text) => expect(parsePrefix(text)).toMatchObject({ cause: "bad-prefix" }),
);

test("addresses and subnets are counted within their prefix", () => {
  const v4 = prefixOf("10.44.0.0/15");
  expect(formatAddress(nthAddress(v4, 65_538))).toBe("10.45.0.2");
  expect(indexIn(v4, addressOf("10.45.0.2"))).toBe(65_538n);
  expect(indexIn(v4, addressOf("10.46.0.0"))).toBeUndefined();
  expect(() => nthAddress(v4, 2 ** 17)).toThrow(RangeError);
  const v6 = prefixOf("2001:db8::/48");
  expect(formatPrefix(nthSubnet(v6, 64, 258))).toBe("2001:db8:0:102::/64");
  expect(indexIn(v6, addressOf("2001:db8:0:102::99"), 64)).toBe(258n);
  expect(() => nthSubnet(v6, 32, 0)).toThrow(RangeError);
});

test("containment and overlap stay within a family", () => {
  expect(contains(prefixOf("0.0.0.0/0"), addressOf("192.0.2.1"))).toBe(true);
  expect(contains(prefixOf("0.0.0.0/0"), addressOf("::1"))).toBe(false);
  expect(overlaps(prefixOf("10.45.1.0/24"), prefixOf("10.0.0.0/8"))).toBe(true);
  expect(overlaps(prefixOf("10.45.1.0/25"), prefixOf("10.45.1.128/25"))).toBe(false);
});

test.each([
  ["192.0.2.1:4500", "192.0.2.1:4500"],
  ["192.0.2.1", "192.0.2.1:500"],
  ["[2001:DB8::1]:4500", "[2001:db8::1]:4500"],
  ["2001:db8::1", "[2001:db8::1]:500"],
  ["192.0.2.1:65536", false],
  ["[192.0.2.1]:1", false],
])("the endpoint %s reads as %s", (text, expected) => {
  const endpoint = parseEndpoint(text, 500);
  expect(endpoint.ok && formatEndpoint(endpoint.value)).toBe(expected);
});

test("a socket's mapping and zone are not on the wire", () => {
  expect(endpointAddress({ address: "::ffff:192.0.2.1", port: 1 })).toEqual(addressOf("192.0.2.1"));
  expect(endpointAddress({ address: "fe80::1%eth0", port: 1 })).toEqual(addressOf("fe80::1"));
});
