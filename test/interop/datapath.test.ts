// The packet engine against Linux, whose TCP and UDP check every segment, and against tshark's ESP.
import { afterAll, beforeAll, expect, test } from "vitest";
import type { EspSuite } from "@wlancore/transforms";
import { until } from "#test/wait.ts";
import type * as Module from "./datapath-remote.ts";
import { DEVICE, HOST, type End } from "./datapath-remote.ts";
import { loadIn, Network, ping, type Namespace, type Remote } from "./peers/index.ts";

const GCM: EspSuite = { encryption: "aes128gcm16", esn: false };
const CBC: EspSuite = { encryption: "aes128", integrity: "sha256", esn: false };
const FEATURES = [
  "cipher-batches",
  "socket-batches",
  "udp-gso",
  "udp-gro",
  "ike-queue",
  "read-pacing",
  "tun-tso",
  "tun-uso",
];

let network: Network;
let gateway: Remote<typeof Module>;
let device: Remote<typeof Module>;

beforeAll(async () => {
  network = await Network.create();
  const module = new URL("./datapath-remote.ts", import.meta.url);
  [gateway, device] = await Promise.all(
    [network.core, network.device].map((it) => loadIn<typeof Module>(it, module)),
  );
});
afterAll(() => network?.close());

type Options = Partial<End> & { outer?: "ipv4" | "ipv6"; deviceEnd?: Partial<End> };

async function connect({ outer = "ipv4", suite = GCM, deviceEnd, ...options }: Options = {}) {
  const [near, far] = [network.core[outer], network.device[outer]];
  // Both first, since the keys stay and the sequence numbers start again.
  await Promise.all([gateway.stop(), device.stop()]);
  await gateway.start({ role: "gateway", local: near, peer: far, suite, ...options });
  return device.start({ role: "device", local: far, peer: near, suite, ...options, ...deviceEnd });
}

async function carriesTcp(length = 2_000_001): Promise<void> {
  for (const host of Object.values(HOST)) {
    expect(await device.roundTrip(host, await gateway.echoTcp(host), length)).toBe(true);
  }
  for (const end of [network.core, network.device]) expect(await counter(end, "TcpInCsumErrors")).toBe(0);
  for (const end of [gateway, device]) {
    const { drops, faults } = await end.status();
    expect([drops, faults]).toEqual([{}, []]);
  }
}

async function counter(namespace: Namespace, name: string): Promise<number> {
  return JSON.parse(await namespace.must("nstat", ["-aszj", name])).kernel[name];
}

/** As the kernel counts them, for which a merged or unsplit packet is one. */
async function tunPackets(namespace: Namespace): Promise<{ read: number; written: number }> {
  const [{ stats64 }] = JSON.parse(await namespace.must("ip", ["-json", "-stats", "link", "show", "esp0"]));
  return { read: stats64.tx.packets, written: stats64.rx.packets };
}

test.each<Options>([
  { suite: GCM },
  { suite: CBC, outer: "ipv6" },
  { suite: { encryption: "chacha20poly1305", esn: true } },
])("TCP crosses in large packets with $suite.encryption", async (options) => {
  await connect(options);
  await carriesTcp();
  const { features, packetsIn, packetsOut } = await gateway.status();
  const { read, written } = await tunPackets(network.core);
  expect(features).toEqual(FEATURES);
  expect(read).toBeLessThan(packetsOut / 2);
  expect(written).toBeLessThan(packetsIn / 2);
});

test.each([
  { setting: "portable", lost: FEATURES },
  { setting: "no-cipher-batches", lost: ["cipher-batches"] },
  { setting: "no-socket-batches", lost: ["socket-batches", "udp-gso", "udp-gro", "ike-queue"] },
  {
    setting: "no-udp-gso,no-ike-queue,no-tun-uso,no-read-pacing",
    lost: ["read-pacing", "udp-gso", "ike-queue", "tun-uso"],
  },
  { setting: "no-udp-gro,no-tun-tso", lost: ["udp-gro", "tun-tso", "tun-uso"] },
])("a gateway with $setting serves a device with everything", async ({ setting, lost }) => {
  await connect({ setting, deviceEnd: { setting: "native" } });
  await carriesTcp(500_001);
  expect(await gateway.status()).toMatchObject({
    path: setting === "portable" ? "portable" : "native",
    features: FEATURES.filter((it) => !lost.includes(it)),
  });
});

test.each(["ipv4", "ipv6"] as const)(
  "ESP beyond the MTU of an %s path goes without GSO, in fragments",
  async (outer) => {
    await connect({ outer, mtu: 1500 });
    await carriesTcp(500_001);
  },
);

