import { keccakP } from "@noble/hashes/sha3.js";
import { EMPTY } from "@wlancore/bytes";
import type { AkaFunctions } from "./functions.ts";

/** The operator's choices of TS 35.231. EAP carries only the default MAC, CK and IK, and a RES of up to 128 bits. */
export interface TuakOptions {
  /** 64 by default. */
  readonly macBits?: 64 | 128 | 256;
  /** 64 by default. */
  readonly resBits?: 32 | 64 | 128 | 256;
  /** 128 by default. */
  readonly ckBits?: 128 | 256;
  /** 128 by default. */
  readonly ikBits?: 128 | 256;
  /** 1 by default. */
  readonly keccakIterations?: number;
}

const ALGONAME = Buffer.from("TUAK1.0");
const STATE_LENGTH = 200;

/** The bits of INSTANCE, which makes each function and each choice of lengths a different computation. */
const FUNCTION = { topc: 0x00, f1: 0x00, f1Star: 0x80, f2345: 0x40, f5Star: 0xc0 };
const OUTPUT_BITS = { 32: 0x00, 64: 0x08, 128: 0x10, 256: 0x20 };
const LONG = { ck: 0x04, ik: 0x02, k: 0x01 };

interface Input {
  readonly k: Buffer;
  readonly top: Buffer;
  readonly instance: number;
  readonly rand?: Buffer;
  readonly amf?: Buffer;
  readonly sqn?: Buffer;
}

/** Reads the field of the output state that starts at an octet. */
type Output = (offset: number, bits: number) => Buffer;

/** TS 35.231 6: each field enters and leaves the Keccak state with its last octet first. */
function permute(input: Input, iterations: number): Output {
  const words = new Uint32Array(STATE_LENGTH / 4);
  const state = Buffer.from(words.buffer);
  const put = (offset: number, field: Buffer = EMPTY): void => state.set(field.toReversed(), offset);
  put(0, input.top);
  state[32] = input.instance | (input.k.length === 32 ? LONG.k : 0);
  put(33, ALGONAME);
  put(40, input.rand);
  put(56, input.amf);
  put(58, input.sqn);
  put(64, input.k);
  state[96] = 0x1f;
  state[135] = 0x80;
  for (let i = 0; i < iterations; i++) keccakP(words);
  return (offset, bits) => Buffer.from(state.subarray(offset, offset + bits / 8).toReversed());
}

/** K has 16 or 32 octets, TOP 32. */
export function deriveTopc(k: Buffer, top: Buffer, keccakIterations = 1): Buffer {
  return permute({ k, top, instance: FUNCTION.topc }, keccakIterations)(0, 256);
}

export function tuak(k: Buffer, topc: Buffer, options: TuakOptions): AkaFunctions {
  const { macBits = 64, resBits = 64, ckBits = 128, ikBits = 128, keccakIterations = 1 } = options;
  const run = (input: Omit<Input, "k" | "top">): Output =>
    permute({ k, top: topc, ...input }, keccakIterations);
  const mac = (which: number) => (rand: Buffer, sqn: Buffer, amf: Buffer) =>
    run({ instance: which | OUTPUT_BITS[macBits], rand, sqn, amf })(0, macBits);
  const lengths = OUTPUT_BITS[resBits] | (ckBits === 256 ? LONG.ck : 0) | (ikBits === 256 ? LONG.ik : 0);

  return {
    f1: mac(FUNCTION.f1),
    f1Star: mac(FUNCTION.f1Star),
    f2345(rand) {
      const out = run({ instance: FUNCTION.f2345 | lengths, rand });
      return { res: out(0, resBits), ck: out(32, ckBits), ik: out(64, ikBits), ak: out(96, 48) };
    },
    f5Star: (rand) => run({ instance: FUNCTION.f5Star, rand })(96, 48),
  };
}
