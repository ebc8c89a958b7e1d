import { checked } from "@wlancore/platform/config";
import { expect, test } from "vitest";
import { mergeResults, parseResult, runLoad } from "./index.ts";
import { Latencies } from "./latency.ts";
import { startCore, subscribers } from "./testing/core.ts";
import { brokenChecks, checkOf, RAMP, scenarioOf, UES } from "./testing/runs.ts";
import { widen } from "./timeline.ts";

async function runShards(fields: object) {
  const { target } = await startCore({ maxChildSas: 2, maxIkeSas: 1 });
  const options = { scenario: scenarioOf(fields), target, subscribers: subscribers(UES) };
  const shards = await Promise.all(
    [1, 2, 3].map((index) => runLoad({ ...options, shard: { index, count: 3 } })),
  );
  return shards.map((shard) => checked(parseResult(JSON.stringify(shard))));
}

test("shards take different subscribers of one file, and add up to the whole", async () => {
  const phases = [RAMP, { kind: "hold", seconds: 0.2 }];
  const shards = await runShards({ phases, device: { childSas: 3 }, limits: { childSas: 1 } });
  expect(shards.map(({ established }) => established)).toEqual([4, 3, 3]);
  const whole = checked(mergeResults(shards));
  expect(whole).toMatchObject({
    established: UES,
    childSas: { established: 20, refused: 10 },
    latencyMs: { count: UES, max: Math.max(...shards.map(({ latencyMs }) => latencyMs.max)) },
    phases: [{ name: "ramp 1", attempted: UES }, { name: "hold 2" }],
    shards: { count: 3, included: [1, 2, 3] },
    faults: {},
  });
  expect(brokenChecks(whole)).toEqual(["child-sa-limit"]);
  const named = checkOf(whole, "child-sa-limit")!.devices.map(({ imsi }) => imsi);
  expect(named.sort()).toEqual(subscribers(UES).map(({ imsi }) => imsi));
  expect(parseResult(JSON.stringify(whole))).toMatchObject({ ok: true });
});

test("a merge fails without every shard, and refuses what does not belong", async () => {
  const [first, second, third] = await runShards({});
  const partial = checked(mergeResults([first, second]));
  expect(brokenChecks(partial)).toEqual(["all-shards"]);
  expect(brokenChecks(first)).toEqual([]);
  expect(brokenChecks(checked(mergeResults([first])))).toEqual(["all-shards"]);
  expect(checked(mergeResults([partial, third])).verdict.ok).toBe(true);
  expect(mergeResults([first, first])).toMatchObject({ detail: "shard 1/3 is there twice" });
  const reseeded = { ...second, scenario: { ...second.scenario, seed: 2 } };
  expect(mergeResults([first, reseeded])).toMatchObject({ cause: "bad-load-result" });
  expect(mergeResults([])).toMatchObject({ cause: "bad-load-result" });

  const spoilt = { ...first, latencyMs: { ...first.latencyMs, histogram: "AAAA" } };
  expect(parseResult(JSON.stringify(spoilt))).toMatchObject({
    detail: expect.stringContaining("HDR histogram"),
  });
  expect(parseResult("<html>")).toMatchObject({ detail: expect.stringContaining("not JSON") });
});

test("wider samples keep the totals and the peaks, and take percentiles from the histograms", () => {
  const samples = [10, 30, 50, 70].map((rate, index) => ({
    second: index + 1,
    attemptedPerSecond: rate,
    establishedPerSecond: rate,
    failedPerSecond: 0,
    tunnels: 100 - rate,
    wlanSessions: 0,
    latencyMs: new Latencies().record(Array(rate).fill(rate / 100)).summary(),
    processes: { epdg: { cores: rate / 100, residentBytes: rate } },
  }));
  expect(widen(samples, 2)).toMatchObject([
    { second: 2, establishedPerSecond: 20, tunnels: 90, latencyMs: { count: 40, p50: 0.3 } },
    { second: 4, establishedPerSecond: 60, processes: { epdg: { cores: 0.6, residentBytes: 70 } } },
  ]);
});
