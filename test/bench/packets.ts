// The packet path against strongSwan's userspace ESP. The two take turns, in namespaces on this machine.
import { iperf3, loadIn, Network, SUBSCRIBER } from "../interop/peers/index.ts";
import { hostOf, imsiOf, startOurs, startPeer, SUBSCRIBERS, type Side } from "./packets/sides.ts";
import type * as Voice from "./packets/voice.ts";

export interface Row {
  work: string;
  unit: string;
  /** One figure for each round. */
  ours: number[];
  peer: number[];
  /** For ours divided by the peer's: the least, or with `lowerIsBetter` the most. */
  target: number;
  lowerIsBetter?: boolean;
}

type Sides = Record<"ours" | "peer", Side>;

const ROUNDS = 3;
const SECONDS = 2;
const VOICE = { tunnels: 1000, host: hostOf(100) };
/**
 * Frames a second, each way. strongSwan keeps up with the light load, so the delays are compared there. What an
 * idle core uses is about half of our processor time at that load, and little of it at the heavy one.
 */
const FRAMES = { light: 1000, heavy: 5000 };
const SUITES = [
  { esp: "aes128gcm16", name: "AES-128-GCM", target: 8 },
  { esp: "aes128-sha256", name: "AES-128-CBC and SHA2-256", target: 4 },
];
const DIRECTIONS = [
  { direction: "uplink", reverse: false },
  { direction: "downlink", reverse: true },
];

/** Each side first has a short turn that does not count. */
async function inTurns<T>(measure: (side: keyof Sides, seconds: number) => Promise<T>) {
  const results = { ours: [] as T[], peer: [] as T[] };
  for (let round = 0; round <= ROUNDS; round++) {
    for (const side of ["ours", "peer"] as const) {
      const result = await measure(side, round === 0 ? 1 : SECONDS);
      if (round > 0) results[side].push(result);
    }
  }
  return (figure: (result: T) => number) => ({
    ours: results.ours.map(figure),
    peer: results.peer.map(figure),
  });
}

async function withCpu<T>(side: Side, work: () => Promise<T>): Promise<T & { cpuSeconds: number }> {
  const before = await side.cpuSeconds();
  return { ...(await work()), cpuSeconds: (await side.cpuSeconds()) - before };
}

function stream(sides: Sides, tunnel: number, reverse: boolean) {
  return inTurns((name, seconds) => {
    const { device, core } = sides[name].network;
    return withCpu(sides[name], () => iperf3(device, core, hostOf(tunnel), { seconds, reverse }));
  });
}

async function throughput(sides: Sides): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [index, { esp, name, target }] of SUITES.entries()) {
    for (const side of Object.values(sides)) await side.attachOwn(1 + index, esp);
    for (const { direction, reverse } of DIRECTIONS) {
      const figures = (await stream(sides, 1 + index, reverse))(({ bitsPerSecond }) => bitsPerSecond / 1e6);
      rows.push({ work: `One TCP stream, ${name}, ${direction}`, unit: "Mbit/s", ...figures, target });
    }
  }
  return rows;
}

async function cost(sides: Sides): Promise<Row[]> {
  const rows: Row[] = [];
  for (const side of Object.values(sides)) await side.attachStrongswan(10, "aes128gcm16");
  for (const { direction, reverse } of DIRECTIONS) {
    const figures = (await stream(sides, 10, reverse))(({ cpuSeconds, bytes }) => (cpuSeconds * 1e9) / bytes);
    const work = `A strongSwan client, AES-128-GCM, ${direction}`;
    rows.push({ work, unit: "gateway CPU ns per byte", ...figures, target: 0.5, lowerIsBetter: true });
  }
  return rows;
}

async function voice(sides: Sides): Promise<Row[]> {
  const module = new URL("./packets/voice.ts", import.meta.url);
  const cards = Array.from({ length: VOICE.tunnels }, (_, i) => ({
    ...SUBSCRIBER,
    imsi: imsiOf(SUBSCRIBERS - 1 - i),
  }));
  const start = async ({ network: { core, device }, ca, apns }: Side) => {
    await core.ip(`address replace ${VOICE.host} dev lo`);
    await (await loadIn<typeof Voice>(core, module)).echo(VOICE.host);
    const phones = await loadIn<typeof Voice>(device, module);
    await phones.attach(core.ipv4, ca, apns, cards);
    return phones;
  };
  const phones = { ours: await start(sides.ours), peer: await start(sides.peer) };
  const rows: Row[] = [];
  for (const rate of Object.values(FRAMES)) {
    const figures = await inTurns((name, seconds) =>
      withCpu(sides[name], () => phones[name].talk(VOICE.host, rate, seconds)),
    );
    const work = `Voice-sized packets over 1,000 tunnels, ${rate.toLocaleString("en")} a second each way`;
    rows.push({
      work,
      unit: "packets per gateway CPU second",
      ...figures((it) => it.packets / it.cpuSeconds),
      target: 3,
    });
    if (rate === FRAMES.light) {
      rows.push({
        work,
        unit: "p99 round trip, ms",
        ...figures((it) => it.p99Ms),
        target: 1,
        lowerIsBetter: true,
      });
    }
  }
  return rows;
}

/** @param only picks among `throughput`, `cost` and `voice` */
export async function packetRows(only = /./): Promise<Row[]> {
  const networks: Network[] = [];
  try {
    while (networks.length < 2) networks.push(await Network.create());
    const sides = { ours: await startOurs(networks[0]), peer: await startPeer(networks[1]) };
    const rows: Row[] = [];
    for (const [name, measure] of Object.entries({ throughput, cost, voice })) {
      if (!only.test(name)) continue;
      console.error(`Measuring the packet path: ${name}`);
      rows.push(...(await measure(sides)));
    }
    return rows;
  } finally {
    for (const network of networks) await network.close();
  }
}
