import type { Address } from "./address.ts";

/** The ones' complement sum of RFC 1071, on top of `initial`. */
export function onesSum(octets: Buffer, initial = 0): number {
  let sum = initial;
  for (let i = 0; i < octets.length; i += 2) sum += ((octets[i] ?? 0) << 8) | (octets[i + 1] ?? 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + Math.floor(sum / 0x10000);
  return sum;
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
