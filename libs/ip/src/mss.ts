import { checksum, onesSum } from "./checksum.ts";
import { PROTOCOL, type IpPacket } from "./packet.ts";
import { HEADER_LENGTH, type PacketView } from "./view.ts";

const TCP_HEADER_LENGTH = 20;
const TCP_CHECKSUM_AT = 16;
const SYN = 0x02;
const OPTION = { end: 0, nop: 1, mss: 2 } as const;

/** Whether `clampMss` might change the packet. */
export function isSyn({ buffer, protocol, payloadAt, end }: PacketView): boolean {
  return protocol === PROTOCOL.tcp && payloadAt + 13 < end && ((buffer[payloadAt + 13] ?? 0) & SYN) !== 0;
}

/** Lowers the MSS option of a TCP SYN, in place, so that the segments sent back fit the MTU (RFC 6691). */
export function clampMss(packet: IpPacket, mtu: number): void {
  const { octets, payloadAt } = packet;
  if (packet.protocol !== PROTOCOL.tcp || packet.fragment || !((octets[payloadAt + 13] ?? 0) & SYN)) return;
  const options = octets.subarray(
    payloadAt + TCP_HEADER_LENGTH,
    payloadAt + (octets.readUInt8(payloadAt + 12) >> 4) * 4,
  );
  const at = findMss(options);
  const limit = mtu - HEADER_LENGTH[packet.family] - TCP_HEADER_LENGTH;
  if (at === undefined || options.readUInt16BE(at) <= limit) return;
  // RFC 1624: adjusting the checksum, unlike computing it anew, leaves a damaged segment damaged.
  const others = (octets.readUInt16BE(payloadAt + TCP_CHECKSUM_AT) ^ 0xffff) + (onesSum(options) ^ 0xffff);
  options.writeUInt16BE(limit, at);
  octets.writeUInt16BE(checksum(options, others), payloadAt + TCP_CHECKSUM_AT);
}

function findMss(options: Buffer): number | undefined {
  for (let at = 0; at + 4 <= options.length && options[at] !== OPTION.end;) {
    const length = options.readUInt8(at + 1);
    if (options[at] === OPTION.mss && length === 4) return at + 2;
    at += options[at] === OPTION.nop ? 1 : Math.max(length, 2);
  }
  return undefined;
}
