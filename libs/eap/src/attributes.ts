import { EMPTY, Malformed, Reader, concat, u16, u8 } from "@wlancore/bytes";

interface Values {
  /** One RAND in EAP-AKA, two or three in EAP-SIM. */
  AT_RAND: readonly Buffer[];
  AT_AUTN: Buffer;
  AT_RES: Buffer;
  AT_AUTS: Buffer;
  /** The number of zeros after the attribute's header. */
  AT_PADDING: number;
  AT_NONCE_MT: Buffer;
  AT_PERMANENT_ID_REQ: true;
  AT_MAC: Buffer;
  AT_NOTIFICATION: number;
  AT_ANY_ID_REQ: true;
  AT_IDENTITY: Buffer;
  AT_VERSION_LIST: readonly number[];
  AT_SELECTED_VERSION: number;
  AT_FULLAUTH_ID_REQ: true;
  AT_COUNTER: number;
  AT_COUNTER_TOO_SMALL: true;
  AT_NONCE_S: Buffer;
  AT_CLIENT_ERROR_CODE: number;
  AT_KDF_INPUT: Buffer;
  /** One attribute on the wire for each. */
  AT_KDF: readonly number[];
  AT_IV: Buffer;
  AT_ENCR_DATA: Buffer;
  AT_NEXT_PSEUDONYM: string;
  AT_NEXT_REAUTH_ID: string;
  AT_CHECKCODE: Buffer;
  AT_RESULT_IND: true;
  AT_BIDDING: number;
  AT_IPMS_IND: number;
  AT_IPMS_RES: number;
  AT_TRUST_IND: number;
}

export type AttributeName = keyof Values;

/** In the order of the wire. One that is undefined is not sent. */
export type Attributes = Partial<Values>;

/** How a value stands after the type and length octets. */
interface Format<T> {
  readonly repeats?: true;
  encode(value: T): readonly Buffer[];
  decode(reader: Reader, earlier: T | undefined): T;
}

export const RESERVED = u16(0);
export const BLOCK_LENGTH = 16;
const FIRST_SKIPPABLE = 128;
const MAX_NAI_LENGTH = 253;

function single<T>(encode: (value: T) => Buffer, decode: (reader: Reader) => T): Format<T> {
  return { encode: (value) => [encode(value)], decode };
}

function afterReserved<T>(encode: (value: T) => Buffer, decode: (reader: Reader) => T): Format<T> {
  return single(
    (value) => concat(RESERVED, encode(value)),
    (reader) => {
      reader.skip(RESERVED.length);
      return decode(reader);
    },
  );
}

/** A length field, the octets, and zeros up to a multiple of four. */
function counted<T>(
  encode: (value: T) => Buffer,
  decode: (octets: Buffer) => T,
  unitsPerOctet = 1,
): Format<T> {
  return single(
    (value) => {
      const octets = encode(value);
      return concat(u16(octets.length * unitsPerOctet), octets, Buffer.alloc(-octets.length & 3));
    },
    (reader) => {
      const length = reader.u16() / unitsPerOctet;
      if (!Number.isInteger(length)) throw new Malformed("AT_RES does not hold whole octets");
      const octets = reader.take(length);
      reader.skip(reader.remaining);
      return decode(octets);
    },
  );
}

function listOf<T>(reader: Reader, read: (reader: Reader) => T): T[] {
  const items: T[] = [];
  while (reader.remaining > 0) items.push(read(reader));
  return items;
}

export function encodeVersions(versions: readonly number[]): Buffer {
  return concat(...versions.map(u16));
}

function decodeVersions(octets: Buffer): number[] {
  return listOf(new Reader(octets, "AT_VERSION_LIST"), readNumber);
}

function decodeNai(octets: Buffer): string {
  const nai = octets.toString();
  if (nai === "" || Buffer.byteLength(nai) > MAX_NAI_LENGTH)
    throw new Malformed(`a temporary identity must have 1 to ${MAX_NAI_LENGTH} octets`);
  return nai;
}

function decodePadding(reader: Reader): number {
  const zeros = reader.rest();
  if (zeros.some((octet) => octet !== 0)) throw new Malformed("AT_PADDING is not all zeros");
  return zeros.length;
}

const same = (octets: Buffer): Buffer => octets;
const readNumber = (reader: Reader): number => reader.u16();
const readBlock = (reader: Reader): Buffer => reader.take(BLOCK_LENGTH);

