import { concat, fromHex, u16, u32 } from "@wlancore/bytes";
import { addressOf, buildPacket, buildUdp, PROTOCOL, sumOf, type Family } from "@wlancore/ip";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { HOST, random } from "./testing/lab.ts";
import { coalesce, essence, split } from "./testing/offloads.ts";

const DEVICE = { 4: addressOf("10.45.0.2"), 6: addressOf("2001:db8:0:2::1") };
const USUAL = { port: 80, ack: 7, flags: 0x10, window: 512, stamp: 1, dontFragment: true };

function tcp(family: Family, sequence: number, size: number, changes: Partial<typeof USUAL> = {}): Buffer {
  const { port, ack, flags, window, stamp, dontFragment } = { ...USUAL, ...changes };
  const ends = { source: DEVICE[family], destination: HOST[family], dontFragment };
  const fixed = concat(
    u16(4000),
    u16(port),
    u32(sequence >>> 0),
    u32(ack),
    u16(0x8000 | flags),
    u16(window),
    u32(0),
  );
  const segment = concat(fixed, fromHex("0101080a"), u32(stamp), u32(0), random(size));
  const covered = concat(ends.source, ends.destination, u16(PROTOCOL.tcp), u16(segment.length), segment);
  segment.writeUInt16BE(sumOf(covered, 0, covered.length) ^ 0xffff || 0xffff, 16);
  return buildPacket(ends, PROTOCOL.tcp, segment);
}

function udp(family: Family, size: number): Buffer {
  const ends = { source: DEVICE[family], destination: HOST[family], dontFragment: true };
  return buildUdp({ ...ends, sourcePort: 4000, destinationPort: 443, data: random(size) });
}

test("whatever is merged splits into the same packets again", () => {
  const oddities = [
    { port: 81 },
    { ack: 8 },
    { flags: 0x18 },
    { flags: 0x11 },
    { window: 1 },
    { stamp: 2 },
    { dontFragment: false },
  ];
  const step = fc.record({
    run: fc.integer({ min: 1, max: 12 }),
    family: fc.constantFrom<Family>(4, 4, 6),
    size: fc.constantFrom(0, 1, 333, 333, 8001),
    kind: fc.constantFrom("tcp", "tcp", "gap", "damaged", "udp"),
    changes: fc.constantFrom({}, {}, {}, ...oddities),
  });
  const property = fc.property(fc.array(step, { maxLength: 8 }), fc.boolean(), (steps, withSums) => {
    let sequence = 2 ** 32 - 2000;
    const packets = steps.flatMap(({ run, family, size, kind, changes }) =>
      Array.from({ length: run }, () => {
        if (kind === "udp") return udp(family, size);
        const packet = tcp(family, sequence, size, changes);
        sequence += kind === "gap" ? size + 1 : size;
        if (kind === "damaged") packet[packet.length - 1] ^= 1;
        return packet;
      }),
    );
    const again = coalesce(packets, { withSums }).flatMap((write) => split(write) ?? []);
    expect(again.map(essence)).toEqual(packets.map(essence));
  });
  fc.assert(property, SEEDED);
});

test.each([4, 6] as const)(
  "IPv%i: a write holds up to 64 segments and 64 KiB, and ends at PSH or a short one",
  (family) => {
    const train = (count: number, size: number, pushed = -1) =>
      Array.from({ length: count }, (_, i) =>
        tcp(family, i * size, size, i === pushed ? { flags: 0x18 } : {}),
      );
    const counts = (packets: Buffer[], options = {}) =>
      coalesce(packets, options).map((it) => split(it)?.length);
    expect(counts(train(70, 101), { withSums: true })).toEqual([64, 6]);
    expect(counts(train(50, 1348))).toEqual([48, 2]);
    expect(counts(train(5, 100, 2))).toEqual([3, 2]);
    const datagrams = [100, 100, 99, 99].map((size) => udp(family, size));
    expect(counts(datagrams)).toEqual([3, 1]);
    expect(counts(datagrams, { mergesUdp: false })).toEqual([1, 1, 1, 1]);
  },
);

test.each([
  ["a checksum beyond the packet", "01 00 0000 0000 1400 ff00"],
  ["segments of no size", "01 01 3400 0000 1400 1000"],
  ["TCP over IPv4 called IPv6", "01 04 3400 0a00 1400 1000"],
  ["TCP called UDP", "01 05 3400 0a00 1400 1000"],
])("a virtio-net header with %s is refused", (_name, header) => {
  expect(split(concat(fromHex(header.replaceAll(" ", "")), tcp(4, 0, 100)))).toBeUndefined();
});

test("CWR goes with the first segment, and FIN and PSH with the last", () => {
  const segments = split(concat(fromHex("00813400280000000000"), tcp(4, 0, 100, { flags: 0x99 }))) ?? [];
  expect(segments.map((it) => [it.length, it.readUInt16BE(4), it[33]])).toEqual([
    [92, 0, 0x90],
    [92, 1, 0x10],
    [72, 2, 0x19],
  ]);
  const sums = segments.map((it) => sumOf(it, 12, it.length, PROTOCOL.tcp + it.length - 20));
  expect(sums).toEqual([0xffff, 0xffff, 0xffff]);
});
