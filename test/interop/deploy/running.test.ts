// The chart and the Compose file, run as processes. No container engine or cluster takes part.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { newCard, scratch } from "../../support/lab.ts";
import { until } from "../../support/wait.ts";
import { ping, StrongswanDevice } from "../peers/index.ts";
import { composeConfig, composeContainers } from "./compose.ts";
import { CHART, render } from "./helm.ts";
import { buildImages, type Image } from "./images.ts";
import { Release } from "./kubernetes.ts";
import { Runner, type Container } from "./runner.ts";

const folder = scratch();
const TEST_POD = "lab-wlancore-test";
let images: Record<string, Image>;
let runs = 0;

beforeAll(async () => void (images = await buildImages(join(folder, "images"))), 300_000);
afterAll(() => rmSync(folder, { recursive: true }));

async function create(containers: Container[]): Promise<Runner> {
  const runner = await Runner.create(containers);
  onTestFinished(() => runner.close(), 60_000);
  return runner;
}

/** All at once, as a cluster starts them. */
async function install(values: object, chart = CHART) {
  const release = new Release(await render(values, chart), images, join(folder, `run-${runs++}`));
  const containers = release.containers();
  const runner = await create(containers);
  const workloads = containers.filter(({ probes }) => probes.length > 0);
  for (const { name } of workloads) await runner.start(name);
  for (const { name } of workloads) await runner.healthy(name);
  const ca = join(runner.network.folder, "ca.pem");
  writeFileSync(ca, release.data("Secret", "lab-wlancore-gateway")["ca.crt"]);
  return { runner, ca, run: async (name: string) => (await runner.start(name)).finished };
}

async function attachStrongswan(runner: Runner, cli: string[], gateway: string, ca: string) {
  const card = newCard();
  const [name, ...command] = cli;
  expect(
    await runner.exec(name, ...command, "subscribers", "add", card.imsi, "--k", card.k, "--opc", card.opc),
  ).toMatchObject({ code: 0 });
  const phone = await StrongswanDevice.start(runner.phone);
  const { ok, log } = await phone.attach({ ...card, gateway: runner.namespaceOf(gateway).ipv4, ca });
  expect(ok, log).toBe(true);
  expect((await ping(runner.phone, "198.18.0.1")).received).toBe(3);
}

test("the chart with no values passes its probes and its test, and strongSwan attaches", async () => {
  const { runner, ca, run } = await install({});
  expect(await run(TEST_POD)).toMatchObject({ code: 0, stdout: expect.stringContaining("3 of 3 replies") });
  await attachStrongswan(runner, [TEST_POD, "wlancore"], "lab-wlancore-epdg-0", ca);
  const status = readFileSync(
    `/proc/${runner.processes.get("lab-wlancore-epdg-0")!.child.pid}/status`,
    "utf8",
  );
  expect(status).toMatch(/Uid:\t1000\t[^]*CapEff:\t0+\n/);
}, 240_000);

test("with TLS, a tun APN and a load Job, a tunnel outlives its pod", async () => {
  const config = { apns: [{ name: "internet", breakout: "tun" }], aaa: { replicas: 2 } };
  const { runner, ca, run } = await install({
    config,
    tls: { enabled: true },
    load: { enabled: true, scenario: { phases: [{ kind: "ramp", ues: 5 }] } },
  });
  expect(await run("lab-wlancore-load-1-0")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("5 of 5 established"),
  });
  const gateway = "lab-wlancore-epdg-0";
  await attachStrongswan(runner, [TEST_POD, "wlancore"], gateway, ca);
  expect((await runner.processes.get(gateway)!.stop()).code).toBe(0);
  await runner.start(gateway);
  await until(
    "traffic",
    async () => (await ping(runner.phone, "198.18.0.1", { count: 1, timeoutSeconds: 0.3 })).received,
    40_000,
  );
}, 240_000);

test("a misspelt service name in a template fails the chart's test", async () => {
  const chart = join(folder, "chart");
  cpSync(CHART, chart, { recursive: true });
  const file = join(chart, "templates/_helpers.tpl");
  writeFileSync(file, readFileSync(file, "utf8").replace('(printf $target "slf")', '(printf $target "sfl")'));
  const { run } = await install({}, chart);
  expect(await run(TEST_POD)).toMatchObject({ code: 1, stderr: expect.stringContaining("slf-unavailable") });
}, 240_000);

test("the Compose file's services come up healthy in their order, and strongSwan attaches", async () => {
  const [services, volumes] = [await composeConfig(), join(folder, "compose")];
  const runner = await create(composeContainers(services, images, volumes));
  const settled = new Map<string, Promise<void>>();
  const up = (name: string): Promise<void> => {
    const start = async () => {
      await Promise.all(Object.keys(services[name].depends_on ?? {}).map(up));
      const started = await runner.start(name);
      if (services[name].healthcheck) await runner.healthy(name);
      else expect(await started.finished).toMatchObject({ code: 0 });
    };
    return settled.get(name) ?? settled.set(name, start()).get(name)!;
  };
  await Promise.all(Object.keys(services).map(up));
  await attachStrongswan(
    runner,
    ["console", "wlancore", "--url", "http://127.0.0.1:8420"],
    "epdg",
    join(volumes, "secrets/ca.pem"),
  );
}, 240_000);
