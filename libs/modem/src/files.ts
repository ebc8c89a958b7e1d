// The contents of a card's files.
import { decodeTbcd, EMPTY, Malformed, Reader } from "@wlancore/bytes";
import { isImsi } from "@wlancore/identity";

export const FILE = { mf: 0x3f00, dir: 0x2f00, gsm: 0x7f20, imsi: 0x6f07, ad: 0x6fad };

export interface Application {
  readonly aid: Buffer;
  /** The DF_EAP for each EAP type that ends in the card (TS 102 310 5.2). */
  readonly eapFiles: ReadonlyMap<number, Buffer>;
}

/** 3GPP's RID, and the code of the USIM (TS 101 220 annex E). */
const USIM = Buffer.from("a0000000871002", "hex");

/** BER-TLV with tags of one or two octets, which 00 and FF may pad. */
function readTlvs(octets: Buffer): { readonly tag: number; readonly value: Buffer }[] {
  const reader = new Reader(octets, "the card's data");
  const objects = [];
  while (reader.remaining > 0) {
    const first = reader.u8();
    if (first === 0 || first === 0xff) continue;
    const tag = (first & 0x1f) === 0x1f ? first * 256 + reader.u8() : first;
    const short = reader.u8();
    if (short === 0x80 || short > 0x82) throw new Malformed("the card's data has a length of no known form");
    const length = short < 0x80 ? short : short === 0x81 ? reader.u8() : reader.u16();
    objects.push({ tag, value: reader.take(length) });
  }
  return objects;
}

/** The value at the end of a path of tags. It is empty if there is none. */
export function valueAt(octets: Buffer, ...path: number[]): Buffer {
  return path.reduce(
    (outer, tag) => readTlvs(outer).find((each) => each.tag === tag)?.value ?? EMPTY,
    octets,
  );
}

/** The first USIM in records of EF_DIR (TS 102 221 13.1). */
export function findUsim(records: Buffer): Application | undefined {
  const template = readTlvs(records).find(
    ({ tag, value }) => tag === 0x61 && valueAt(value, 0x4f).subarray(0, USIM.length).equals(USIM),
  )?.value;
  if (!template) return undefined;
  const eap = valueAt(template, 0x73, 0xa0);
  const [types, files] = [valueAt(eap, 0x80), valueAt(eap, 0x81)];
  if (files.length !== 2 * types.length) throw new Malformed("EF_DIR does not give one DF for each EAP type");
  const eapFiles = new Map([...types].map((type, index) => [type, files.subarray(2 * index, 2 * index + 2)]));
  return { aid: valueAt(template, 0x4f), eapFiles };
}

/** EF_IMSI: a length, then swapped digits, the first of which gives the parity (TS 31.102 4.2.2). */
export function readImsi(file: Buffer): string {
  const reader = new Reader(file, "EF_IMSI");
  return checkImsi(decodeTbcd(reader.take(reader.u8())).slice(1));
}

export function checkImsi(text: string): string {
  if (!isImsi(text)) throw new Malformed("the card gives no valid IMSI");
  return text;
}

/** EF_AD (TS 31.102 4.2.18). An old SIM leaves the octet out. */
export function readMncLength(file: Buffer): 2 | 3 {
  return ((file[3] ?? 0) & 0xf) === 3 ? 3 : 2;
}
