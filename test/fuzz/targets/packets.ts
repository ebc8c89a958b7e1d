// Covers: datapath, esp, ip
import { concat, u16, u32 } from "@wlancore/bytes";
import { createDatapath, detourAddress, type Datapath, type Role } from "@wlancore/datapath";
import * as ip from "@wlancore/ip";
import { createProtection, keyLengths, type EspSuite } from "@wlancore/transforms";
import dns from "dns-packet";
import type { Engine } from "../../../libs/datapath/src/engine.ts";
import { receiveAll } from "../../../libs/datapath/src/opener.ts";
import { errorIndication, GtpView } from "../../../libs/datapath/src/s2b/gtp.ts";
import { classifyDatagram } from "../../../libs/esp/src/index.ts";
import { checked, FAMILIES, tcp, udp, V4, V6 } from "../../../libs/ip/src/testing/packets.ts";
import { mended } from "../mended.ts";
import {
  check,
  joined,
  partsOf,
  pick,
  repeated,
  texts,
  times,
  valueOf,
  withLength,
  type Family,
} from "../target.ts";

process.env.WLANCORE_PACKET_PATH = "portable";

const SPI = 0x1000;
const TEID = 0x101;
const PGW = { address: "127.0.0.1", port: 2152 };
const MTU = 1280;
const SUITES: EspSuite[] = [
  { encryption: "aes128gcm16", esn: false },
  { encryption: "aes128", integrity: "sha256", esn: true },
];
/** What leaves by a detour comes back as an event, so no socket is needed. */
const PATH = {
  local: { address: detourAddress(1, false), port: 4500 },
  peer: { address: "127.0.0.1", port: 4500 },
};
const PORTS = { low: 7, high: 53 };
const FILTERS: ip.PacketFilter[] = [
  { precedence: 1, remote: { address: V4.destination, mask: Buffer.alloc(4, 255) }, remotePorts: PORTS },
  {
    precedence: 2,
    local: { address: V6.source, mask: Buffer.alloc(16, 255) },
    localPorts: PORTS,
    flowLabel: 0,
  },
  { precedence: 3, spi: 1, tos: { value: 0, mask: 0xfc } },
];
const HOSTS = [V4.destination, V6.destination];
const ANY = ["0.0.0.0/0", "::/0"].map((prefix) => ip.selectorFromPrefix(ip.prefixOf(prefix)));

function keysOf(suite: EspSuite) {
  const { encryption, integrity } = keyLengths(suite);
  return { encryption: Buffer.alloc(encryption, 1), integrity: Buffer.alloc(integrity, 2) };
}

function innerSeeds(back = false): Buffer[] {
  const query = dns.encode({ type: "query", id: 1, questions: [{ type: "A", name: "host.example" }] });
  return FAMILIES.flatMap(({ ends: { source, destination } }) => {
    const ends = back ? { source: destination, destination: source } : { source, destination };
    const ping = (size: number) =>
      ip.buildEcho({ ...ends, kind: "request", id: 1, sequence: 1, data: Buffer.alloc(size) });
    return [
      ping(8),
      ping(1300),
      udp(ends, 53, query),
      udp(ends, 7, query),
      tcp(ends, 2, concat(Buffer.of(1, 1, 1, 1, 2, 4), u16(1460))),
      ip.buildTooBig(checked(ping(8)), 1280)!,
      joined(...ip.fragmentAtSource(ping(200), 150, 1)),
    ];
  }).concat(withExtensions(1));
}

function withExtensions(count: number): Buffer {
  const headers = repeated(Buffer.of(60, 0, 1, 4, 0, 0, 0, 0), count);
  headers[headers.length - 8] = ip.PROTOCOL.udp;
  return ip.buildPacket(V6, 60, concat(headers, udp(V6, 7, Buffer.alloc(4)).subarray(40)));
}

/** `text` is payload and trailer. */
function sealed(suite: EspSuite, sequence: number, text: Buffer): Buffer {
  const protection = createProtection(suite, keysOf(suite));
  const whole = concat(Buffer.alloc(-text.length & (protection.blockLength - 1)), text);
  const [header, iv] = [concat(u32(SPI), u32(sequence)), Buffer.alloc(protection.ivLength)];
  return protection.protect(header, iv, whole, suite.esn ? 0 : undefined);
}