const number = single(u16, readNumber);
const flag = afterReserved<true>(
  () => EMPTY,
  () => true,
);
const block = afterReserved(same, readBlock);
const blocks = afterReserved<readonly Buffer[]>(
  (values) => concat(...values),
  (reader) => listOf(reader, readBlock),
);
const rest = afterReserved(same, (reader) => reader.rest());
const octets = counted(same, same);
const nai = counted((text: string) => Buffer.from(text), decodeNai);
const numbers: Format<readonly number[]> = {
  repeats: true,
  encode: (values) => values.map(u16),
  decode: (reader, earlier = []) => [...earlier, reader.u16()],
};

/** RFC 4186 10, RFC 4187 10, RFC 9048 3 and 4, TS 24.302 8.2. */
const ATTRIBUTES: { readonly [N in AttributeName]: readonly [type: number, format: Format<Values[N]>] } = {
  AT_RAND: [1, blocks],
  AT_AUTN: [2, block],
  AT_RES: [3, counted(same, same, 8)],
  AT_AUTS: [4, single(same, (reader) => reader.take(14))],
  AT_PADDING: [6, single((length: number) => Buffer.alloc(length), decodePadding)],
  AT_NONCE_MT: [7, block],
  AT_PERMANENT_ID_REQ: [10, flag],
  AT_MAC: [11, block],
  AT_NOTIFICATION: [12, number],
  AT_ANY_ID_REQ: [13, flag],
  AT_IDENTITY: [14, octets],
  AT_VERSION_LIST: [15, counted(encodeVersions, decodeVersions)],
  AT_SELECTED_VERSION: [16, number],
  AT_FULLAUTH_ID_REQ: [17, flag],
  AT_COUNTER: [19, number],
  AT_COUNTER_TOO_SMALL: [20, flag],
  AT_NONCE_S: [21, block],
  AT_CLIENT_ERROR_CODE: [22, number],
  AT_KDF_INPUT: [23, octets],
  AT_KDF: [24, numbers],
  AT_IV: [129, block],
  AT_ENCR_DATA: [130, rest],
  AT_NEXT_PSEUDONYM: [132, nai],
  AT_NEXT_REAUTH_ID: [133, nai],
  AT_CHECKCODE: [134, rest],
  AT_RESULT_IND: [135, flag],
  AT_BIDDING: [136, number],
  AT_IPMS_IND: [137, number],
  AT_IPMS_RES: [138, number],
  AT_TRUST_IND: [139, number],
};

function namesIn(record: Partial<Record<AttributeName, unknown>>): AttributeName[] {
  return Object.keys(record) as AttributeName[];
}

const NAMES = new Map(namesIn(ATTRIBUTES).map((name) => [ATTRIBUTES[name][0], name]));

export function encodeAttributes(attributes: Attributes): Buffer {
  return concat(...namesIn(attributes).flatMap((name) => encodeAttribute(name, attributes[name])));
}

function encodeAttribute<N extends AttributeName>(name: N, value: Values[N] | undefined): Buffer[] {
  if (value === undefined) return [];
  const [type, format] = ATTRIBUTES[name];
  return format.encode(value).map((body) => concat(u8(type), u8((2 + body.length) / 4), body));
}

export interface RawAttribute {
  readonly type: number;
  /** Undefined when we do not know the type. */
  readonly name: AttributeName | undefined;
  readonly body: Buffer;
}

export function splitAttributes(octets: Buffer): RawAttribute[] {
  return listOf(new Reader(octets, "an attribute"), (reader) => {
    const type = reader.u8();
    return { type, name: NAMES.get(type), body: reader.take(reader.u8() * 4 - 2) };
  });
}

/** An attribute that is unknown or out of place is skipped or refused by its number (RFC 4187 8.1). */
export function decodeAttributes(octets: Buffer, expected: readonly AttributeName[]): Attributes {
  const attributes: Attributes = {};
  for (const { type, name, body } of splitAttributes(octets)) {
    if (name && expected.includes(name)) decodeAttribute(name, body, attributes);
    else if (type < FIRST_SKIPPABLE)
      throw new Malformed(`${name ?? `attribute ${type}`} does not belong in this message`);
  }
  return attributes;
}

function decodeAttribute<N extends AttributeName>(
  name: N,
  body: Buffer,
  into: { [M in N]?: Values[M] },
): void {
  const [, format] = ATTRIBUTES[name];
  if (name in into && !format.repeats) throw new Malformed(`${name} stands twice`);
  const reader = new Reader(body, name);
  into[name] = format.decode(reader, into[name]);
  reader.end();
}

export function required<N extends AttributeName>(attributes: { [M in N]?: Values[M] }, name: N): Values[N] {
  const value = attributes[name];
  if (value === undefined) throw new Malformed(`${name} is missing`);
  return value;
}