test.each(Object.values(HOST))("datagrams sent to %s with UDP_SEGMENT arrive one by one", async (host) => {
  await connect();
  const port = await gateway.collectUdp(host);
  const script = `import socket, sys
s = socket.socket(socket.AF_INET6 if ":" in sys.argv[1] else socket.AF_INET, socket.SOCK_DGRAM)
s.setsockopt(socket.IPPROTO_UDP, 103, 1001)
s.sendto(sys.stdin.buffer.read(), (sys.argv[1], int(sys.argv[2])))`;
  const sent = [..."abcdefghij"].map((letter) => letter.repeat(letter === "j" ? 7 : 1001));
  await network.device.must("python3", ["-c", script, host, String(port)], { input: sent.join("") });
  await expect.poll(() => gateway.collected(), { timeout: 10_000 }).toEqual(sent);
  expect(await counter(network.core, host === HOST.ipv4 ? "UdpInCsumErrors" : "Udp6InCsumErrors")).toBe(0);
  expect((await tunPackets(network.core)).written).toBeLessThan(sent.length);
});

test("the kernel hears that a packet is too big, and fragments cross", async () => {
  await connect();
  await network.core.ip("link set esp0 mtu 1500");
  const { log } = await ping(network.core, DEVICE.ipv6, { size: 1400, count: 1, timeoutSeconds: 1 });
  expect(log).toMatch(/too big: mtu=1400/i);
  expect(await ping(network.core, DEVICE.ipv4, { size: 3000 })).toMatchObject({ received: 3 });
});

test.each(["ipv4", "ipv6"] as const)(
  "protocol 50 over %s carries TCP, and a move switches to UDP and back",
  async (outer) => {
    await connect({ outer, suite: CBC, udp: false });
    const inUdp = () => counter(network.core, outer === "ipv4" ? "UdpInDatagrams" : "Udp6InDatagrams");
    const before = await inUdp();
    await carriesTcp(500_001);
    const pingsInUdp = async (udp?: boolean): Promise<number> => {
      await device.move(udp);
      expect(await ping(network.device, HOST.ipv4)).toMatchObject({ received: 3 });
      return (await inUdp()) - before;
    };
    expect([await pingsInUdp(), await pingsInUdp(true), await pingsInUdp(), await pingsInUdp(false)]).toEqual(
      [0, 3, 6, 6],
    );
  },
);

test("tshark decrypts protocol 50, and finds each ICV and each segment's checksums right", async () => {
  const { up } = await connect({ suite: CBC, udp: false });
  const file = `${await network.core.folder("capture")}/esp.pcapng`;
  const filter = `ip proto 50 and src ${network.device.ipv4}`;
  const capture = network.core.spawn("dumpcap", [
    "-i",
    network.core.interface,
    "-f",
    filter,
    "-c",
    "200",
    "-w",
    file,
  ]);
  await capture.waitForLog(/File:/);
  await carriesTcp(500_001);
  await capture.finished;
  const [key, macKey] = [up.encryption, up.integrity].map((it) => `0x${it.toString("hex")}`);
  const sa = ["IPv4", "*", "*", "*", "AES-CBC [RFC3602]", key, "HMAC-SHA-256-128 [RFC4868]", macKey];
  const settings = [
    `uat:esp_sa:${sa.map((it) => `"${it}"`).join()}`,
    "esp.enable_encryption_decode:true",
    "esp.enable_authentication_check:true",
    "tcp.check_checksum:true",
  ];
  const fields = ["-Tfields", "-eesp.icv_good", "-etcp.checksum.status"];
  const lines = await network.core.must("tshark", [
    "-r",
    file,
    ...settings.map((it) => `-o${it}`),
    ...fields,
  ]);
  expect(lines.trim().split("\n")).toEqual(Array(200).fill("1\t1"));
});

test("IKE gets through to a gateway whose queue for ESP has overflowed", async () => {
  await connect();
  const pid = await gateway.pid();
  const script = `import socket, sys
s = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
for _ in range(20000): s.sendto(b"x" * 1400, (sys.argv[1], 4500))
for _ in range(100): s.sendto(b"x" * 32, (sys.argv[1], 4500))`;
  const before = await counter(network.core, "UdpRcvbufErrors");
  process.kill(pid, "SIGSTOP");
  try {
    await network.device.must("python3", ["-c", script, network.core.ipv4]);
    expect(await counter(network.core, "UdpRcvbufErrors")).toBeGreaterThan(before);
    await device.sendIke();
  } finally {
    process.kill(pid, "SIGCONT");
  }
  await until("the IKE message", async () => (await gateway.status()).ike === 1);
});

test("a name or a route that is taken is refused, a lost device is reported, and nothing is left behind", async () => {
  await connect();
  expect(await gateway.addTun("lan0", [])).toMatchObject({ cause: "tun-name-in-use" });
  expect(await gateway.addTun("esp1", ["198.18.0.0/24"])).toMatchObject({ cause: "route-in-use" });
  await network.device.ip("link delete esp0");
  await expect.poll(async () => (await device.status()).faults, { timeout: 10_000 }).toEqual(["tun-failed"]);
  await gateway.stop();
  expect(await network.core.must("ip", ["link"])).not.toContain("esp");
});
