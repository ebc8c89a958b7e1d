import { concat, fromHex, u16 } from "@wlancore/bytes";
import { describe, expect, test } from "vitest";
import { checksum } from "./checksum.ts";
import { addressOf, buildPacket, buildTooBig, clampMss, readPacket, readTooBig, readUdp } from "./index.ts";
import { checked, FAMILIES, tcp, udp, V4, V6 } from "./testing/packets.ts";

const data = Buffer.from("odd");
const malformed = { cause: "malformed-ip" };

test("the checksum is that of RFC 1071", () => {
  expect(checksum(fromHex("ffff0001"))).toBe(0xfffe);
  expect(checksum(fromHex("010203"))).toBe(0xfbfd);
});

describe.each(FAMILIES)("IPv$family", ({ family, ends }) => {
  test("a datagram is read back without what follows it, and not when damaged or short", () => {
    const octets = udp(ends, 7, data);
    expect(readUdp(checked(concat(octets, u16(0))))).toMatchObject({ ...ends, destinationPort: 7, data });
    expect(readPacket(octets.subarray(0, -1))).toMatchObject(malformed);
    expect(readUdp(checked(octets.fill(0, octets.length - 1)))).toBeUndefined();
  });

  test.each(["0204MMMM", "010204MMMM000000", "0303070204MMMM01"])(
    "the MSS in %s is only lowered",
    (layout) => {
      const segment = (flags: number, mss: number): Buffer =>
        tcp(ends, flags, fromHex(layout.replace("MMMM", u16(mss).toString("hex"))));
      const clamped = (octets: Buffer): Buffer => {
        clampMss(checked(octets), 1400);
        return octets;
      };
      expect(clamped(segment(0x12, 1460))).toEqual(segment(0x12, family === 4 ? 1360 : 1340));
      expect(clamped(segment(0x02, 1200))).toEqual(segment(0x02, 1200));
      expect(clamped(segment(0x10, 1460))).toEqual(segment(0x10, 1460));
    },
  );

  test("a too-big error goes to the sender, and never answers an error or a multicast", () => {
    const error = checked(buildTooBig(checked(udp(ends, 7, Buffer.alloc(2000))), 1400));
    expect([readTooBig(error), error.destination]).toEqual([1400, ends.source]);
    expect(error.octets).toHaveLength(family === 4 ? 576 : 1280);
    expect(buildTooBig(error, 1400)).toBeUndefined();
    const destination = addressOf(family === 4 ? "224.0.0.1" : "ff02::1");
    expect(buildTooBig(checked(udp({ ...ends, destination }, 7, data)), 1400)).toBeUndefined();
  });
});

test("a damaged IPv4 header is refused", () => {
  expect(readPacket(udp(V4, 7, data).fill(1, 8, 9))).toMatchObject(malformed);
  expect(readPacket(udp(V4, 7, data).fill(0x44, 0, 1))).toMatchObject(malformed);
});

test("IPv6 extension headers are walked, up to a bound", () => {
  const behind = (count: number): Buffer => {
    const headers = Array.from({ length: count }, (_, i) =>
      Buffer.of(i === count - 1 ? 17 : 60, 0, 1, 4, 0, 0, 0, 0),
    );
    return buildPacket(V6, 60, concat(...headers, udp(V6, 7, data).subarray(40)));
  };
  expect(readUdp(checked(behind(8)))?.data).toEqual(data);
  expect(readPacket(behind(9))).toMatchObject(malformed);
  expect(readPacket(buildPacket(V6, 0, Buffer.of(17, 1, 0, 0, 0, 0, 0, 0)))).toMatchObject(malformed);
});
