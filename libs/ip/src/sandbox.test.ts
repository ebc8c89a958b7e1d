import dns from "dns-packet";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEEDED, seededRandom } from "#test/random.ts";
import {
  addressOf,
  buildEcho,
  buildTooBig,
  buildUdp,
  clampMss,
  createSandbox,
  fragmentAtSource,
} from "./index.ts";
import { fragmentIpv4, readEcho, readPacket, readUdp, Reassembler, type IpPacket } from "./index.ts";
import { finishHeader } from "./packet.ts";
import { checked, FAMILIES, tcp, udp, V4, V6 } from "./testing/packets.ts";

const random = seededRandom("sandbox");
const names = new Map([["pcscf.lab", [addressOf("192.0.2.5"), addressOf("2001:db8::5")]]]);
const sandbox = createSandbox({
  addresses: [V4.destination, V6.destination],
  mtu: 1280,
  resolve: (it) => names.get(it),
});

function ask(request: Buffer): IpPacket {
  const answer = fragmentAtSource(request, 1400, 9)
    .map((it) => sandbox(checked(it), 0))
    .at(-1);
  if (!answer?.ok) throw new Error(answer?.cause);
  expect(answer.value.every(({ length }) => length <= 1280)).toBe(true);
  const reassembler = new Reassembler();
  const whole = answer.value.map((it) => reassembler.add(checked(it), 0)).at(-1);
  return checked(whole?.ok ? whole.value?.octets : undefined);
}

function query(name: string, type: "A" | "AAAA" | "MX"): Buffer {
  return dns.encode({ type: "query", id: 77, flags: dns.RECURSION_DESIRED, questions: [{ name, type }] });
}

describe.each(FAMILIES)("IPv$family", ({ ends }) => {
  const back = { source: ends.destination, destination: ends.source };

  test.each([0, 56, 3000, 20_000])("answers ping and UDP echo of %i octets", (size) => {
    const echo = { id: 3, sequence: 4, data: random(size) };
    expect(readEcho(ask(buildEcho({ ...ends, ...echo, kind: "request" })))).toEqual({
      ...back,
      ...echo,
      kind: "reply",
    });
    const { data } = echo;
    expect(readUdp(ask(udp(ends, 7, data)))).toEqual({ ...back, sourcePort: 7, destinationPort: 4000, data });
  });

  test.each([
    ["PCSCF.lab", "A", "NOERROR", [{ data: "192.0.2.5" }]],
    ["pcscf.lab", "AAAA", "NOERROR", [{ data: "2001:db8::5" }]],
    ["pcscf.lab", "MX", "NOERROR", []],
    ["other.lab", "A", "NXDOMAIN", []],
  ] as const)("answers DNS for %s %s", (name, type, rcode, answers) => {
    const reply = readUdp(ask(udp(ends, 53, query(name, type))));
    expect(reply && dns.decode(reply.data)).toMatchObject({ id: 77, rcode, questions: [{ name }], answers });
  });

  test("is silent on other addresses and ports, and to replies", () => {
    for (const request of [
      udp(back, 7, random(1)),
      udp(ends, 9, random(1)),
      udp(ends, 53, dns.encode({ type: "response", questions: [{ name: "pcscf.lab", type: "A" }] })),
      buildUdp({ ...ends, sourcePort: 7, destinationPort: 7, data: random(1) }),
      buildEcho({ ...ends, kind: "reply", id: 1, sequence: 1, data: random(1) }),
    ]) {
      expect(sandbox(checked(request), 0)).toMatchObject({ cause: "sandbox-unanswered" });
    }
  });

  test("no damaged packet or query makes anything throw", () => {
    const samples = [
      tcp(ends, 2, Buffer.of(2, 4, 9, 9)),
      ...fragmentAtSource(udp(ends, 7, random(60)), 72, 1),
    ];
    const damage = (sample: Buffer, edits: [number, number][], cut: number): Buffer => {
      const octets = Buffer.from(sample.subarray(0, sample.length - cut));
      for (const [at, value] of edits) octets[1 + (at % (octets.length - 1))] = value;
      return octets;
    };
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(fc.constantFrom(...samples), edits, fc.nat(8), (sample, changes, cut) => {
      const damagedQuery = udp(ends, 53, damage(query("pcscf.lab", "A"), changes, cut));
      for (const octets of [finishHeader(damage(sample, changes, cut)), damagedQuery]) {
        const packet = readPacket(octets);
        if (!packet.ok) continue;
        clampMss(packet.value, 1280);
        buildTooBig(packet.value, 1280);
        if (packet.value.mayFragment) fragmentIpv4(packet.value.octets, 68);
        const answer = sandbox(packet.value, 0);
        expect(!answer.ok || answer.value.every((reply) => readPacket(reply).ok)).toBe(true);
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });
});
