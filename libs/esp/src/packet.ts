/** The ESP packet of RFC 4303 2, written and read where it lies. */
import { get8 } from "@wlancore/ip";
import type { Framing, Protection } from "@wlancore/transforms";

/** The SPI and the sequence number. */
export const HEADER_LENGTH = 8;
/** Pad Length and Next Header. */
const TRAILER_LENGTH = 2;

export const NEXT_HEADER = { ipv4: 4, ipv6: 41, none: 59 } as const;

/** RFC 4303 2.4: payload and trailer fill the cipher's block, and at least 4 octets. */
export function paddedLength({ blockLength }: Framing, payloadLength: number): number {
  const mask = Math.max(blockLength, 4) - 1;
  return (payloadLength + TRAILER_LENGTH + mask) & ~mask;
}

/** Fills what lies between the end of the payload and the end of the plaintext. */
export function writeTrailer(buffer: Buffer, padAt: number, end: number, nextHeader: number): void {
  const padLength = end - TRAILER_LENGTH - padAt;
  for (let i = 0; i < padLength; i++) buffer[padAt + i] = i + 1;
  buffer[end - 2] = padLength;
  buffer[end - 1] = nextHeader;
}

/** Where the payload of a plaintext ends, or -1 if padding and trailer are not as RFC 4303 2.4 has them. */
export function payloadEnd(buffer: Buffer, at: number, end: number): number {
  const trailerAt = end - TRAILER_LENGTH;
  const padAt = trailerAt < at ? -1 : trailerAt - get8(buffer, trailerAt);
  if (padAt < at) return -1;
  for (let i = padAt; i < trailerAt; i++) if (buffer[i] !== i - padAt + 1) return -1;
  return padAt;
}

/** Encrypts a framed packet and fills in its ICV. `sequenceHigh` is only for extended sequence numbers. */
export function protectInPlace(protection: Protection, packet: Buffer, sequenceHigh?: number): void {
  const textAt = HEADER_LENGTH + protection.ivLength;
  const [header, iv] = [packet.subarray(0, HEADER_LENGTH), packet.subarray(HEADER_LENGTH, textAt)];
  packet.set(protection.protect(header, iv, packet.subarray(textAt, -protection.icvLength), sequenceHigh));
}

/** Returns the plaintext, which has taken the ciphertext's place, or nothing unless the packet is authentic. */
export function unprotectInPlace(
  protection: Protection,
  packet: Buffer,
  sequenceHigh?: number,
): Buffer | undefined {
  const plaintext = protection.unprotect(packet, HEADER_LENGTH, sequenceHigh);
  if (plaintext) packet.set(plaintext, HEADER_LENGTH + protection.ivLength);
  return plaintext;
}
