// Covers: datapath
import { concat, u16, u32 } from "@wlancore/bytes";
import { buildPacket, PROTOCOL, readPacket, type PacketHeader } from "@wlancore/ip";
import { TCP, VIRTIO } from "../../../libs/datapath/src/offload.ts";
import { coalesce, essence, split } from "../../../libs/datapath/src/testing/offloads.ts";
import { checked, FAMILIES, udp, V4 } from "../../../libs/ip/src/testing/packets.ts";
import { mended } from "../mended.ts";
import { check, joined, partsOf, times, type Family } from "../target.ts";

const DATA = Buffer.alloc(40, 7);
const ACK = 0x5010;

function segment(ends: PacketHeader, index: number): Buffer {
  const header = concat(u16(4000), u16(80), u32(index * DATA.length), u32(1), u16(ACK), u16(512), u32(0));
  return mended(buildPacket({ ...ends, dontFragment: true }, PROTOCOL.tcp, concat(header, DATA)));
}

const trains = (): Buffer[][] =>
  FAMILIES.flatMap(({ ends }) => [
    times(3, (i) => segment(ends, i)),
    times(3, () => udp({ ...ends, dontFragment: true }, 443, DATA)),
  ]);

/** As the packet path takes it: without what follows its length, and only if it parses. */
function packetIn(octets: Buffer): Buffer[] {
  const packet = readPacket(octets);
  return packet.ok ? [packet.value.octets] : [];
}

/** To TCP, a checksum of all ones and one of zero are the same (RFC 1624 5). */
function meaning(octets: Buffer): string {
  const { protocol, payloadAt } = checked(octets);
  const [copy, at] = [Buffer.from(octets), payloadAt + TCP.checksumAt];
  if (protocol === PROTOCOL.tcp && copy[at] === 0xff && copy[at + 1] === 0xff) copy.writeUInt16BE(0, at);
  return essence(copy);
}

export const targets: Family["targets"] = {
  // What a device sends, on its way to the TUN device. The first octet says which parts keep their checksums.
  merge: {
    seeds: () => trains().map((train) => concat(Buffer.of(0), joined(...train))),
    run(input) {
      const packets = partsOf(input.subarray(1)).flatMap((part, i) =>
        packetIn((input[0] >> (i + 1)) & 1 ? part : mended(part)),
      );
      const again = coalesce(packets, { withSums: (input[0] & 1) === 1 }).flatMap(
        (write) => split(write) ?? [],
      );
      check(
        again.map(meaning).join() === packets.map(meaning).join(),
        "what is merged splits into the same packets",
      );
    },
  },
  // What the TUN device gives: a virtio-net header, and a packet.
  split: {
    seeds() {
      const seeds = trains().flatMap((train) => coalesce(train));
      check(seeds.length === trains().length, "each train is merged");
      return seeds;
    },
    run(input) {
      const [packet] = packetIn(mended(Buffer.from(input.subarray(VIRTIO.length))));
      const segments = (packet && split(concat(input.subarray(0, VIRTIO.length), packet))) ?? [];
      if (segments.length > 1)
        check(
          segments.every((each) => packetIn(each)[0]?.length === each.length),
          "each segment is a whole packet",
        );
    },
  },
};

export const dimensions: Family["dimensions"] = {
  "segments in a read from the TUN device": {
    usual: 6,
    make: (n) => coalesce(times(n, (i) => segment(V4, i)))[0],
    accepts: (input) => split(input) !== undefined,
  },
};
