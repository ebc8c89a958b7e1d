// The Mobility Header and its options (RFC 6275 6.1 and 6.2), in UDP (RFC 5844 4).
import { concat, decoding, Malformed, Reader, u16, u32, u8, type Result } from "@wlancore/bytes";

export const PMIP_PORT = 5436;

export const MH = {
  bindingUpdate: 5,
  bindingAck: 6,
  bindingError: 7,
  heartbeat: 13,
  revocation: 16,
} as const;

export const OPTION = {
  pad1: 0,
  padN: 1,
  mobileNodeId: 8,
  vendorSpecific: 19,
  serviceSelection: 20,
  homeNetworkPrefix: 22,
  handoffIndicator: 23,
  accessTechnologyType: 24,
  timestamp: 27,
  restartCounter: 28,
  greKey: 33,
  ipv4Request: 36,
  ipv4Reply: 37,
} as const;

/** The subtypes of 3GPP's vendor option (TS 29.282, TS 29.275 12.1.1). */
export const SUBTYPE = {
  pco: 1,
  errorCode: 2,
  selectionMode: 8,
  chargingCharacteristics: 10,
  mei: 11,
  msisdn: 12,
  servingNetwork: 13,
  unauthenticatedImsi: 16,
  apco: 20,
} as const;

const NO_NEXT_HEADER = 59;
const VENDOR_3GPP = u32(10415);
const MORE_FRAGMENTS = 0x01;
const NAI = 1;

/** `[x, y]`: the option starts at xn + y. */
const ALIGNMENT: Readonly<Record<number, readonly [number, number]>> = {
  [OPTION.vendorSpecific]: [4, 2],
  [OPTION.homeNetworkPrefix]: [8, 4],
  [OPTION.timestamp]: [8, 2],
  [OPTION.restartCounter]: [4, 2],
  [OPTION.greKey]: [4, 0],
  [OPTION.ipv4Request]: [4, 0],
};

export interface Option {
  readonly type: number;
  readonly value: Buffer;
}

export interface Message {
  readonly type: number;
  /** The fixed part of the message data: six octets, but for a Binding Error or an unknown type. */
  readonly data: Buffer;
  readonly options: readonly Option[];
}

export function option(type: number, ...parts: readonly Buffer[]): Option {
  return { type, value: concat(...parts) };
}

export function naiOption(nai: string): Option {
  return option(OPTION.mobileNodeId, u8(NAI), Buffer.from(nai));
}

export function vendorOption(subtype: number, value: Buffer): Option {
  return option(OPTION.vendorSpecific, VENDOR_3GPP, u8(subtype), u8(0), value);
}

export function isKnown(type: number): boolean {
  return Object.values<number>(MH).includes(type);
}

/** The checksum is 0, since UDP has one. */
export function encodeMessage({ type, data, options }: Message): Buffer {
  const parts = [u8(type), u8(0), u16(0), data];
  let length = 6 + data.length;
  const align = (x: number, y: number): void => {
    const padding = Buffer.alloc((x + y - (length % x)) % x);
    if (padding.length > 1) padding.set([OPTION.padN, padding.length - 2]);
    parts.push(padding);
    length += padding.length;
  };
  for (const { type, value } of options) {
    align(...(ALIGNMENT[type] ?? [1, 0]));
    parts.push(u8(type), u8(value.length), value);
    length += 2 + value.length;
  }
  align(8, 0);
  return concat(u8(NO_NEXT_HEADER), u8(length / 8 - 1), ...parts);
}

/** Its length field bounds a message to 2,048 octets. */
export function decodeMessage(datagram: Buffer): Result<Message, "malformed-s2b"> {
  return decoding("malformed-s2b", () => {
    const header = new Reader(datagram, "the Mobility Header");
    if (header.u8() !== NO_NEXT_HEADER) throw new Malformed("the Mobility Header has a payload");
    const reader = new Reader(header.take(header.u8() * 8 + 6), "the mobility message");
    const type = reader.u8();
    reader.skip(3);
    if (!isKnown(type)) return { type, data: reader.rest(), options: [] };
    const data = reader.take(type === MH.bindingError ? 18 : 6);
    const options: Option[] = [];
    while (reader.remaining > 0) {
      const type = reader.u8();
      if (type !== OPTION.pad1) options.push({ type, value: reader.take(reader.u8()) });
    }
    return { type, data, options };
  });
}

/** The first of this type. One of another length than is given counts as absent. */
export function valueOf({ options }: Message, type: number, length?: number): Buffer | undefined {
  return options.find((it) => it.type === type && (length ?? it.value.length) === it.value.length)?.value;
}

export function naiOf(message: Message): string | undefined {
  const value = valueOf(message, OPTION.mobileNodeId);
  return value?.[0] === NAI ? value.toString("utf8", 1) : undefined;
}

/** With its fragments joined. */
export function vendorValueOf({ options }: Message, subtype: number): Buffer | undefined {
  const start = concat(VENDOR_3GPP, u8(subtype));
  const fragments = options
    .filter(({ type, value }) => type === OPTION.vendorSpecific && start.equals(value.subarray(0, 5)))
    .map((it) => it.value);
  const last = fragments.findIndex((it) => !((it[5] ?? 0) & MORE_FRAGMENTS));
  return last < 0 ? undefined : concat(...fragments.slice(0, last + 1).map((it) => it.subarray(6)));
}
