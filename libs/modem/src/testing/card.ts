import { concat, EMPTY, encodeTbcd, u16, u8 } from "@wlancore/bytes";
import type { SoftCard } from "@wlancore/sim";

export const AID = "A0000000871002FF49FF0589";
export const DF_EAP = "6D34";
export const hex = (octets: Buffer) => octets.toString("hex").toUpperCase();
export const octets = (text: string) => Buffer.from(text, "hex");
const counted = (value: Buffer) => concat(u8(value.length), value);
export const tlv = (tag: number, ...values: Buffer[]) => concat(u8(tag), counted(concat(...values)));

/** An ISIM, then the USIM, each padded to the length of a record. */
export function directory(eapTypes: number[]): Buffer[] {
  const files = eapTypes.map(() => octets(DF_EAP));
  const eap = tlv(0x73, tlv(0xa0, tlv(0x80, Buffer.from(eapTypes)), tlv(0x81, ...files)));
  return [
    tlv(0x61, tlv(0x4f, octets("A0000000871004FF49FF0589"))),
    tlv(0x61, tlv(0x4f, octets(AID)), tlv(0x50, Buffer.from("USIM")), eapTypes.length > 0 ? eap : EMPTY),
  ].map((record) => concat(record, Buffer.alloc(48 - record.length, 0xff)));
}

/** A UICC, or a 2G SIM, as T=0 shows it. */
export class EmulatedCard {
  readonly files: Record<string, Buffer>;
  #inApplication = false;
  #selected = "";
  #waiting = EMPTY;

  constructor(
    private readonly card: SoftCard,
    private readonly gsm: boolean,
    imsi: string,
    mncLength: number,
  ) {
    const digits = encodeTbcd(`${imsi.length % 2 ? 9 : 1}${imsi}`);
    const file = concat(counted(digits), Buffer.alloc(9, 0xff)).subarray(0, 9);
    this.files = { "6F07": file, "6FAD": Buffer.of(0, 0, 0, mncLength) };
  }

  transmit(apdu: Buffer): Buffer {
    const [cla, ins, p1, p2, p3] = apdu;
    const data = apdu.subarray(5);
    if (cla !== (this.gsm ? 0xa0 : 0)) return u16(0x6e00);
    if (ins === 0xa4) return this.#select(hex(data));
    if (ins === 0xc0) return exactly(this.#waiting, p3);
    if (ins === 0xb2)
      return this.#selected === "2F00" && p1 <= 2 ? exactly(directory([])[p1 - 1], p3) : u16(0x6a83);
    if (!this.#inApplication) return u16(0x6985);
    if (ins === 0xb0) return exactly(this.files[this.#selected], p3);
    return ins === 0x88 ? this.#authenticate(p2, data) : u16(0x6d00);
  }

  #select(name: string): Buffer {
    const application = name === (this.gsm ? "7F20" : AID);
    if (!application && !(this.#inApplication && name in this.files) && !["3F00", "2F00"].includes(name))
      return u16(0x6a82);
    this.#inApplication = application || name in this.files;
    this.#selected = name;
    return this.gsm ? this.#keep(Buffer.alloc(15)) : u16(0x9000);
  }

  #authenticate(context: number, data: Buffer): Buffer {
    const rand = this.gsm ? data : data.subarray(1, 17);
    const { sres, kc } = this.card.runGsmAlgorithm(rand);
    if (this.gsm) return this.#keep(sres, kc);
    if (context === 0x80) return this.#keep(counted(sres), counted(kc));
    const answer = this.card.authenticate(rand, data.subarray(18));
    if (answer.kind === "rejected") return u16(0x9862);
    if (answer.kind === "sync-failure") return this.#keep(tlv(0xdc, answer.auts));
    return this.#keep(u8(0xdb), ...[answer.res, answer.ck, answer.ik, kc].map(counted));
  }

  #keep(...parts: Buffer[]): Buffer {
    this.#waiting = concat(...parts);
    return Buffer.of(this.gsm ? 0x9f : 0x61, this.#waiting.length);
  }
}

function exactly(data: Buffer, length: number): Buffer {
  return length === data.length ? concat(data, u16(0x9000)) : Buffer.of(0x6c, data.length);
}
