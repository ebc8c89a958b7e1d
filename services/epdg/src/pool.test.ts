import { addressOf } from "@wlancore/ip";
import { expect, test } from "vitest";
import { Pool } from "./pool.ts";

test("an IPv4 pool goes round, without its network, gateway and broadcast addresses", () => {
  const pool = new Pool("10.0.0.0/29");
  expect(Array.from({ length: 6 }, () => pool.text(pool.next()).slice(7)).join()).toBe("2,3,4,5,6,2");
  expect(
    ["10.0.0.1", "10.0.0.4", "10.0.0.7", "10.0.1.4", "::4"].map((text) => pool.slotOf(addressOf(text))),
  ).toEqual([undefined, 4, undefined, undefined, undefined]);
});

test("an IPv6 pool gives each tunnel a /64, but for the gateway's", () => {
  const pool = new Pool("2001:db8:45::/48");
  expect([
    pool.text(pool.next()),
    pool.slotOf(addressOf("2001:db8:45:a::77")),
    pool.slotOf(addressOf("2001:db8:45::2")),
  ]).toEqual(["2001:db8:45:1::/64", 10, undefined]);
});
