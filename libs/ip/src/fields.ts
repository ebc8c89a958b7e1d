/** Big-endian fields for the packet path, which has checked its bounds. Buffer's methods would check again. */

export function get8(buffer: Buffer, at: number): number {
  return buffer[at] ?? 0;
}

export function get16(buffer: Buffer, at: number): number {
  return ((buffer[at] ?? 0) << 8) | (buffer[at + 1] ?? 0);
}

/** Signed, since V8 keeps such a number off the heap. */
export function get32(buffer: Buffer, at: number): number {
  return (get16(buffer, at) << 16) | get16(buffer, at + 2);
}

export function put16(buffer: Buffer, at: number, value: number): void {
  buffer[at] = value >> 8;
  buffer[at + 1] = value;
}

export function put32(buffer: Buffer, at: number, value: number): void {
  put16(buffer, at, value >> 16);
  put16(buffer, at + 2, value | 0);
}
