import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { runLoad, scenarioFromFlags, type LoadOptions, type Progress } from "../index.ts";
import { startCore, subscribers } from "../testing/core.ts";
import { brokenChecks, checkOf, RAMP, runInside, runOutside, scenarioOf, UES } from "../testing/runs.ts";

const IMSIS = subscribers(UES).map(({ imsi }) => imsi);
const IMPATIENT = { timeoutSeconds: 1.5 };

describe("limits", () => {
  test("that hold give a pass, and exact counts", async () => {
    const scenario = scenarioFromFlags({ ues: UES, rate: 500, childSas: 3, ikeSas: 2 });
    const { result, tunnels, log } = await runInside({ maxChildSas: 2, maxIkeSas: 1 }, {}, { scenario });
    expect(brokenChecks(result)).toEqual([]);
    expect(result).toMatchObject({
      attempted: 20,
      established: 20,
      failures: {},
      childSas: { established: 40, refused: 20 },
      ikeSas: { evicted: 10 },
      peakTunnels: 10,
      latencyMs: { count: 10 },
      counters: { retransmissions: 0 },
      limits: [{ childSas: { value: 2, source: "core" }, ikeSas: { value: 1, source: "core" } }],
    });
    expect(
      Object.fromEntries(Object.entries(result.exchanges).map(([name, it]) => [name, it.count])),
    ).toEqual({
      IKE_SA_INIT: 20,
      "IKE_AUTH identity": 20,
      "IKE_AUTH EAP": 20,
      "IKE_AUTH last": 20,
      "CREATE_CHILD_SA new child": 40,
      "INFORMATIONAL delete": 20,
    });
    expect(checkOf(result, "packets-flow")).toMatchObject({ examined: 20 });
    expect(tunnels.size).toBe(0);
    expect(log).toMatchObject({ initialContacts: UES, removals: 1 });
  });

  test("that are not enforced name the devices", async () => {
    const device = { childSas: "over-limit", ikeSas: 2, ...IMPATIENT };
    const { result } = await runOutside({}, { device, limits: { childSas: 2, ikeSas: 1 } });
    expect(brokenChecks(result)).toEqual(["child-sa-limit", "ike-sa-limit"]);
    const { devices } = checkOf(result, "ike-sa-limit")!;
    expect(devices.map(({ imsi }) => imsi).sort()).toEqual(IMSIS);
    expect(devices[0].detail).toMatch(/evicted: none; due: 1$/);
    expect(checkOf(result, "child-sa-limit")?.devices[0].detail).toBe("got 3 of 3 child SAs; due: 2");
  });

  test("that are too tight, or evict the wrong IKE SA, fail", async () => {
    const rules = { maxChildSas: 1, maxIkeSas: 2, sparesOldest: true };
    const device = { childSas: 2, ikeSas: 3, ...IMPATIENT };
    const { result } = await runOutside(rules, { device, limits: { childSas: 2, ikeSas: 2 } });
    expect(checkOf(result, "child-sa-limit")).toMatchObject({ ok: false, broken: 30 });
    expect(checkOf(result, "ike-sa-limit")?.devices[0].detail).toMatch(/evicted: 2; due: 1$/);
  });

  const over = { device: { childSas: "over-limit", ikeSas: "over-limit" } };

  test("are found by a probe that stays out of the figures", async () => {
    const { result } = await runOutside({ maxChildSas: 3, maxIkeSas: 2 }, over);
    expect(result).toMatchObject({
      verdict: { ok: true },
      limits: [{ childSas: { value: 3, source: "probe" }, ikeSas: { value: 2, source: "probe" } }],
      established: 30,
      childSas: { established: 90, refused: 30 },
      ikeSas: { evicted: 10 },
    });
  });

  test("that a probe can't find fail a scenario that expects some", async () => {
    const { result } = await runOutside({}, over);
    expect(result.limits).toMatchObject([{ childSas: { value: null }, ikeSas: { value: null } }]);
    expect(brokenChecks(result)).toEqual(["child-sa-limit", "ike-sa-limit"]);
  });
});

test("tunnels that carry nothing fail, unless the address was a guess or the gateway only stalled", async () => {
  const { target } = await startCore({ carriesNothing: true });
  const options = { scenario: scenarioOf({}), subscribers: subscribers(UES) };
  const [named, guessed, stalled] = await Promise.all([
    runLoad({ ...options, target }),
    runLoad({ ...options, target: { ...target, pingAddress: undefined } }),
    runLoad({ ...options, target: (await startCore({ stallsMs: 5000 })).target }),
  ]);
  expect(checkOf(stalled, "packets-flow")).toMatchObject({ ok: true, examined: UES });
  expect(checkOf(named, "packets-flow")).toMatchObject({ ok: false, broken: UES });
  expect(guessed).toMatchObject({
    verdict: { ok: true },
    warnings: [expect.stringContaining("carry packets")],
  });
});

