import { concat, EMPTY, fromHex } from "@wlancore/bytes";
import { addressOf, buildPacket, PacketView } from "@wlancore/ip";
import {
  createProtection,
  ENCRYPTIONS,
  INTEGRITIES,
  isAead,
  keyLengths,
  namesOf,
} from "@wlancore/transforms";
import type { EspSuite } from "@wlancore/transforms";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED, seededRandom } from "#test/random.ts";
import { addMarker, classifyDatagram, highHalf, InboundSa, NAT_KEEPALIVE, OutboundSa } from "./index.ts";
import { protectInPlace, unprotectInPlace } from "./index.ts";

const random = seededRandom("esp");
const GCM: EspSuite = { encryption: "aes128gcm16", esn: false };
const CBC: EspSuite = { encryption: "aes128", integrity: "sha256", esn: false };
const suites = namesOf(ENCRYPTIONS)
  .flatMap((encryption) =>
    (isAead(encryption) ? [undefined] : namesOf(INTEGRITIES)).map((integrity) => ({ encryption, integrity })),
  )
  .flatMap((suite) => [false, true].map((esn) => ({ ...suite, esn })));

function inner(size: number, address = "10.0.0.1"): Buffer {
  return buildPacket({ source: addressOf(address), destination: addressOf(address) }, 253, random(size));
}

function pair(suite: EspSuite, sequence = 0) {
  const lengths = keyLengths(suite);
  const keys = { encryption: random(lengths.encryption), integrity: random(lengths.integrity) };
  const protection = createProtection(suite, keys);
  const outbound = new OutboundSa(
    0xc0ffee00,
    suite,
    (to, at, length) => to.set(random(length), at),
    sequence,
  );
  const inbound = new InboundSa(suite);
  const high = (number: number) => (suite.esn ? highHalf(number) : undefined);
  const seal = (packet = inner(10)): Buffer => {
    const sealed = Buffer.alloc(outbound.sealedLength(packet.length));
    sealed.set(packet, outbound.innerOffset);
    protectInPlace(
      protection,
      sealed,
      high(outbound.frame(sealed, 0, packet.length, packet[0] >> 4 === 6 ? 6 : 4)),
    );
    return sealed;
  };
  const open = (sealed: Buffer): Buffer | string => {
    const [packet, view] = [concat(sealed), new PacketView()];
    const number = inbound.sequenceOf(packet, 0);
    const cause = inbound.screen(packet.length, number);
    if (cause) return cause;
    if (!unprotectInPlace(protection, packet, high(number))) return "bad-esp-icv";
    expect([inbound.accept(number), inbound.accept(number)]).toEqual([true, false]);
    return inbound.readInner(packet, 0, packet.length, view) ?? packet.subarray(view.at, view.end);
  };
  return { keys, inbound, seal, open };
}

test.each(suites)("$encryption $integrity, ESN $esn, carries every padding length", (suite) => {
  const { seal, open } = pair(suite);
  for (let size = 0; size < 17; size++) {
    const packet = inner(size, size % 3 ? "10.0.0.1" : "2001:db8::1");
    const sealed = seal(packet);
    expect([sealed.readUInt32BE(0), sealed.readUInt32BE(4), sealed.length % 4]).toEqual([
      0xc0ffee00,
      size + 1,
      0,
    ]);
    expect(open(sealed)).toEqual(packet);
  }
});

test("reordering is allowed, and a replay is not", () => {
  const { seal, open } = pair(GCM);
  const [first, second] = [seal(), seal()];
  expect([open(second), open(first)]).toEqual([expect.any(Buffer), expect.any(Buffer)]);
  expect([open(second), open(first)]).toEqual(["replayed-esp", "replayed-esp"]);
});

test.each([GCM, CBC])("$encryption: damage is refused, and does not move the window", (suite) => {
  const { seal, open, inbound } = pair(suite);
  const sealed = seal();
  const property = fc.property(fc.nat(sealed.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
    const damaged = concat(sealed).fill(sealed[at] ^ flip, at, at + 1);
    expect(open(damaged)).toMatch(/^(bad-esp-icv|replayed-esp)$/);
    expect(open(sealed.subarray(0, at))).toMatch(/^(bad-esp-icv|malformed-esp)$/);
  });
  fc.assert(property, SEEDED);
  expect(inbound.highestSequence).toBe(0);
  expect(open(sealed)).toBeInstanceOf(Buffer);
});

test.each([GCM, CBC])("$encryption: numbers end at 32 bits, unless they are extended", (suite) => {
  const short = pair(suite, 2 ** 32 - 2);
  expect(short.open(short.seal())).toBeInstanceOf(Buffer);
  expect(() => short.seal()).toThrow("last sequence number");

  const { seal, open, inbound } = pair({ ...suite, esn: true }, 2 ** 32 - 3);
  const [a, b, c] = [seal(), seal(), seal()];
  expect(c.readUInt32BE(4)).toBe(0);
  expect([a, c, b].map(open)).toEqual([a, c, b].map(() => expect.any(Buffer)));
  expect([inbound.highestSequence, open(b)]).toEqual([2 ** 32, "replayed-esp"]);
});

test.each([GCM, CBC])("$encryption: no IV repeats", (suite) => {
  const { seal } = pair(suite);
  expect(new Set(Array.from({ length: 100 }, () => seal().toString("hex", 8, 16))).size).toBe(100);
});

const packet = inner(4);
test.each([
  ["TFC padding", concat(packet, fromHex("aaaa0004")), packet],
  ["a dummy", fromHex("aaaa003b"), "dummy-esp"],
  ["no trailer", EMPTY, "malformed-esp"],
  ["too long a padding", fromHex("01020304"), "malformed-esp"],
  ["wrong padding", concat(packet, fromHex("01030204")), "malformed-esp"],
  ["transport mode", concat(packet, fromHex("01020211")), "malformed-esp"],
  ["IPv4 called IPv6", concat(packet, fromHex("01020229")), "malformed-esp"],
  ["a cut packet", concat(packet.subarray(0, 22), fromHex("0004")), "malformed-ip"],
])("authentic contents: %s", (_name, plaintext, expected) => {
  const { keys, open } = pair(GCM);
  expect(
    open(createProtection(GCM, keys).protect(fromHex("c0ffee0000000001"), random(8), plaintext)),
  ).toEqual(expected);
});

test("ESP, IKE and keepalives are told apart on one port", () => {
  const datagrams = [pair(GCM).seal(), addMarker(random(28)), NAT_KEEPALIVE, EMPTY];
  expect(datagrams.map((it) => classifyDatagram(it, 0, it.length, true))).toEqual([
    "esp",
    "ike",
    "keepalive",
    "esp",
  ]);
  const bare = concat(random(17), fromHex("202208000000000000001c"));
  expect([true, false].map((allowed) => classifyDatagram(bare, 0, 28, allowed))).toEqual(["bare-ike", "esp"]);
});
