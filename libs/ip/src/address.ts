import { fail, ok, type Result } from "@wlancore/bytes";
import ipaddr from "ipaddr.js";

/** 4 or 16 octets, as on the wire. */
export type Address = Buffer;

export type Family = 4 | 6;

/** `address` is the first of the prefix: its host bits are zero. */
export interface Prefix {
  readonly address: Address;
  readonly length: number;
}

export function familyOf(address: Address): Family {
  return address.length === 4 ? 4 : 6;
}

/** Takes dotted decimal or IPv6 text: no octal, hex or short forms of IPv4, and no zone. */
export function parseAddress(text: string): Result<Address, "bad-address"> {
  const valid =
    ipaddr.IPv4.isValidFourPartDecimal(text) || (ipaddr.IPv6.isValid(text) && !text.includes("%"));
  if (!valid) return fail("bad-address", `"${text}" is not an IPv4 or IPv6 address`);
  return ok(Buffer.from(ipaddr.parse(text).toByteArray()));
}

/** For text that is known to be good, such as a constant or a checked setting. Throws on any other. */
export function addressOf(text: string): Address {
  return trusted(parseAddress(text));
}

/** IPv6 as in RFC 5952. */
export function formatAddress(address: Address): string {
  return address.length === 4 ? address.join(".") : new ipaddr.IPv6([...address]).toRFC5952String();
}

export function parsePrefix(text: string): Result<Prefix, "bad-prefix"> {
  const [, host = "", digits] = /^(.*)\/(\d{1,3})$/.exec(text) ?? [];
  const address = parseAddress(host);
  if (!address.ok || Number(digits) > address.value.length * 8) {
    return fail("bad-prefix", `"${text}" is not a prefix such as 10.45.0.0/16 or 2001:db8::/48`);
  }
  const prefix = prefixAround(address.value, Number(digits));
  if (prefix.address.equals(address.value)) return ok(prefix);
  return fail("bad-prefix", `"${text}" has host bits set: the prefix is ${formatPrefix(prefix)}`);
}

/** For text that is known to be good. Throws on any other. */
export function prefixOf(text: string): Prefix {
  return trusted(parsePrefix(text));
}

export function formatPrefix({ address, length }: Prefix): string {
  return `${formatAddress(address)}/${length}`;
}

/** The prefix of that length which holds the address; by default, the address alone. */
export function prefixAround(address: Address, length = address.length * 8): Prefix {
  const size = addressCount({ address, length });
  return { address: fromBigInt((toBigInt(address) / size) * size, address.length), length };
}

function addressCount({ address, length }: Prefix): bigint {
  return 1n << BigInt(address.length * 8 - length);
}

export function lastAddress(prefix: Prefix): Address {
  return nthAddress(prefix, addressCount(prefix) - 1n);
}

/** Counts from 0. Throws beyond the end of the prefix. */
export function nthAddress(prefix: Prefix, index: number | bigint): Address {
  return nthSubnet(prefix, prefix.address.length * 8, index).address;
}

/** The nth prefix of that length, such as the nth /64. Counts from 0. Throws beyond the end. */
export function nthSubnet(prefix: Prefix, length: number, index: number | bigint): Prefix {
  const offset = BigInt(index) * addressCount({ address: prefix.address, length });
  if (length < prefix.length || offset < 0n || offset >= addressCount(prefix)) {
    throw new RangeError(`${formatPrefix(prefix)} has no /${length} number ${String(index)}`);
  }
  return { address: fromBigInt(toBigInt(prefix.address) + offset, prefix.address.length), length };
}

/** The inverse of `nthAddress` or, given a length, of `nthSubnet`. Nothing for an address outside. */
export function indexIn(prefix: Prefix, address: Address, length = address.length * 8): bigint | undefined {
  if (!contains(prefix, address)) return undefined;
  return (toBigInt(address) - toBigInt(prefix.address)) / addressCount({ address, length });
}

export function contains(prefix: Prefix, address: Address): boolean {
  return containsAt(prefix, address, 0, address.length);
}

/** For an address within a packet. Allocates nothing. */
export function containsAt(prefix: Prefix, buffer: Buffer, at: number, length: number): boolean {
  if (length !== prefix.address.length) return false;
  for (let i = 0, bits = prefix.length; bits > 0; i++, bits -= 8) {
    const difference = (buffer[at + i] ?? 0) ^ (prefix.address[i] ?? 0);
    if (difference >> Math.max(0, 8 - bits) !== 0) return false;
  }
  return true;
}

export function overlaps(a: Prefix, b: Prefix): boolean {
  return contains(a, b.address) || contains(b, a.address);
}

/** Orders two addresses of one family. For so few octets it beats `Buffer.compare`, a native call. */
export function compareAddresses(a: Address, b: Address): number {
  for (let i = 0; i < a.length; i++) {
    const difference = (a[i] ?? 0) - (b[i] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** The prefix that is exactly this range, if there is one. */
export function prefixSpanning(first: Address, last: Address): Prefix | undefined {
  const differing = toBigInt(first) ^ toBigInt(last);
  const prefix = prefixAround(first, first.length * 8 - (differing ? differing.toString(2).length : 0));
  return prefix.address.equals(first) && lastAddress(prefix).equals(last) ? prefix : undefined;
}

function toBigInt(address: Address): bigint {
  return BigInt(`0x${address.toString("hex")}`);
}

function fromBigInt(value: bigint, length: number): Address {
  return Buffer.from(value.toString(16).padStart(length * 2, "0"), "hex");
}

function trusted<T>(result: Result<T>): T {
  if (!result.ok) throw new RangeError(result.detail);
  return result.value;
}
