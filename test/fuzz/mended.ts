import * as ip from "@wlancore/ip";
import { transportChecksum } from "../../libs/ip/src/checksum.ts";
import { finishHeader } from "../../libs/ip/src/packet.ts";

/** Gives a mutant of an IP packet true lengths and checksums, without which it would be dropped at once. */
export function mended(input: Buffer): Buffer {
  const version = input[0] >> 4;
  const fits =
    version === 6 ? input.length >= 40 : version === 4 && input.length >= Math.max(20, (input[0] & 15) * 4);
  if (!fits) return input;
  const packet = ip.readPacket(finishHeader(input));
  if (!packet.ok || packet.value.fragment) return input;
  const { protocol, payloadAt } = packet.value;
  const [segment, at] = [input.subarray(payloadAt), { 1: 2, 58: 2, 6: 16, 17: 6 }[protocol]];
  if (at === undefined || segment.length < at + 2) return input;
  if (protocol === ip.PROTOCOL.udp) segment.writeUInt16BE(segment.length, 4);
  segment.writeUInt16BE(0, at);
  const sum =
    protocol === ip.PROTOCOL.icmp
      ? ip.sumOf(segment, 0, segment.length) ^ 0xffff
      : transportChecksum(packet.value, protocol, segment);
  segment.writeUInt16BE(sum, at);
  return input;
}
