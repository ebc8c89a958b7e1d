import { addressOf, formatPrefix, prefixOf } from "@wlancore/ip";
import { expect, test } from "vitest";
import { routeAround } from "./routes.ts";

test.each([
  ["192.0.2.0/29", ["192.0.2.0/32", "192.0.2.2/31", "192.0.2.4/30"]],
  ["192.0.2.1/32", []],
  ["198.51.100.0/24", ["198.51.100.0/24"]],
  ["::/0", ["::/0"]],
])("the route %s leaves the gateway out", (route, expected) => {
  expect(routeAround(prefixOf(route), addressOf("192.0.2.1")).map(formatPrefix)).toEqual(expected);
});
