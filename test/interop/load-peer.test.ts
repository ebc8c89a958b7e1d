// The load tester against servers that we did not write.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { until } from "../support/wait.ts";
import type * as Tester from "./load-peer-remote.ts";
import * as peers from "./peers/index.ts";

const subscribers = Array.from({ length: 2000 }, (_, n) => ({
  ...peers.SUBSCRIBER,
  imsi: `0010100${String(n).padStart(8, "0")}`,
}));

/** Each has a pool of 254 addresses. */
const APNS = Array.from({ length: 10 }, (_, n) => `apn${n}`);

let network: peers.Network;
let tester: peers.Remote<typeof Tester>;
let hostapd: peers.Hostapd;
let worker: string;

beforeAll(async () => {
  network = await peers.Network.create();
  tester = await peers.loadIn(network.device, new URL("load-peer-remote.ts", import.meta.url));
  hostapd = await peers.startHostapd(network.core, { subscribers });
  worker = join(await network.device.folder("worker"), "load-worker.mjs");
  await build({
    entryPoints: [fileURLToPath(new URL("../../libs/load/src/worker.ts", import.meta.url))],
    outfile: worker,
    bundle: true,
    platform: "node",
    format: "esm",
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  });
});
afterAll(() => network.close());

/** It relays EAP to hostapd, since its own EAP-AKA mixes up the SQNs of concurrent attaches. */
async function startGateway() {
  const gateway = await peers.StrongswanGateway.start(network.core, {
    radius: { server: "127.0.0.1", port: hostapd.port, secret: hostapd.secret },
    apns: APNS,
    settings: { ikesa_table_size: 1024, ikesa_table_segments: 16, plugins: { "eap-radius": { sockets: 8 } } },
  });
  onTestFinished(() => gateway.stop());
  const run = (scenario: object) =>
    tester.run({
      scenario: { mix: { apns: Object.fromEntries(APNS.map((apn) => [apn, 1])) }, ...scenario },
      subscribers,
      worker,
      gateway: { host: network.core.ipv4, ca: gateway.pki.ca },
      target: { pingAddress: gateway.host.ipv4 },
    });
  return { gateway, run };
}

test("limits that strongSwan does not have fail the verdict, which names the devices", async () => {
  const { run } = await startGateway();
  const { result, summary } = await run({
    phases: [{ kind: "ramp", ues: 10, rate: 20 }],
    device: { childSas: 3, ikeSas: 2, timeoutSeconds: 4 },
    limits: { childSas: 2, ikeSas: 1 },
  });
  expect(result, summary).toMatchObject({
    established: 20,
    childSas: { established: 60, refused: 0 },
    ikeSas: { evicted: 0 },
    verdict: { ok: false },
  });
  const broken = result.verdict.checks.filter(({ ok }) => !ok);
  expect(
    broken.map(({ name }) => name),
    summary,
  ).toEqual(["child-sa-limit", "ike-sa-limit"]);
  const imsis = new Set(subscribers.slice(0, 10).map(({ imsi }) => imsi));
  for (const { devices } of broken) expect(new Set(devices.map(({ imsi }) => imsi))).toEqual(imsis);
});

test("the tester holds 2,000 tunnels on strongSwan, and both count the same", async () => {
  const { gateway, run } = await startGateway();
  const running = run({
    phases: [
      { kind: "ramp", ues: 2000, rate: 40 },
      { kind: "hold", seconds: 6 },
    ],
    device: { timeoutSeconds: 30 },
  });
  await until("the hold", async () => (await tester.progress())?.stage === "hold 2", 120_000);
  const sas = (await gateway.sas()).filter(({ state }) => state === "ESTABLISHED");
  const { result, summary } = await running;
  expect(result, summary).toMatchObject({ verdict: { ok: true }, established: 2000, peakTunnels: 2000 });
  expect(sas.map(({ remoteId }) => remoteId.slice(1, 16)).sort()).toEqual(
    subscribers.map(({ imsi }) => imsi),
  );
  expect(sas.flatMap(({ children }) => children)).toHaveLength(result.childSas.established);
  expect(result.verdict.checks).toContainEqual(
    expect.objectContaining({ name: "packets-flow", examined: 2000 }),
  );
  await until("strongSwan to hold nothing", async () => (await gateway.sas()).length === 0);
}, 240_000);

test("hostapd takes all three methods, in full and then fast", async () => {
  const { server: host, port, accountingPort, secret } = hostapd;
  const { result, summary } = await tester.run({
    scenario: {
      phases: [
        { kind: "ramp", ues: 60, rate: 60 },
        { kind: "churn", seconds: 1, rate: 60 },
      ],
      mix: { methods: { aka: 1, "aka-prime": 1, sim: 1 } },
      device: { fastReauthentication: 1 },
    },
    subscribers,
    worker,
    target: { radius: { host, port, accountingPort, secret } },
  });
  const counters = { fastReauthentications: 60 };
  expect(result, summary).toMatchObject({ verdict: { ok: true }, established: 120, counters });
});
