import type { Subscription } from "@wlancore/protos";
import { expect, test } from "vitest";
import { allowTunnel, allowWlan } from "./policy.ts";

const at = (time: string, day = 1) => Date.parse(`2030-01-0${day}T${time}:00Z`);
const apn = (name: string, more = {}) => ({ name, maxIkeSas: 1, ...more });
const subscription = (fields: object) =>
  ({
    visitedNetworks: [],
    ssids: [],
    accessHours: [],
    apns: [apn("*")],
    ...fields,
  }) as unknown as Subscription;
const access = { mac: "", radioNetwork: "office", visitedNetwork: "" };

test.each([
  [["08:00-17:00"], "12:00", at("17:00")],
  [["22:00-06:00"], "23:00", at("06:00", 2)],
  [["08:00-12:00", "12:00-13:30"], "09:00", at("13:30")],
  [["00:00-24:00"], "09:00", Infinity],
  [["08:00-17:00"], "17:00", undefined],
  [["22:00-06:00"], "12:00", undefined],
])("with the hours %j, access at %s lasts until %d", (accessHours, time, untilMs) => {
  const expected = untilMs ? { value: { untilMs } } : { cause: "outside-access-hours" };
  expect(allowWlan(subscription({ accessHours }), access, at(time))).toMatchObject(expected);
});

test("a visited network is the same with an MNC of two digits or three", () => {
  const allowed = (visitedNetwork: string) =>
    allowWlan(subscription({ visitedNetworks: ["26201"] }), { ...access, visitedNetwork }, 0).ok;
  expect(["", "26201", "262001", "262010"].map(allowed)).toEqual([true, true, true, false]);
});

test.each([
  [[apn("*")], "", false, { value: { name: "internet" } }],
  [[apn("ims"), apn("*")], "", false, { value: { name: "ims" } }],
  [[apn("*"), apn("ims", { maxIkeSas: 3 })], "ims", false, { value: { maxIkeSas: 3 } }],
  [[apn("ims")], "internet", false, { cause: "apn-not-subscribed" }],
  [[], "", false, { cause: "apn-not-subscribed" }],
  [[apn("*")], "corp", false, { cause: "apn-not-served" }],
  [[apn("ims")], "ims", true, { cause: "visited-gateway-barred" }],
  [[apn("ims", { visitedGatewayAllowed: true })], "ims", true, { ok: true }],
])("%j asked for %j, at a visited gateway %s", (apns, wanted, visitedGateway, expected) => {
  expect(
    allowTunnel(
      subscription({ apns }),
      { apn: wanted, visitedNetwork: visitedGateway ? "26201" : "" },
      ["internet", "ims"],
      0,
    ),
  ).toMatchObject(expected);
});