test("a core that keeps what was evicted or deleted fails both audits", async () => {
  const { result } = await runInside({ maxIkeSas: 1, leaks: true }, { device: { ikeSas: 2, ...IMPATIENT } });
  expect(brokenChecks(result)).toEqual(["core-agrees", "nothing-left"]);
  expect(checkOf(result, "core-agrees")?.devices[0].detail).toMatch(/core lists tunnels 2.*holds tunnels 1/);
});

test("a registration or an address that is left fails the run", async () => {
  const { core, target } = await startCore();
  const run = async (changes: object) => {
    const scenario = scenarioOf({ device: IMPATIENT });
    return checkOf(await runLoad({ scenario, target, core: { ...core, ...changes } }), "nothing-left")
      ?.devices;
  };
  const remnants = async () => [{ imsi: IMSIS[3], kind: "registration" }];
  expect(await run({ remnants })).toEqual([{ imsi: IMSIS[3], detail: "its registration is left" }]);
  let asked = 0;
  const counts = async () => ({ addresses: asked++ === 0 ? 5 : 6 });
  expect(await run({ counts })).toMatchObject([{ detail: "it has 6 addresses, and had 5 before the run" }]);
});

test("a tunnel that the gateway drops is no eviction", async () => {
  const { core, target, tunnels } = await startCore();
  let dropped: string | undefined;
  const onProgress = ({ stage }: Progress) => {
    const [first] = tunnels;
    if (stage !== "hold 2" || dropped) return;
    dropped = first.imsi;
    first.feed({ kind: "delete", cause: "aborted", detail: "" });
  };
  const scenario = scenarioOf({ phases: [RAMP, { kind: "hold", seconds: 0.3 }] });
  const result = await runLoad({ scenario, target, core, onProgress });
  expect(result).toMatchObject({ faults: { "deleted-by-peer": 1 }, ikeSas: { evicted: 0 } });
  expect(brokenChecks(result)).toEqual(["tunnels-survive"]);
  expect(checkOf(result, "tunnels-survive")).toMatchObject({ examined: UES, devices: [{ imsi: dropped }] });
});

test("all phases, with rekeys, moves, liveness checks and traffic", async () => {
  const often = { everySeconds: 0.5 };
  const { result, tunnels, log } = await runInside(
    { maxIkeSas: 1 },
    {
      phases: [
        RAMP,
        { kind: "hold", seconds: 1.2 },
        { kind: "churn", seconds: 0.5, rate: 20 },
        { kind: "spike", ues: 5, withinSeconds: 0, seconds: 0.1 },
      ],
      device: { childRekeys: often, ikeRekeys: often, moves: often },
      traffic: { ping: often, voice: { share: 0.5 }, bulk: { share: 0.5, kilobitsPerSecond: 200 } },
    },
  );
  expect(brokenChecks(result)).toEqual([]);
  expect(result.phases.map(({ established }) => established)).toEqual([10, 0, 10, 5]);
  expect(result).toMatchObject({ peakTunnels: 15, ikeSas: { evicted: 0 } });
  for (const name of ["childRekeys", "ikeRekeys", "moves"] as const)
    expect(result.counters[name]).toBeGreaterThanOrEqual(UES);
  expect(Object.keys(result.exchanges)).toEqual(
    expect.arrayContaining([
      "echo ping",
      "echo voice",
      "echo bulk",
      "INFORMATIONAL move",
      "CREATE_CHILD_SA IKE rekey",
      "CREATE_CHILD_SA child rekey",
    ]),
  );
  expect(Object.keys(result.timeline[0].processes)).toEqual(["epdg", "tester"]);
  expect([tunnels.size, log.initialContacts]).toEqual([0, 15]);
});

test("retransmissions are counted, and their wait is latency", async () => {
  const thresholds = { p50Ms: 400, retransmissionShare: 0.1 };
  const { result } = await runOutside({ lossy: true }, { thresholds });
  expect(result.counters.retransmissions).toBeGreaterThanOrEqual(UES);
  expect(result.counters.requests).toBe(5 * UES);
  expect(brokenChecks(result)).toEqual(["latency-p50", "retransmissions"]);
});

test("a tester that is held up counts the delay, and owns up to it", async () => {
  const onProgress = ({ stage, seconds }: Progress) => {
    const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
    if (stage === "ramp 1" && seconds === 0) setTimeout(block, 10);
  };
  const { result } = await runOutside({}, { phases: [{ ...RAMP, rate: 20 }] }, { onProgress });
  expect(result.latencyMs.p50).toBeGreaterThan(1000);
  expect(result.bottleneck).toMatch(/^in ramp 1/);
});

