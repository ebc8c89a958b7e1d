// Fills one epdg with tunnels, and sees what that does to an attach and to its memory.
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { Device, Engine, type AttachOptions, type Tunnel } from "@wlancore/ue";
import { Lab, newCard, type Card } from "../support/lab.ts";
import { median } from "./report.ts";

const AT_ONCE = 96;
/** Far below what the core can take, so that the latency is not that of a queue. */
const PROBE = { perSecond: 10, attaches: 100, rounds: 3 };
const IDLE_WAIT_SECONDS = 120;
const MEMORY_WAIT_SECONDS = 120;
const MIB = 2 ** 20;

async function inParallel<T>(items: T[], work: (item: T) => Promise<unknown>): Promise<string> {
  const [queue, began] = [items.values(), performance.now()];
  await Promise.all(
    Array.from({ length: AT_ONCE }, async () => {
      for (const item of queue) await work(item);
    }),
  );
  return `${Math.round((items.length * 1000) / (performance.now() - began))} a second`;
}

/** The fill leaves a backlog of events and traces. Gives the share of the machine that was idle. */
async function settle(): Promise<number> {
  const idleMs = () => cpus().reduce((sum, { times }) => sum + times.idle, 0) / cpus().length;
  let share = 0;
  for (let waited = 0; waited < IDLE_WAIT_SECONDS && share < 0.6; waited += 3) {
    const before = idleMs();
    await pause(3000);
    share = (idleMs() - before) / 3000;
  }
  return share;
}

class Fleet {
  readonly tunnels: Tunnel[] = [];
  readonly seen = { failed: 0, lost: 0, livenessChecks: 0 };
  readonly engine = new Engine();
  private readonly options: AttachOptions;

  constructor(status: any) {
    const { ike, natt } = status.processes.find(({ name }: any) => name === "epdg").endpoints;
    const [port, nattPort] = [ike, natt].map((endpoint) => Number(endpoint.split(":")[1]));
    this.options = {
      gateway: { host: "127.0.0.1", port, nattPort },
      cas: [new X509Certificate(readFileSync(status.caCertificate))],
      gatewayName: "epdg.epc.mnc001.mcc001.pub.3gppnetwork.org",
      engine: this.engine,
      timeoutMs: 60_000,
      // The checks are the gateway's, at its shipped interval.
      settings: { livenessMs: undefined },
      onMessage: ({ direction, exchange, response }) => {
        if (direction === "in" && exchange === "INFORMATIONAL" && !response) this.seen.livenessChecks++;
      },
    };
  }

  /** Gives how long it took. */
  async attach({ imsi, k, opc }: Card): Promise<number> {
    const credentials = {
      algorithm: "milenage",
      k: Buffer.from(k, "hex"),
      opc: Buffer.from(opc, "hex"),
    } as const;
    const began = performance.now();
    const result = await new Device({ imsi, credentials }).attach(this.options);
    if (!result.ok) this.seen.failed++;
    else {
      this.tunnels.push(result.value);
      void result.value.closed.then(() => this.seen.lost++);
    }
    return performance.now() - began;
  }

  /** The median latency of each round. */
  async probe(cards: Card[]): Promise<number[]> {
    const medians = [];
    for (let round = 0; round < PROBE.rounds; round++) {
      const timed = cards.splice(0, PROBE.attaches).map(async (card, i) => {
        await pause((i * 1000) / PROBE.perSecond);
        return this.attach(card);
      });
      medians.push(median(await Promise.all(timed)));
    }
    return medians;
  }
}

export async function capacity(most = 50_000): Promise<void> {
  const lab = new Lab();
  try {
    await lab.start();
    await measure(lab, most);
  } finally {
    await lab.close();
  }
}

async function measure(lab: Lab, most: number): Promise<void> {
  const probes = PROBE.attaches * PROBE.rounds;
  const cards = Array.from({ length: most + probes }, newCard);
  const rows = cards.map(({ imsi, k, opc }) => `${imsi},${k},${opc}\n`);
  await lab.json("subscribers", "import", lab.write("cards.csv", `imsi,k,opc\n${rows.join("")}`));
  const { metrics } = lab.status.processes.find(({ name }: any) => name === "epdg");
  const gateway = async () => {
    const text = await (await fetch(metrics)).text();
    const read = (name: string) => Number(new RegExp(`^${name} (.*)`, "m").exec(text)![1]);
    const [heap, resident] = [
      read("nodejs_heap_size_used_bytes") / MIB,
      read("process_resident_memory_bytes") / MIB,
    ];
    return {
      heap,
      resident,
      text: `${read("wlancore_tunnels")} tunnels, heap ${heap.toFixed(0)} MiB, resident ${resident.toFixed(0)} MiB`,
    };
  };
  const fleet = new Fleet(lab.status);
  const empty = await gateway();
  console.log(`At the start: ${empty.text}`);

  const latencies = [];
  for (const level of [most / 10, most]) {
    const rate = await inParallel(cards.splice(0, level - fleet.tunnels.length), (card) =>
      fleet.attach(card),
    );
    console.log(`Filled at ${rate}: ${(await gateway()).text}`);
    const idle = await settle();
    const rounds = await fleet.probe(cards);
    latencies.push(median(rounds));
    console.log(
      `  median attach by round ${rounds.map((ms) => ms.toFixed(1)).join(", ")} ms; the machine was ${Math.round(idle * 100)}% idle before`,
    );
  }
  const { failed, lost, livenessChecks } = fleet.seen;
  console.log(
    `Latency at ${most} is ${(latencies[1] / latencies[0]).toFixed(2)} times that at ${most / 10}; the target is at most 1.5`,
  );
  console.log(
    `${failed} attaches failed, ${lost} tunnels were lost, ${livenessChecks} liveness checks were answered`,
  );

  const consolePid = await lab.pid("console");
  const consoleMib = (field: string) =>
    Math.round(
      Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${consolePid}/status`, "utf8"))![1]) /
        1024,
    );
  const [auditedAt, before] = [performance.now(), consoleMib("VmRSS")];
  const { stdout, stderr } = await lab.cli("audit");
  console.log(
    `The audit took ${((performance.now() - auditedAt) / 1000).toFixed(1)} s, and the console from ${before} to at most ${consoleMib("VmHWM")} MiB. ${(stdout + stderr).trim()}`,
  );

  const full = await gateway();
  console.log(`Released at ${await inParallel(fleet.tunnels, (tunnel) => tunnel.detach())}`);
  await fleet.engine.close();
  // V8 collects and gives pages back once the process has been idle for a while.
  const returned = async () =>
    (await gateway()).resident - empty.resident < (full.resident - empty.resident) / 5;
  let waited = 0;
  for (; waited < MEMORY_WAIT_SECONDS && !(await returned()); waited += 5) await pause(5000);
  console.log(
    `After ${waited} s: ${(await gateway()).text}; the core counts ${JSON.stringify(await lab.counts())}`,
  );
}
