// The two products, each in a network of its own with the same addresses.
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ping, StrongswanDevice, StrongswanGateway, SUBSCRIBER } from "../../interop/peers/index.ts";
import type { Namespace, Network } from "../../interop/peers/index.ts";
import { must } from "../../interop/peers/namespace.ts";
import { until } from "../../support/wait.ts";

const COMMAND = fileURLToPath(new URL("../../../bin/wlancore.js", import.meta.url));
const QUIET = { settings: { filelog: { stderr: { default: 0, job: 1 } } } };

export const SUBSCRIBERS = 1100;
export const imsiOf = (index: number): string => `00101${String(index).padStart(10, "0")}`;
/** Addresses of the core, each of which is reached through one tunnel. */
export const hostOf = (index: number): string => `198.51.100.${index}`;

export interface Side {
  network: Network;
  ca: string;
  apns: string[];
  /** The processor time that the gateway's side has used: for wlancore every service, Postgres and NATS. */
  cpuSeconds(): Promise<number>;
  /** Each brings up tunnel number `index`, to `hostOf(index)`. */
  attachOwn(index: number, esp: string): Promise<void>;
  attachStrongswan(index: number, esp: string): Promise<void>;
}

/** Sums the processor time of all threads that it has been shown. One that has ended keeps its last reading. */
function cpuMeter(): (pids: (number | string | undefined)[]) => Promise<number> {
  const nanoseconds = new Map<string, number>();
  return async (pids) => {
    for (const pid of pids) {
      for (const task of await readdir(`/proc/${pid}/task`).catch(() => [])) {
        const text = await readFile(`/proc/${pid}/task/${task}/schedstat`, "utf8").catch(() => "");
        if (text) nanoseconds.set(task, parseInt(text));
      }
    }
    return [...nanoseconds.values()].reduce((sum, each) => sum + each, 0) / 1e9;
  };
}

async function reach(device: Namespace, index: number): Promise<void> {
  await until(hostOf(index), async () => (await ping(device, hostOf(index), { count: 1 })).received);
}

function strongswanDevice(network: Network, ca: string): Side["attachStrongswan"] {
  let started: Promise<StrongswanDevice> | undefined;
  return async (index, esp) => {
    const device = await (started ??= StrongswanDevice.start(network.device, QUIET));
    await network.core.ip(`address replace ${hostOf(index)} dev lo`);
    const connection = { name: `ue${index}`, imsi: imsiOf(index), gateway: network.core.ipv4, ca, esp };
    const { ok, log } = await device.attach({ ...connection, children: [`${hostOf(index)}/32`] });
    if (!ok) throw new Error(`strongSwan did not attach:\n${log}`);
    await reach(network.device, index);
  };
}

export async function startPeer(network: Network): Promise<Side> {
  // Each has a pool of 254 addresses.
  const apns = ["internet", "a", "b", "c", "d"];
  const gateway = await StrongswanGateway.start(network.core, { ...QUIET, apns });
  const cpuSeconds = cpuMeter();
  const attach = strongswanDevice(network, gateway.pki.ca);
  return {
    network,
    ca: gateway.pki.ca,
    apns,
    cpuSeconds: () => cpuSeconds([gateway.process.child.pid]),
    attachOwn: attach,
    attachStrongswan: attach,
  };
}

export async function startOurs(network: Network): Promise<Side> {
  const { core, device } = network;
  const { k, opc } = SUBSCRIBER;
  const config = join(network.folder, "lab.yaml");
  const apn = { name: "internet", breakout: "tun", ipv4Pool: "198.18.0.0/16" };
  await writeFile(config, JSON.stringify({ epdg: { listen: core.ipv4 }, apns: [apn] }));
  const command = [COMMAND, "--state", join(network.folder, "lab")];
  const lab = core.spawn(process.execPath, [...command, "up", "--config", config]);
  const status = await core
    .must(process.execPath, [...command, "status", "--wait", "120", "--json"], { timeout: 130_000 })
    .catch((cause) => Promise.reject(new Error(`the lab did not start:\n${lab.log}`, { cause })));
  const ca: string = JSON.parse(status).caCertificate;
  const rows = Array.from({ length: SUBSCRIBERS }, (_, index) => `${imsiOf(index)},${k},${opc}\n`);
  const cards = join(network.folder, "cards.csv");
  await writeFile(cards, `imsi,k,opc\n${rows.join("")}`);
  await core.must(process.execPath, [...command, "subscribers", "import", cards]);
  const pids = async () => (await must("ip", ["netns", "pids", core.name])).trim().split("\n");
  const meter = cpuMeter();
  let own = await pids();
  return {
    network,
    ca,
    apns: [apn.name],
    async cpuSeconds() {
      // Postgres starts processes as it needs them. What the benchmark runs there is our own child.
      const parents = (await pids()).map(async (pid) => {
        const text = await readFile(`/proc/${pid}/status`, "utf8").catch(() => "");
        return own.includes(/^PPid:\s*(\d+)/m.exec(text)?.[1] ?? "") ? [pid] : [];
      });
      own = [...new Set([...own, ...(await Promise.all(parents)).flat()])];
      return meter(own);
    },
    async attachOwn(index, esp) {
      await core.ip(`address replace ${hostOf(index)} dev lo`);
      const card = ["--gateway", core.ipv4, "--k", k, "--opc", opc, "--ca", ca, "--apn", apn.name];
      const tunnel = ["--esp", esp, "--tun", `ue${index}`, "--route", `${hostOf(index)}/32`];
      const ue = device.spawn(process.execPath, [COMMAND, "attach", imsiOf(index), ...card, ...tunnel]);
      await reach(device, index).catch((cause) => Promise.reject(new Error(ue.log, { cause })));
    },
    attachStrongswan: strongswanDevice(network, ca),
  };
}
