import { concat, u16, u32 } from "@wlancore/bytes";
import { finishHeader } from "./packet.ts";
import { HEADER_LENGTH, IPV4_MORE_FRAGMENTS, IPV6_FRAGMENT, IPV6_FRAGMENT_LENGTH } from "./view.ts";

const OPTION = { end: 0, nop: 1, copied: 0x80 } as const;

/** Splits a checked IPv4 packet, or a fragment of one, as a router does (RFC 791 3.2). */
export function fragmentIpv4(octets: Buffer, mtu: number): Buffer[] {
  const header = octets.subarray(0, (octets.readUInt8(0) & 0x0f) * 4);
  const laterHeader = withCopiedOptions(header);
  const field = header.readUInt16BE(6);
  return split(octets.subarray(header.length), mtu - header.length, (data, offset, more) => {
    const fragment = concat(offset === 0 ? header : laterHeader, data);
    fragment.writeUInt16BE((field + offset / 8) | (more ? IPV4_MORE_FRAGMENTS : 0), 6);
    return finishHeader(fragment);
  });
}

/** Fits a packet that this library built into the MTU. `id` should differ from one packet to the next. */
export function fragmentAtSource(octets: Buffer, mtu: number, id: number): Buffer[] {
  if (octets.length <= mtu) return [octets];
  if (octets.readUInt8(0) >> 4 === 4) {
    return fragmentIpv4(concat(octets.subarray(0, 4), u16(id & 0xffff), octets.subarray(6)), mtu);
  }
  const header = octets.subarray(0, HEADER_LENGTH[6]);
  return split(
    octets.subarray(header.length),
    mtu - header.length - IPV6_FRAGMENT_LENGTH,
    (data, offset, more) => {
      const fragment = concat(
        header,
        u16(header.readUInt8(6) << 8),
        u16(offset | Number(more)),
        u32(id >>> 0),
        data,
      );
      fragment[6] = IPV6_FRAGMENT;
      return finishHeader(fragment);
    },
  );
}

function split(
  data: Buffer,
  room: number,
  build: (data: Buffer, offset: number, more: boolean) => Buffer,
): Buffer[] {
  const size = room & ~7;
  return Array.from({ length: Math.ceil(data.length / size) }, (_, index) => {
    const end = (index + 1) * size;
    return build(data.subarray(index * size, end), index * size, end < data.length);
  });
}

/** Blanks the options that belong in the first fragment alone. */
function withCopiedOptions(original: Buffer): Buffer {
  const header = concat(original);
  for (let at: number = HEADER_LENGTH[4]; at < header.length && header[at] !== OPTION.end;) {
    const type = header.readUInt8(at);
    const end = Math.min(header.length, at + (type === OPTION.nop ? 1 : Math.max(header[at + 1] ?? 0, 2)));
    if (!(type & OPTION.copied)) header.fill(OPTION.nop, at, end);
    at = end;
  }
  return header;
}
