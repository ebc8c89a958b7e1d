import type { Protection } from "@wlancore/transforms";

/** The SPI and the sequence number (RFC 4303 2). */
export const HEADER_LENGTH = 8;
/** Pad Length and Next Header. */
const TRAILER_LENGTH = 2;

export const NEXT_HEADER = { ipv4: 4, ipv6: 41, none: 59 } as const;

export interface Contents {
  readonly payload: Buffer;
  readonly nextHeader: number;
}

export interface Header {
  readonly spi: number;
  readonly sequenceLow: number;
  /** Only with extended sequence numbers. */
  readonly sequenceHigh: number | undefined;
  readonly iv: Buffer;
}

/** Nothing if the packet is too short to be ESP. */
export function readSpi(packet: Buffer): number | undefined {
  return packet.length < HEADER_LENGTH ? undefined : packet.readUInt32BE(0);
}

export function encodeEsp(protection: Protection, header: Header, { payload, nextHeader }: Contents): Buffer {
  // RFC 4303 2.4: pad with 1, 2, 3, ... to the cipher's block, and at least to 4 octets.
  const padLength = -(payload.length + TRAILER_LENGTH) & (Math.max(protection.blockLength, 4) - 1);
  const clear = Buffer.allocUnsafe(HEADER_LENGTH + payload.length + padLength + TRAILER_LENGTH);
  clear.writeUInt32BE(header.spi, 0);
  clear.writeUInt32BE(header.sequenceLow, 4);
  clear.set(payload, HEADER_LENGTH);
  let at = HEADER_LENGTH + payload.length;
  for (let pad = 1; pad <= padLength; pad++) clear[at++] = pad;
  clear[at++] = padLength;
  clear[at] = nextHeader;
  const plaintext = clear.subarray(HEADER_LENGTH);
  return protection.protect(clear.subarray(0, HEADER_LENGTH), header.iv, plaintext, header.sequenceHigh);
}

/** Takes padding and trailer off a plaintext. Nothing if they are not as RFC 4303 2.4 has them. */
export function readContents(plaintext: Buffer): Contents | undefined {
  const trailerAt = plaintext.length - TRAILER_LENGTH;
  const padAt = trailerAt - (plaintext[trailerAt] ?? 0);
  if (padAt < 0) return undefined;
  for (let at = padAt; at < trailerAt; at++) if (plaintext[at] !== at - padAt + 1) return undefined;
  return { payload: plaintext.subarray(0, padAt), nextHeader: plaintext.readUInt8(trailerAt + 1) };
}
