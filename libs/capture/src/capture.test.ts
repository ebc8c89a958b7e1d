import type { IkeSaKeys } from "@wlancore/ike";
import { formatAddress, readPacket, readUdp } from "@wlancore/ip";
import { expect, test } from "vitest";
import { captureWarnings, writeCapture, type CapturedPacket } from "./index.ts";

const keys = (fill: number) => ({
  encryption: Buffer.alloc(16, fill),
  integrity: Buffer.alloc(16, fill + 1),
});
const SA: IkeSaKeys = {
  spiI: "11".repeat(8),
  spiR: "22".repeat(8),
  suite: { encryption: "aes128", integrity: "md5", prf: "prfmd5", group: "x25519" },
  initiator: keys(0xa0),
  responder: keys(0xb0),
};
const PACKET: CapturedPacket = {
  atMs: 2,
  protocol: "ike-natt",
  from: { address: "192.0.2.2", port: 4500 },
  to: { address: "192.0.2.1", port: 4500 },
  octets: Buffer.of(0xee),
};

function datagramsOf(packets: CapturedPacket[]): string[] {
  const { content } = writeCapture({ packets, ikeKeys: [] })[0]!;
  const found = [];
  for (let at = 0; at < content.length; at += content.readUInt32BE(at + 4)) {
    const packet = content.readUInt32BE(at) === 6 && readPacket(content.subarray(at + 28));
    if (!packet || !packet.ok) continue;
    const { source, destination, data } = readUdp(packet.value)!;
    found.push(`${formatAddress(source)} ${formatAddress(destination)} ${data.toString("hex")}`);
  }
  return found;
}

test("packets are sorted, marked, and have one address family", () => {
  expect(
    datagramsOf([
      { ...PACKET, to: { address: "::", port: 4500 } },
      { ...PACKET, atMs: 3, from: { address: "2001:db8::2", port: 4500 }, to: { address: "", port: 4500 } },
      {
        ...PACKET,
        atMs: 1,
        protocol: "ike",
        to: { address: "::ffff:192.0.2.1", port: 500 },
        from: { address: "192.0.2.2", port: 500 },
      },
    ]),
  ).toEqual(["192.0.2.2 192.0.2.1 ee", "192.0.2.2 0.0.0.0 00000000ee", "2001:db8::2 :: 00000000ee"]);
});

test("a message that no datagram holds is left out with a warning", () => {
  const packets = [{ ...PACKET, octets: Buffer.alloc(65_504) }, PACKET];
  expect(datagramsOf(packets)).toHaveLength(1);
  expect(captureWarnings({ packets, ikeKeys: [] })).toEqual([expect.stringContaining("left out: 1")]);
});

test("the key table has each whole IKE SA once, and standard ports need no entry", () => {
  const broken = { ...SA, spiR: "33".repeat(8), responder: { ...keys(0), encryption: Buffer.alloc(3) } };
  const input = { packets: [PACKET], ikeKeys: [broken, SA, SA] };
  const [, table, entries] = writeCapture(input).map(({ content }) => content.toString());
  const [ei, er, ai, ar] = ["a0", "b0", "a1", "b1"].map((octet) => octet.repeat(16));
  expect(table).toBe(
    `${SA.spiI},${SA.spiR},${ei},${er},"AES-CBC-128 [RFC3602]",${ai},${ar},"HMAC_MD5_96 [RFC2403]"\n`,
  );
  expect(entries).toBe("");
  expect(captureWarnings(input)).toEqual([expect.stringMatching(/3333 stays encrypted/)]);
});
