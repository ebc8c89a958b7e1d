import { timingSafeEqual } from "node:crypto";

/** A source of random octets. Services pass `randomBytes`, tests a seeded stream. */
export type Random = (length: number) => Buffer;

export const EMPTY: Buffer = Buffer.alloc(0);

export function concat(...parts: readonly Uint8Array[]): Buffer {
  return Buffer.concat(parts);
}

export function u8(value: number): Buffer {
  return unsigned(value, 1);
}

export function u16(value: number): Buffer {
  return unsigned(value, 2);
}

export function u32(value: number): Buffer {
  return unsigned(value, 4);
}

/** Big-endian, in up to 6 octets. Throws if the value does not fit. */
export function unsigned(value: number, length: number): Buffer {
  const octets = Buffer.allocUnsafe(length);
  octets.writeUIntBE(value, 0, length);
  return octets;
}

export function xor(a: Uint8Array, b: Uint8Array): Buffer {
  if (a.length !== b.length) throw new RangeError(`xor of ${a.length} and ${b.length} octets`);
  const result = Buffer.allocUnsafe(a.length);
  for (let i = 0; i < a.length; i++) result[i] = (a[i] ?? 0) ^ (b[i] ?? 0);
  return result;
}

/** Takes the same time wherever the two differ. Their lengths are not secret. */
export function secretsEqual(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Unlike `Buffer.from`, refuses text that is not whole hex octets. */
export function fromHex(text: string): Buffer {
  if (!/^([0-9a-f]{2})*$/i.test(text)) throw new RangeError("not an even number of hex digits");
  return Buffer.from(text, "hex");
}
