// Osmocom's Generic Subscriber Update Protocol: a type, then items of tag, length and value.
import { concat, decoding, encodeTbcd, Reader, u8, type Result } from "@wlancore/bytes";
import type { Quintuplet, Triplet } from "@wlancore/sim";
import type { AuthInfoRequest, GsupCause } from "./api.ts";
import { frame, GSUP_EXTENSION, STREAM } from "./ipa.ts";

/** The low two bits of a type: 0 for a request, 1 for its error, 2 for its result. */
export const SEND_AUTH_INFO = { request: 0x08, error: 0x09, result: 0x0a } as const;

const TAG = {
  imsi: 0x01,
  cause: 0x02,
  tuple: 0x03,
  rand: 0x20,
  sres: 0x21,
  kc: 0x22,
  ik: 0x23,
  ck: 0x24,
  autn: 0x25,
  auts: 0x26,
  res: 0x27,
  currentRatType: 0x2a,
  vectorsRequested: 0x52,
};
const E_UTRAN = 3;
const NOT_IMPLEMENTED = 97;
export const MAX_VECTORS = 5;

/** The GMM causes of TS 24.008 10.5.5.14. */
const CAUSES: Readonly<Record<number, readonly [GsupCause, string]>> = {
  2: ["hlr-unknown-imsi", "IMSI unknown in HLR"],
  3: ["hlr-barred", "illegal MS"],
  6: ["hlr-barred", "illegal ME"],
  7: ["hlr-barred", "GPRS services not allowed"],
  8: ["hlr-barred", "GPRS and non-GPRS services not allowed"],
  11: ["hlr-barred", "PLMN not allowed"],
  13: ["hlr-barred", "roaming not allowed"],
  17: ["hlr-refused", "network failure"],
  22: ["hlr-busy", "congestion"],
};

interface Item {
  readonly tag: number;
  readonly value: Buffer;
}

export interface Message {
  readonly type: number;
  /** As coded, in hex. Empty if there is none. */
  readonly imsi: string;
  /** Views into the frame. */
  readonly items: readonly Item[];
  readonly tuples: readonly (readonly Item[])[];
}

export function codedImsi(imsi: string): string {
  return encodeTbcd(imsi).toString("hex");
}

export function sendAuthInfoRequest({ imsi, count, resync, separationBit }: AuthInfoRequest): Buffer {
  return encode(SEND_AUTH_INFO.request, codedImsi(imsi), [
    ...(resync ? [item(TAG.auts, resync.auts), item(TAG.rand, resync.rand)] : []),
    ...(separationBit ? [item(TAG.currentRatType, u8(E_UTRAN))] : []),
    ...(count ? [item(TAG.vectorsRequested, u8(count))] : []),
  ]);
}

export function notImplemented({ type, imsi }: Message): Buffer {
  return encode(type + 1, imsi, [item(TAG.cause, u8(NOT_IMPLEMENTED))]);
}

export function messageName(type: number): string {
  const procedure = (type & ~3) === SEND_AUTH_INFO.request ? "Send Auth Info" : `GSUP procedure ${type & ~3}`;
  return `${procedure} ${["Request", "Error", "Result"][type & 3] ?? "Message"}`;
}

export function decodeMessage(octets: Buffer): Result<Message, "hlr-bad-answer"> {
  return decoding("hlr-bad-answer", () => {
    const type = new Reader(octets, "a GSUP message").u8();
    const items = readItems(octets.subarray(1));
    const tuples = items.filter((it) => it.tag === TAG.tuple).map((it) => readItems(it.value));
    return { type, imsi: valueOf(items, TAG.imsi, 1, 8)?.toString("hex") ?? "", items, tuples };
  });
}

export function errorIn({ items }: Message): { cause: GsupCause; detail: string } {
  const code = valueOf(items, TAG.cause, 1)?.[0] ?? 0;
  const [cause, meaning] = CAUSES[code] ?? ["hlr-refused", "refused"];
  return { cause, detail: `cause ${code}: ${meaning}` };
}

/** Copies. A tuple may give a triplet, a quintuplet or both. */
export function vectorsIn({ tuples }: Message): { triplets: Triplet[]; quintuplets: Quintuplet[] } {
  const triplets: Triplet[] = [];
  const quintuplets: Quintuplet[] = [];
  for (const tuple of tuples.slice(0, MAX_VECTORS)) {
    const [rand, ck, ik, autn] = [TAG.rand, TAG.ck, TAG.ik, TAG.autn].map((tag) => valueOf(tuple, tag, 16));
    const [sres, kc, xres] = [
      valueOf(tuple, TAG.sres, 4),
      valueOf(tuple, TAG.kc, 8),
      valueOf(tuple, TAG.res, 4, 16),
    ];
    if (rand && sres && kc) triplets.push({ rand, sres, kc });
    if (rand && xres && ck && ik && autn) quintuplets.push({ rand, xres, ck, ik, autn });
  }
  return { triplets, quintuplets };
}

/** Zeroes, in the frame itself, all of each tuple that does not go to the device anyway. */
export function wipeSecrets({ tuples }: Message): void {
  for (const { tag, value } of tuples.flat()) if (tag !== TAG.rand && tag !== TAG.autn) value.fill(0);
}

function encode(type: number, imsi: string, items: readonly Buffer[]): Buffer {
  return frame(
    STREAM.osmocom,
    u8(GSUP_EXTENSION),
    u8(type),
    item(TAG.imsi, Buffer.from(imsi, "hex")),
    ...items,
  );
}

function item(tag: number, value: Buffer): Buffer {
  return concat(u8(tag), u8(value.length), value);
}

function readItems(octets: Buffer): Item[] {
  const reader = new Reader(octets, "a GSUP item");
  const items: Item[] = [];
  while (reader.remaining > 0) items.push({ tag: reader.u8(), value: reader.take(reader.u8()) });
  return items;
}

function valueOf(items: readonly Item[], tag: number, least: number, most = least): Buffer | undefined {
  const value = items.find((it) => it.tag === tag)?.value;
  return value && value.length >= least && value.length <= most ? Buffer.from(value) : undefined;
}
