import { ecb } from "@noble/ciphers/aes.js";
import { concat, xor } from "@wlancore/bytes";
import type { AkaFunctions } from "./functions.ts";

function encrypt(k: Buffer, block: Buffer): Buffer {
  return Buffer.from(ecb(k, { disablePadding: true }).encrypt(block));
}

function rotate(block: Buffer, bits: number): Buffer {
  return concat(block.subarray(bits / 8), block.subarray(0, bits / 8));
}

function constant(lastOctet: number): Buffer {
  return Buffer.alloc(16).fill(lastOctet, 15);
}

/** OPc = OP xor E[OP]K. Both have 16 octets. */
export function deriveOpc(k: Buffer, op: Buffer): Buffer {
  return xor(op, encrypt(k, op));
}

/** TS 35.206 4.1, with the default rotations r1 to r5 and constants c1 to c5. */
export function milenage(k: Buffer, opc: Buffer): AkaFunctions {
  const tempOf = (rand: Buffer): Buffer => encrypt(k, xor(rand, opc));
  const out = (input: Buffer, r: number, addend: Buffer): Buffer =>
    xor(encrypt(k, xor(rotate(xor(input, opc), r), addend)), opc);
  const out1 = (rand: Buffer, sqn: Buffer, amf: Buffer): Buffer =>
    out(concat(sqn, amf, sqn, amf), 64, tempOf(rand));

  return {
    f1: (rand, sqn, amf) => out1(rand, sqn, amf).subarray(0, 8),
    f1Star: (rand, sqn, amf) => out1(rand, sqn, amf).subarray(8),
    f2345(rand) {
      const temp = tempOf(rand);
      const out2 = out(temp, 0, constant(1));
      return {
        res: out2.subarray(8),
        ck: out(temp, 32, constant(2)),
        ik: out(temp, 64, constant(4)),
        ak: out2.subarray(0, 6),
      };
    },
    f5Star: (rand) => out(tempOf(rand), 96, constant(8)).subarray(0, 6),
  };
}
