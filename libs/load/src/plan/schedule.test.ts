import { expect, test } from "vitest";
import { nextRate, type Trial } from "../run/phases.ts";
import { scenarioOf } from "../testing/runs.ts";
import { profileOf } from "./profile.ts";
import { arrivalsOf, deviceCount, stepsOf } from "./schedule.ts";

function arrivals(fields: object) {
  const scenario = scenarioOf(fields);
  return stepsOf(scenario).map(({ wave }) => [...arrivalsOf(scenario, wave)]);
}

const ramp = { kind: "ramp", ues: 10_000, rate: 1000 };

test("a seed repeats a schedule, and another changes it", () => {
  const [first, again, other] = [7, 7, 8].map((seed) => arrivals({ seed }));
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test("Poisson arrivals have exponential gaps, and exactly the rate asked for", () => {
  const times = arrivals({ phases: [ramp] })[0].map(({ atMs }) => atMs);
  const gaps = times.map((ms, index) => ms - (times[index - 1] ?? 0));
  expect(Math.min(...gaps)).toBeGreaterThanOrEqual(0);
  expect(times.at(-1)! / 10_000).toBeCloseTo(1, 2);
  for (const ms of [0.5, 1, 3])
    expect(gaps.filter((gap) => gap > ms).length / 10_000).toBeCloseTo(Math.exp(-ms), 1);
});

test("a ramp's rate rises in a line", () => {
  const [times] = arrivals({ arrivals: "even", phases: [{ ...ramp, rate: 500, toRate: 1500 }] });
  const inSecond = (second: number) => times.filter(({ atMs }) => Math.floor(atMs / 1000) === second).length;
  for (const second of [0, 4, 9]) expect(Math.abs(inSecond(second) - (550 + 100 * second))).toBeLessThan(2);
});

test("churn goes round the devices of the ramps before it, and never those of a spike", () => {
  const churn = { kind: "churn", seconds: 2, rate: 2 };
  const phases = [{ ...ramp, ues: 3 }, { kind: "spike", ues: 2 }, churn, { ...ramp, ues: 2 }, churn];
  const devices = arrivals({ phases }).map((wave) => wave.map(({ device }) => device));
  expect(devices).toEqual([
    [0, 1, 2],
    [5, 6],
    [0, 1, 2, 0],
    [3, 4],
    [4, 0, 1, 2],
  ]);
  expect(deviceCount(scenarioOf({ phases }))).toBe(7);
});

test("a mix follows its weights, and its draws are independent", () => {
  const scenario = scenarioOf({ mix: { methods: { aka: 3, sim: 1, "aka-prime": 0 } }, bad: { share: 0.5 } });
  const profiles = Array.from({ length: 20_000 }, (_, number) => profileOf(scenario, {}, number));
  const sims = profiles.filter(({ method }) => method === "sim");
  expect(sims.length / 20_000).toBeCloseTo(0.25, 1);
  expect(sims.filter(({ flaw }) => flaw).length / sims.length).toBeCloseTo(0.5, 1);
  expect(profiles.some(({ method }) => method === "aka-prime")).toBe(false);
});

test.each([
  [300, [50, 100, 200, 400, 300, 350, 325, 312.5]],
  [10, [50, 50]],
  [9999, [50, 100, 200, 400, 500]],
])("the search for a target that takes %i a second", (capacity, rates) => {
  const tried: Trial[] = [];
  const search = { fromRate: 50, toRate: 500, seconds: 1, steps: 20 };
  for (let rate; (rate = nextRate(search, tried));) tried.push({ rate, met: rate <= capacity });
  expect(tried.map(({ rate }) => rate)).toEqual(rates);
});