function withTrailer(packet: Buffer): Buffer {
  const padding = Buffer.from(Array.from({ length: -(packet.length + 2) & 15 }, (_, i) => i + 1));
  return concat(packet, padding, Buffer.of(padding.length, packet[0] >> 4 === 6 ? 41 : 4));
}

/** Uses a new engine with one tunnel. Gives what came out of the tunnel, and how many packets went into it. */
async function withTunnel(
  role: Role,
  suite: EspSuite,
  kind: "sandbox" | "local" | "gtp" | "gre",
  use: (engine: Datapath) => void,
) {
  const seen = { out: [] as Buffer[], sent: 0, faults: [] as string[] };
  const engine = createDatapath(role, {
    ike: () => {},
    packets: (_, packets) => seen.out.push(...packets),
    detoured: () => seen.sent++,
    fault: (_, detail) => seen.faults.push(detail),
  });
  try {
    valueOf(
      await engine.addBreakout({
        kind,
        name: "net",
        mtu: MTU,
        addresses: HOSTS,
        names: { "host.example": HOSTS },
      }),
    );
    const bearer = { localTeid: TEID, remoteTeid: TEID, path: { local: PGW, peer: PGW } };
    const bearers =
      kind === "gtp" || kind === "gre"
        ? [bearer, { ...bearer, localTeid: TEID + 1, filters: FILTERS }]
        : undefined;
    engine.addTunnel({ id: "ue", breakout: "net", path: PATH, ipv4: V4.source, ipv6: V6.source, bearers });
    const keys = { inboundKeys: keysOf(suite), outboundKeys: keysOf(suite) };
    const selectors = { localSelectors: ANY, remoteSelectors: ANY };
    engine.addChildSa("ue", {
      inboundSpi: SPI,
      outboundSpi: SPI,
      suite,
      ...keys,
      ...selectors,
      udpEncapsulated: true,
      sending: true,
    });
    use(engine);
    await engine.status();
  } finally {
    await engine.close();
  }
  check(seen.faults.length === 0, `the engine has no fault: ${seen.faults}`);
  return seen;
}

/** The engine takes ESP, or else packets from its breakout. Gives how many packets came out. */
async function through(
  role: Role,
  suite: EspSuite,
  kind: "sandbox" | "local" | "gtp",
  esp: Buffer[],
  inner: Buffer[] = [],
) {
  const { out, sent } = await withTunnel(role, suite, kind, (engine) => {
    for (const packet of esp) engine.receiveEsp(packet, PATH);
    engine.sendPackets("net", inner);
  });
  // Only for what came out of the tunnel: an ICMP error about a packet from the breakout has another source.
  for (const { source } of role === "gateway" && inner.length === 0 ? out.map(checked) : [])
    check(
      source.equals(V4.source) || source.subarray(0, 8).equals(V6.source.subarray(0, 8)),
      "no source is spoofed",
    );
  return out.length + sent;
}

/** The input's first octet picks role, suite and breakout, and whether its packets are mended. */
function engineTarget(
  packets: () => Buffer[],
  take: (suite: EspSuite, parts: Buffer[]) => [esp: Buffer[], inner?: Buffer[]],
  mends = true,
) {
  const run = (input: Buffer) => {
    const [[flags = 0], parts] = [input, partsOf(input.subarray(1))];
    const suite = pick(SUITES, flags);
    const role = flags & 2 ? "device" : "gateway";
    const kind = flags & 4 ? "local" : flags & 8 && role === "gateway" ? "gtp" : "sandbox";
    return through(role, suite, kind, ...take(suite, mends && flags < 0xe0 ? parts.map(mended) : parts));
  };
  return {
    run,
    async seeds() {
      const seeds = packets().flatMap((packet) =>
        [0, 5, 6, 8].map((flags) => concat(Buffer.of(flags), packet)),
      );
      check(await run(seeds[0]), "an honest packet passes");
      return seeds;
    },
  };
}

const fromPgw = (kind: "gtp" | "gre", datagram: Buffer) =>
  withTunnel("gateway", SUITES[0], kind, (engine) => {
    const receiver = (engine as Engine).pipeline.host.receivers[kind];
    receiveAll(receiver, [{ octets: datagram, from: { ...PGW, port: kind === "gre" ? 0 : PGW.port } }], PGW);
  }).then(({ sent }) => sent);

