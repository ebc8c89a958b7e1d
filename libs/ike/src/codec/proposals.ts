import { concat, EMPTY, Malformed, Reader, u16, u8 } from "@wlancore/bytes";

export const PROTOCOL = { IKE: 1, ESP: 3 } as const;

/** RFC 7296 3.3.2. */
export interface Transform {
  readonly type: number;
  readonly id: number;
  readonly keyBits?: number;
  /** It has an attribute that we do not know, and so cannot be chosen (RFC 7296 3.3.6). */
  readonly unusable?: true;
}

/** RFC 7296 3.3.1. */
export interface Proposal {
  readonly number: number;
  readonly protocol: number;
  readonly spi: Buffer;
  readonly transforms: readonly Transform[];
}

const MAX_PROPOSALS = 255;
const MORE_PROPOSALS = 2;
const MORE_TRANSFORMS = 3;
const SHORT_ATTRIBUTE = 0x8000;
const KEY_LENGTH = SHORT_ATTRIBUTE | 14;

export function encodeProposals(proposals: readonly Proposal[]): Buffer {
  return encodeList(MORE_PROPOSALS, proposals.map(encodeProposal));
}

function encodeProposal({ number, protocol, spi, transforms }: Proposal): Buffer {
  const fields = Buffer.of(number, protocol, spi.length, transforms.length);
  return concat(fields, spi, encodeList(MORE_TRANSFORMS, transforms.map(encodeTransform)));
}

function encodeTransform({ type, id, keyBits }: Transform): Buffer {
  return concat(
    u8(type),
    u8(0),
    u16(id),
    keyBits === undefined ? EMPTY : concat(u16(KEY_LENGTH), u16(keyBits)),
  );
}

function encodeList(more: number, bodies: readonly Buffer[]): Buffer {
  const last = bodies.length - 1;
  return concat(
    ...bodies.flatMap((body, i) => [Buffer.of(i < last ? more : 0, 0), u16(4 + body.length), body]),
  );
}

export function decodeProposals(reader: Reader): Proposal[] {
  const proposals: Proposal[] = [];
  while (reader.remaining > 0) {
    if (proposals.length === MAX_PROPOSALS) throw new Malformed(`there are over ${MAX_PROPOSALS} proposals`);
    proposals.push(decodeProposal(substructure(reader, "a proposal")));
  }
  return proposals;
}

function decodeProposal(reader: Reader): Proposal {
  const [number, protocol, spiLength, count] = [reader.u8(), reader.u8(), reader.u8(), reader.u8()];
  const spi = reader.take(spiLength);
  const transforms = Array.from({ length: count }, () =>
    decodeTransform(substructure(reader, "a transform")),
  );
  reader.end();
  return { number, protocol, spi, transforms };
}

function decodeTransform(reader: Reader): Transform {
  const type = reader.u8();
  reader.skip(1);
  const id = reader.u16();
  if (reader.remaining === 0) return { type, id };
  if (reader.remaining === 4 && reader.u16() === KEY_LENGTH) return { type, id, keyBits: reader.u16() };
  return { type, id, unusable: true };
}

function substructure(reader: Reader, what: string): Reader {
  reader.skip(2);
  return new Reader(reader.take(reader.u16() - 4), what);
}