test("bad devices are counted apart, and one that gets in fails the run", async () => {
  const kinds = { "wrong-key": 1, "unknown-imsi": 1, "no-proposal": 1, silent: 1, "unknown-apn": 1 };
  const { result } = await runInside({}, { phases: [{ ...RAMP, ues: 60 }], bad: { share: 0.5, kinds } });
  expect(result.attempted + result.counters.badDevices).toBe(60);
  expect(Object.keys(result.refusals).sort()).toEqual([
    "authentication-failed",
    "autn-rejected",
    "handshake-timeout",
    "no-ike-proposal",
  ]);
  expect(result.examples.map(({ traceId }) => traceId)).toEqual(
    result.examples.map(({ imsi }) => `trace-${imsi}`),
  );
  expect(brokenChecks(result)).toEqual(["bad-devices-refused"]);
  expect(checkOf(result, "bad-devices-refused")?.devices[0].detail).toBe("got in despite unknown-apn");
});

test("Wi-Fi authentications start and stop their accounting", async () => {
  const phases = [RAMP, { kind: "churn", seconds: 0.2, rate: 25 }];
  const { result, log } = await runOutside({}, { access: "wifi", phases });
  expect(result).toMatchObject({ verdict: { ok: true }, established: 15, peakTunnels: 0, limits: [] });
  expect(result.exchanges).toMatchObject({
    "Access-Request": { count: 30 },
    "Accounting-Request": { count: 30 },
  });
  expect(log.accounting.filter((status) => status === 2)).toHaveLength(15);
});

test("a gateway that never answers gives failures by cause", async () => {
  const { target } = await startCore({ lossy: true });
  const scenario = scenarioOf({ device: { timeoutSeconds: 0.2 } });
  const result = await runLoad({ scenario, target, subscribers: subscribers(UES) });
  expect(result).toMatchObject({ established: 0, failures: { "handshake-timeout": UES } });
  expect(brokenChecks(result)).toEqual(["attach-failures"]);
});

test("a search reports the highest step that met its threshold, or fails", async () => {
  const search = { fromRate: 20, toRate: 40, seconds: 0.2 };
  const run = async (p99Ms: number) =>
    (await runOutside({}, { phases: [], search, thresholds: { p99Ms } })).result;
  expect(await run(10_000)).toMatchObject({
    highestRate: 40,
    latencyMs: { count: 8 },
    established: 12,
    verdict: { ok: true },
  });
  expect(await run(0.001)).toMatchObject({ highestRate: 0, verdict: { ok: false } });
});

test("an interrupted run detaches every device, and gives its result", async () => {
  const stopper = new AbortController();
  const onProgress = ({ tunnels }: Progress) => tunnels > 0 && stopper.abort();
  const phases = [
    { kind: "ramp", ues: 1000, rate: 20 },
    { kind: "hold", seconds: 600 },
  ];
  const { result, tunnels, log } = await runInside({}, { phases }, { signal: stopper.signal, onProgress });
  expect(result).toMatchObject({ interrupted: true, failures: {} });
  expect(result.established).toBeLessThan(1000);
  expect(brokenChecks(result)).toEqual(["completed"]);
  expect([tunnels.size, log.removals]).toEqual([0, 1]);
});

test("worker threads share the devices, and one that dies fails the run", async () => {
  const folder = await mkdtemp(join(tmpdir(), "load-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const outfile = join(folder, "worker.mjs");
  const banner = { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' };
  const entryPoints = [fileURLToPath(new URL("../worker.ts", import.meta.url))];
  await build({ entryPoints, outfile, bundle: true, platform: "node", format: "esm", banner });
  const options = { workers: 2, workerUrl: pathToFileURL(outfile) };
  const { result } = await runOutside({ maxChildSas: 2 }, { device: { childSas: 3 } }, options);
  expect(result).toMatchObject({
    workers: 2,
    verdict: { ok: true },
    childSas: { established: 20, refused: 10 },
  });

  const { core, target, log } = await startCore();
  const workerUrl = new URL("data:text/javascript,throw new Error('broken')");
  await expect(runLoad({ scenario: scenarioOf({}), target, core, workerUrl })).rejects.toThrow(
    /worker.*broken/,
  );
  expect(log.removals).toBe(1);
});

const gateways = [{ host: "127.0.0.1", port: 9, cas: [] }];

test.each<[Partial<LoadOptions>, RegExp]>([
  [{ target: {} }, /no gateway/],
  [{ scenario: scenarioOf({ access: "both" }) }, /no RADIUS server/],
  [{ subscribers: undefined }, /no subscribers/],
  [{ subscribers: [...subscribers(5), ...subscribers(5)] }, /10 devices.*only 5 subscribers/],
  [{ shard: { index: 3, count: 2 } }, /no shard 3\/2/],
  [{ target: { gateways: [{ ...gateways[0], cas: ["text"] }] } }, /not a certificate/],
])("options that do not fit are refused: %#", async (options, message) => {
  const sound = { scenario: scenarioOf({}), target: { gateways }, subscribers: subscribers(UES) };
  await expect(runLoad({ ...sound, ...options })).rejects.toThrow(message);
});
