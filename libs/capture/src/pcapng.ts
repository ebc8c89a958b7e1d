/** The pcapng format (draft-ietf-opsawg-pcapng), big-endian: one section with one interface. */
import { concat, EMPTY, u16, u32 } from "@wlancore/bytes";
import type { Frame } from "./packet.ts";

const BLOCK = { sectionHeader: 0x0a0d0d0a, interfaceDescription: 1, enhancedPacket: 6 };
const OPTION = { end: 0, comment: 1, userApplication: 4 };
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const UNKNOWN_SECTION_LENGTH = Buffer.alloc(8, 0xff);
const LINKTYPE_RAW = 101;

const padded = (octets: Buffer): Buffer => concat(octets, Buffer.alloc(-octets.length & 3));
const option = (code: number, value: Buffer): Buffer => concat(u16(code), u16(value.length), padded(value));

function block(type: number, ...parts: Buffer[]): Buffer {
  const body = padded(concat(...parts));
  const length = u32(body.length + 12);
  return concat(u32(type), length, body, length);
}

function packetBlock({ atMs, octets }: Frame): Buffer {
  const microseconds = Buffer.alloc(8);
  microseconds.writeBigUInt64BE(BigInt(Math.round(atMs * 1000)));
  return block(BLOCK.enhancedPacket, u32(0), microseconds, u32(octets.length), u32(octets.length), octets);
}

export function pcapng(frames: readonly Frame[], comments: readonly string[]): Buffer {
  const options = Buffer.concat([
    ...comments.map((comment) => option(OPTION.comment, Buffer.from(comment))),
    option(OPTION.userApplication, Buffer.from("wlancore")),
    option(OPTION.end, EMPTY),
  ]);
  return Buffer.concat([
    block(BLOCK.sectionHeader, u32(BYTE_ORDER_MAGIC), u16(1), u16(0), UNKNOWN_SECTION_LENGTH, options),
    block(BLOCK.interfaceDescription, u16(LINKTYPE_RAW), u16(0), u32(0)),
    ...frames.map(packetBlock),
  ]);
}
