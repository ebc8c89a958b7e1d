import { describe, expect, it } from "vitest";
import { evaluate, explain, isFor, localTime, needsUpdate, networksNear } from "./index.ts";
import { parseLocalTime, priorityOf, selectFor } from "./index.ts";
import type { Location, Network, Period, Policy, PolicySet, Situation } from "./index.ts";

const rule = (more: Partial<Policy>): Policy => ({
  name: "rule",
  priority: 1,
  access: [{ technology: "wlan", priority: 1 }],
  ...more,
});
const noon: Situation = { at: "2027-03-10T12:00", location: {}, roaming: false };
const valid = (policy: Partial<Policy>, situation: Partial<Situation>) =>
  evaluate([rule(policy)], { ...noon, ...situation }).active !== undefined;

describe("a rule's validity", () => {
  it.each<[Period, string, boolean]>([
    [{ from: "08:00", to: "18:00" }, "2027-03-10T08:00", true],
    [{ from: "08:00", to: "18:00" }, "2027-03-10T17:59:59", true],
    [{ from: "08:00", to: "18:00" }, "2027-03-10T18:00", false],
    [{ from: "22:00", to: "06:00" }, "2027-03-10T05:59", true],
    [{ from: "22:00", to: "06:00" }, "2027-03-10T12:00", false],
    [{ from: "22:00" }, "2027-03-10T23:59:59", true],
    [{ to: "06:00" }, "2027-03-10T06:01", false],
    [{ firstDay: "2027-03-10", lastDay: "2027-03-10" }, "2027-03-10T23:59", true],
    [{ firstDay: "2027-03-11" }, "2027-03-10T23:59", false],
    [{ lastDay: "2027-03-09" }, "2027-03-10T00:00", false],
  ])("%j at %s is %s", (period, at, expected) => expect(valid({ times: [period] }, { at })).toBe(expected));

  const area = {
    cells: [{ plmn: "00101", tac: 7 }],
    wlans: [{ bssid: "02:00:00:00:00:0a" }],
    circles: [{ latitude: 60, longitude: 179.999, radius: 120 }],
  };
  it.each<[Location, boolean]>([
    [{ cells: [{ plmn: "00101", tac: 7, eutraCi: 5 }] }, true],
    [{ cells: [{ plmn: "00101", tac: 8 }] }, false],
    [{ cells: [{ plmn: "00101" }] }, false],
    [{ wlans: [{ ssid: "x", bssid: "02:00:00:00:00:0A" }] }, true],
    [{ position: { latitude: 60, longitude: -179.999 } }, true],
    [{ position: { latitude: 60, longitude: -179.998 } }, false],
    [{}, false],
  ])("at %j is %s", (location, expected) => expect(valid({ area }, { location })).toBe(expected));

  it("follows roaming, and asks for an update only if told to", () => {
    expect([true, false, undefined].map((roaming) => valid({ roaming }, {}))).toEqual([false, true, true]);
    expect(needsUpdate(rule({ roaming: true, update: true }), noon)).toBe(true);
    expect(needsUpdate(rule({ roaming: true }), noon)).toBe(false);
    expect(needsUpdate(rule({ update: true }), noon)).toBe(false);
  });
});

it("passes over a rule that names nothing in range", () => {
  const rules = [rule({ name: "b", priority: 2, access: [{ technology: "3gpp", priority: 1 }] }), rule({})];
  expect(evaluate(rules, noon).active?.name).toBe("rule");
  expect(evaluate(rules, noon, [{ technology: "3gpp" }]).active?.name).toBe("b");
});

it("gives a network the priority of the entry that names it most exactly", () => {
  const policy = rule({
    access: [
      { technology: "wlan", priority: "forbidden" },
      { technology: "wlan", ssid: "Office", priority: 9 },
      { technology: "wimax", priority: "restricted" },
    ],
  });
  const networks: Network[] = [
    { technology: "wlan", ssid: "office" },
    { technology: "wimax" },
    { technology: "3gpp" },
    { technology: "wlan", ssid: "Office" },
  ];
  const priorities = networks.map((network) => priorityOf(policy, network));
  expect(priorities).toEqual(["forbidden", "restricted", undefined, 9]);
});

it.each([
  ["001010000000005", true],
  ["00101000000000", false],
  ["00101*", true],
  ["00102*", false],
  ["001010000000001-001010000000005", true],
  ["001010000000006-001010000000009", false],
  ["00100000000000-00199999999999", false],
])("subscribers %s hold 001010000000005: %s", (pattern, expected) =>
  expect(isFor({ name: "x", subscribers: [pattern] }, "001010000000005")).toBe(expected),
);

describe("what a device is sent", () => {
  const far = { cells: [{ plmn: "00101", tac: 9 }] };
  const set: PolicySet = {
    policies: [
      rule({ name: "other", subscribers: ["00102*"] }),
      rule({ name: "far", area: far }),
      rule({ name: "abroad", roaming: true }),
      rule({ name: "wimax", access: [{ technology: "wimax", priority: 1 }] }),
      rule({ name: "night", times: [{ from: "22:00", to: "06:00" }] }),
      rule({ name: "mine", priority: 5, subscribers: ["00101*"] }),
      rule({ name: "last", priority: 6 }),
    ],
    discovery: [{ name: "hotspot", technology: "wlan", area: far }],
  };
  const imsi = "001010000000001";
  const location = { rplmn: "00101", cells: [{ plmn: "00101", tac: 1 }] };

  it("holds what its report leaves open, and names no subscriber", () => {
    const sent = selectFor(set, { imsi });
    expect(sent.policies).toHaveLength(6);
    expect(JSON.stringify(sent)).not.toContain("*");
    expect(networksNear(sent.discovery, far)).toHaveLength(1);
    expect(networksNear(sent.discovery, location)).toEqual([]);
  });

  it("is explained rule by rule", () => {
    const { active, policies, discovery } = explain(set, { imsi, location, technologies: ["wlan"] }, noon.at);
    expect(active).toBe("mine");
    expect([...policies, ...discovery].map((p) => `${p.name} ${p.state}: ${p.reason}`)).toEqual([
      "night invalid: 2027-03-10 12:00 is outside its times (22:00-06:00)",
      "mine active: it is the first valid rule, at priority 5",
      "last valid: mine comes first, at priority 5",
      "other withheld: it is for other subscribers",
      "far withheld: the device is outside its area",
      "abroad withheld: it is for roaming, and the device is at home",
      "wimax withheld: the device has none of its technologies",
      "hotspot withheld: the device is outside its area",
    ]);
  });
});

it("reads and makes local times", () => {
  expect(localTime(Date.UTC(2027, 0, 31, 15, 5), "Asia/Tokyo")).toBe("2027-02-01T00:05:00");
  expect(parseLocalTime("2027-02-28 08:30")).toBe("2027-02-28T08:30");
  expect(parseLocalTime("2027-02-29 08:30")).toBeUndefined();
});
