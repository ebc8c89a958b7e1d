import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadConfig, parseConfig } from "@wlancore/platform/config";
import { expect, test } from "vitest";
import { scenarioFromFlags, scenarioSchema } from "./scenario.ts";

const SHIPPED = fileURLToPath(new URL("../../../scenarios/", import.meta.url));

test.each(readdirSync(SHIPPED).filter((file) => file.endsWith(".yaml")))("%s is sound", (file) => {
  expect(`${loadConfig(SHIPPED + file, scenarioSchema).name}.yaml`).toBe(file);
});

const RAMP = "phases: [{ kind: ramp, ues: 1 }]\n";

test.each([
  ["", /phases: expected a ramp or a spike/],
  [`${RAMP}device:\n  childSa: 2`, /:3: device.childSa: .*nearest known key is "childSas"/],
  [`${RAMP}mix: { methods: tls }`, /expected one of aka, aka-prime, sim/],
  [`${RAMP}mix: { ike: { aes128-nonsense: 1 } }`, /mix.ike.aes128-nonsense/],
  [`${RAMP}bad: { share: 2 }`, /from 0 to 1/],
  ["phases: [{ kind: churn, seconds: 1, rate: 1 }]", /put a ramp before it/],
  ["search: {}", /needs thresholds.p99Ms/],
])("a fault is named with its place: %j", (text, message) => {
  expect(() => parseConfig(text, "s.yaml", scenarioSchema)).toThrow(message);
});

test("flags make a ramp and a hold, and a bad one is named", () => {
  expect(scenarioFromFlags({ ues: 5, holdSeconds: 2 }).phases).toEqual([
    { kind: "ramp", ues: 5, rate: 100 },
    { kind: "hold", seconds: 2 },
  ]);
  expect(() => scenarioFromFlags({ ues: 5, childSas: 0 })).toThrow(/^--child-sas: expected a whole number/);
});
