import { concat, fromHex } from "@wlancore/bytes";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEEDED, seededRandom } from "#test/random.ts";
import { fragmentAtSource, fragmentIpv4, readUdp, Reassembler } from "./index.ts";
import { finishHeader } from "./packet.ts";
import { checked, FAMILIES, udp, V4 } from "./testing/packets.ts";

const data = seededRandom("fragments")(3001);
const waiting = { ok: true, value: undefined };

function feed(reassembler: Reassembler, fragments: Buffer[], nowMs = 0) {
  const last = fragments.map((fragment) => reassembler.add(checked(fragment), nowMs)).at(-1);
  return last?.ok && last.value ? readUdp(last.value)?.data : last;
}

describe.each(FAMILIES)("IPv$family", ({ ends }) => {
  const split = (mtu: number, id = 1): Buffer[] => fragmentAtSource(udp(ends, 7, data), mtu, id);

  test("fragments fit, and join in any order, a repeat included", () => {
    const shuffled = fc.integer({ min: 100, max: 1500 }).chain((mtu) => {
      const fragments = split(mtu);
      expect(fragments.every(({ length }) => length <= mtu)).toBe(true);
      return fc.shuffledSubarray(fragments, { minLength: fragments.length });
    });
    const joins = (all: Buffer[]): boolean =>
      data.equals(feed(new Reassembler(), [all[0], ...all]) as Buffer);
    fc.assert(fc.property(shuffled, joins), SEEDED);
  });

  test("an overlap, or too many fragments, voids the packet", () => {
    expect(feed(new Reassembler(), [split(1280)[0], split(1000)[1]])).toMatchObject({
      cause: "bad-fragment",
    });
    const tiny = split(ends === V4 ? 28 : 56).slice(0, 129);
    expect(feed(new Reassembler(), tiny)).toMatchObject({ cause: "bad-fragment" });
  });

  test("a packet is given up after 30 s, or for 256 newer ones", () => {
    const [first, ...rest] = split(1280);
    const outcome = (others: number, nowMs: number) => {
      const reassembler = new Reassembler();
      feed(reassembler, [first, ...Array.from({ length: others }, (_, i) => split(1280, i + 2)[0])]);
      return feed(reassembler, rest, nowMs);
    };
    expect(outcome(255, 29_999)).toEqual(data);
    expect(outcome(256, 0)).toEqual(waiting);
    expect(outcome(0, 30_000)).toEqual(waiting);
  });
});

test("a router splits IPv4 fragments again", () => {
  const fragments = fragmentAtSource(udp(V4, 7, data), 1500, 1).flatMap((it) => fragmentIpv4(it, 576));
  expect(feed(new Reassembler(), fragments)).toEqual(data);
});

test("later IPv4 fragments keep only the options that are to be copied", () => {
  const plain = udp(V4, 7, data);
  const octets = concat(
    Buffer.of(0x47),
    plain.subarray(1, 20),
    fromHex("0703040194040000"),
    plain.subarray(20),
  );
  const options = fragmentIpv4(finishHeader(octets), 2000).map((it) => it.toString("hex", 20, 28));
  expect(options).toEqual(["0703040194040000", "0101010194040000"]);
});