function withGtpExtensions(count: number): Buffer {
  const extensions = repeated(Buffer.of(1, 0, 0, 0x40), count).fill(0, 4 * count - 1);
  const header = concat(Buffer.of(0x34, 255, 0, 0), u32(TEID), u32(0x40));
  return withLength(concat(header, extensions, innerSeeds(true)[0]), 2, 2, 8);
}

export const targets: Family["targets"] = {
  // As from anyone.
  esp: engineTarget(
    () =>
      innerSeeds()
        .slice(0, 3)
        .map((packet) => sealed(SUITES[0], 1, withTrailer(packet))),
    (_, parts) => [parts.filter((part) => classifyDatagram(part, 0, part.length, false) === "esp")],
    false,
  ),
  // A sequence number, and the plaintext with its trailer.
  "esp-plaintext": engineTarget(
    () =>
      [1, 2000].map((sequence) =>
        joined(...[sequence, 1, 5].map((each) => concat(u32(each), withTrailer(innerSeeds()[0])))),
      ),
    (suite, parts) => [
      parts.flatMap((part) => (part.length > 4 ? sealed(suite, part.readUInt32BE(), part.subarray(4)) : [])),
    ],
    false,
  ),
  "inner-ip": engineTarget(
    () => [...innerSeeds(), ...innerSeeds(true)],
    (suite, parts) => [parts.map((part, i) => sealed(suite, 1 + i, withTrailer(part)))],
  ),
  "breakout-ip": engineTarget(
    () => [...innerSeeds(true), ...innerSeeds()],
    (_, parts) => [[], parts],
  ),
  "gtp-u": {
    seeds: () => [
      ...innerSeeds(true)
        .slice(0, 5)
        .map((packet) => concat(Buffer.of(0x30, 255, 0, 0), u32(TEID), packet)),
      withGtpExtensions(2),
      concat(Buffer.of(0x32, 1, 0, 0), Buffer.alloc(8)),
      errorIndication(TEID, PGW.port, V4.source),
    ],
    run: (input) =>
      fromPgw("gtp", input[0] & 8 ? input.fill(input[0] ^ 8, 0, 1) : withLength(input, 2, 2, 8)),
  },
  gre: {
    seeds: () =>
      innerSeeds(true)
        .slice(3, 11)
        .map((packet) => concat(u16(0x2000), u16(packet[0] >> 4 === 4 ? 0x800 : 0x86dd), u32(TEID), packet)),
    run: (input) => fromPgw("gre", input),
  },
  addresses: {
    seeds: () => texts("192.0.2.1", "2001:db8::1/64", "[2001:db8::1]:500", "10.0.0.0/8", "::ffff:192.0.2.1"),
    run(input) {
      const text = input.toString();
      for (const parse of [ip.parsePrefix, ip.parseEndpoint]) parse(text);
      const address = ip.parseAddress(text);
      if (address.ok)
        check(ip.addressOf(ip.formatAddress(address.value)).equals(address.value), "it reads back");
    },
  },
};

/** The input is IPv4 fragments of 28 octets, end to end. */
function reassembles(input: Buffer): boolean {
  const reassembler = new ip.Reassembler();
  for (let at = 0; at < input.length; at += 28)
    if (!reassembler.add(checked(input.subarray(at)), 0).ok) return false;
  return true;
}

export const dimensions: Family["dimensions"] = {
  "extension headers in an IPv6 packet": {
    most: 8,
    make: withExtensions,
    accepts: (input) => ip.readPacket(input).ok,
  },
  "fragments of an IP packet": {
    most: 128,
    usual: 4,
    make: (n) => concat(...ip.fragmentAtSource(udp(V4, 7, Buffer.alloc(8 * n - 8)), 28, 1)),
    accepts: reassembles,
  },
  "extension headers in a GTP-U packet": {
    usual: 1000,
    make: withGtpExtensions,
    accepts: (input) => new GtpView().read(input, 0, input.length) === undefined,
  },
  "ESP packets": {
    usual: 50,
    make: (n) =>
      concat(...times(n, (i) => sealed(SUITES[0], 1 + i, withTrailer(udp(V4, 7, Buffer.alloc(100)))))),
    async accepts(input) {
      const length = input.indexOf(concat(u32(SPI), u32(2)));
      const packets = times(input.length / length, (i) => input.subarray(i * length, (i + 1) * length));
      return (await through("gateway", SUITES[0], "local", packets)) === packets.length;
    },
  },
};
