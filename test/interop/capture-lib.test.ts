import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { concat, u16, u32, u8, unsigned } from "@wlancore/bytes";
import { captureWarnings, writeCapture, type CapturedPacket, type CaptureInput } from "@wlancore/capture";
import type { Endpoint } from "@wlancore/ip";
import { ENCRYPTIONS, INTEGRITIES, isAead, namesOf } from "@wlancore/transforms";
import { expect, test } from "vitest";
import { run } from "#test/process.ts";
import { ike } from "../../libs/ike/src/testing/configs.ts";
import { attached } from "../../libs/ike/src/testing/pair.ts";

/** EAP-Request/AKA-Identity with AT_ANY_ID_REQ (RFC 4187 9.1). */
const AKA_IDENTITY = Buffer.from("0101000c170500000d010000", "hex");
const RESPONSE = Buffer.from("0201000817020000", "hex");
const CHECKS = ["ip", "udp", "tcp"].flatMap((layer) => ["-o", `${layer}.check_checksum:TRUE`]);
const FAULTS = "_ws.malformed || _ws.expert.severity >= warning";

/** For each packet that matches, its fields. */
async function tshark(input: CaptureInput, filter: string, ...fields: string[]): Promise<string[]> {
  const folder = await mkdtemp(join(tmpdir(), "wlancore-capture-"));
  try {
    for (const { name, content } of writeCapture(input)) await writeFile(join(folder, name), content);
    const read = ["-n", "-r", join(folder, "signalling.pcapng"), ...CHECKS, "-Y", filter, "-T", "fields"];
    const { code, stdout, stderr } = await run("tshark", [...read, ...fields.flatMap((it) => ["-e", it])], {
      env: { ...process.env, WIRESHARK_CONFIG_DIR: folder },
    });
    expect([code, stderr.replace(/^Running as user.*\n/, "")]).toEqual([0, ""]);
    return stdout.split("\n").slice(0, -1);
  } finally {
    await rm(folder, { recursive: true });
  }
}

let seed = 0;

/** An attach whose AKA request stands in a fragmented message, beside the certificate. */
function attach(suite: string, place = (endpoint: Endpoint) => endpoint) {
  const settings = { ikeProposals: ike(`${suite}-prfsha256-x25519`), fragmentSize: 320 };
  const pair = attached({
    seed: seed++,
    device: settings,
    gateway: settings,
    answers: { "eap-start": { kind: "eap-request", packet: AKA_IDENTITY } },
  });
  const packets = pair.wire.map(({ datagram: { local, remote, natT, octets } }, index): CapturedPacket => {
    const protocol = natT ? "ike-natt" : "ike";
    return { atMs: seed * 1000 + index, protocol, from: place(local), to: place(remote), octets };
  });
  const ikeKeys = [...pair.device.session.ikeKeys(), ...pair.gateway.session.ikeKeys()];
  return { packets, ikeKeys, suite, spi: ikeKeys[0]!.spiI };
}

const merged = (inputs: CaptureInput[]): CaptureInput => ({
  packets: inputs.flatMap(({ packets }) => packets).reverse(),
  ikeKeys: inputs.flatMap(({ ikeKeys }) => ikeKeys),
});

test("tshark opens every suite but ChaCha20 down to EAP-AKA, and verifies all but XCBC", async () => {
  const attaches = namesOf(ENCRYPTIONS)
    .filter((cipher) => cipher !== "null")
    .flatMap((cipher) => (isAead(cipher) ? cipher : namesOf(INTEGRITIES).map((mac) => `${cipher}-${mac}`)))
    .map((suite) => attach(suite));
  const input = merged(attaches);
  const suiteOf = (spi: string) => attaches.find((it) => it.spi === spi)?.suite;
  const opened = await tshark(input, "eap.aka.subtype == 5 && isakmp.frag.total > 1", "isakmp.ispi");
  expect(opened.map(suiteOf)).toEqual(attaches.map((it) => it.suite).filter((it) => !/chacha/.test(it)));
  expect(await tshark(input, FAULTS, "frame.number", "_ws.expert.message")).toEqual([]);
  const warned = captureWarnings(input).map((warning) => suiteOf(/[0-9a-f]{16}/.exec(warning)![0]));
  expect(warned).toEqual(attaches.map((it) => it.suite).filter((it) => /chacha|xcbc/.test(it)));

  for (const { octets } of input.packets.filter(({ protocol }) => protocol === "ike-natt")) {
    octets[octets.length - 1]! ^= 1;
  }
  const refuted = await tshark(input, "isakmp.ikev2.integrity_checksum", "isakmp.ispi");
  expect([...new Set(refuted.map(suiteOf))]).toEqual(
    attaches.map((it) => it.suite).filter((it) => !warned.includes(it)),
  );
});

