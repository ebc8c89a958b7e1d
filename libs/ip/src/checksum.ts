import type { Address } from "./address.ts";
import { get16, get8 } from "./fields.ts";

/** Carries go round (RFC 1071). For a sum under 2³¹. */
export function foldSum(sum: number): number {
  const once = (sum & 0xffff) + (sum >> 16);
  return (once & 0xffff) + (once >> 16);
}

/** The ones' complement sum of RFC 1071, of part of a buffer, on top of `initial`. */
export function sumOf(buffer: Buffer, from: number, to: number, initial = 0): number {
  let sum = initial;
  let at = from;
  for (; at + 1 < to; at += 2) sum = (sum & 0xffff) + (sum >> 16) + get16(buffer, at);
  return foldSum(at < to ? sum + (get8(buffer, at) << 8) : sum);
}

export function onesSum(octets: Buffer, initial = 0): number {
  return sumOf(octets, 0, octets.length, initial);
}

/** What belongs in a checksum field that is zero; zero if the field is already right. */
export function checksum(octets: Buffer, initial = 0): number {
  return onesSum(octets, initial) ^ 0xffff;
}

/** As `checksum`, with the pseudo-header of RFC 768 or RFC 8200 8.1. */
export function transportChecksum(
  { source, destination }: { readonly source: Address; readonly destination: Address },
  protocol: number,
  segment: Buffer,
): number {
  return checksum(segment, onesSum(source, onesSum(destination, protocol + segment.length)));
}