test.each([
  ["free ports", "127.0.0.1", [40_001, 40_002], "127.0.0.1", [50_001, 50_002]],
  ["one device port, which Wireshark knows as DNS", "2001:db8::2", [53, 53], "::", [50_001, 50_002]],
  ["the standard ports swapped", "::ffff:192.0.2.2", [4500, 500], "::", [4500, 500]],
  ["bare and marked IKE between the same ports", "fe80::2%eth0", [1194, 1194], "192.0.2.1", [5000, 5000]],
])("tshark opens an attach on %s", async (_, device, devicePorts, gateway, gatewayPorts) => {
  const input = attach("aes128-sha256", ({ address, port }) => {
    const [text, ports] = address === "192.0.2.2" ? [device, devicePorts] : [gateway, gatewayPorts];
    return { address: text, port: ports[port === 500 ? 0 : 1]! };
  });
  const rows = await tshark(input, `isakmp && !(${FAULTS})`, "eap.aka.subtype");
  expect(rows).toHaveLength(input.packets.length);
  expect(rows.filter(Boolean)).toEqual(["5"]);
});

test.each([
  ["192.0.2.2", "0.0.0.0", [1812, 3868, 2123]],
  ["2001:db8::2", "2001:db8::1", [41_812, 43_868, 42_123]],
])("tshark reads RADIUS, Diameter and GTP from %s", async (client, server, [radius, diameter, gtp]) => {
  const packets: CapturedPacket[] = [];
  const add = (protocol: CapturedPacket["protocol"], port: number, octets: Buffer, back = false) => {
    const ends = [
      { address: client, port: port + 10_000 },
      { address: server, port },
    ];
    const [from, to] = back ? ends.reverse() : ends;
    packets.push({ atMs: 1_900_000_000_000.25 + packets.length, protocol, from: from!, to: to!, octets });
  };
  const watchdog = (flags: number, id: number, host: string) => {
    const originHost = concat(u32(264), u8(0x40), unsigned(8 + host.length, 3), Buffer.from(host));
    const header = concat(u8(flags), unsigned(280, 3), u32(0), u32(id), u32(id));
    return concat(u8(1), unsigned(20 + originHost.length, 3), header, originHost);
  };
  add("radius", radius!, concat(u8(1), u8(7), u16(30), Buffer.alloc(16, 1), u8(79), u8(10), RESPONSE));
  add("diameter", diameter!, watchdog(0x80, 1, "nas1.example"));
  add("diameter", diameter!, watchdog(0, 1, "aaa1.example"), true);
  add("diameter", diameter!, watchdog(0x80, 2, "long".repeat(20_000)));
  add("gtp", gtp!, Buffer.from("40010009000001000300010007", "hex"));
  const input = { packets, ikeKeys: [] };
  const fields = ["frame.time_epoch", "eap.aka.subtype", "diameter.flags.request", "gtpv2.message_type"];
  const rows = await tshark(input, "radius || diameter || gtpv2", ...fields);
  expect(rows.map((row) => row.replace("True", "1").replace("False", "0"))).toEqual([
    "1900000000.000250000\t2\t\t",
    "1900000000.001250000\t\t1\t",
    "1900000000.002250000\t\t0\t",
    "1900000000.003250000\t\t1\t",
    "1900000000.004250000\t\t\t1",
  ]);
  expect(await tshark(input, `tcp.analysis.flags || ${FAULTS}`, "_ws.expert.message")).toEqual([]);
});
