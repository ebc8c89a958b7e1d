import { testVectors } from "#test/vectors.ts";
import { fromHex } from "@wlancore/bytes";
import { describe, expect, test } from "vitest";
import { checkCredentials, createAlgorithm, deriveOpc, deriveTopc, type Credentials } from "./index.ts";

type Vector = Record<
  "k" | "rand" | "sqn" | "amf" | "f1" | "f1Star" | "f2" | "f3" | "f4" | "f5" | "f5Star",
  string
>;

function expectFunctions(credentials: Credentials, vector: Vector): void {
  const { aka } = createAlgorithm(credentials);
  const rand = fromHex(vector.rand);
  const input = [rand, fromHex(vector.sqn), fromHex(vector.amf)] as const;
  expect(aka?.f1(...input)).toEqual(fromHex(vector.f1));
  expect(aka?.f1Star(...input)).toEqual(fromHex(vector.f1Star));
  expect(aka?.f2345(rand)).toEqual({
    res: fromHex(vector.f2),
    ck: fromHex(vector.f3),
    ik: fromHex(vector.f4),
    ak: fromHex(vector.f5),
  });
  expect(aka?.f5Star(rand)).toEqual(fromHex(vector.f5Star));
}

describe("published vectors", () => {
  testVectors("milenage.json", (vector) => {
    const k = fromHex(vector.k);
    const opc = deriveOpc(k, fromHex(vector.op));
    expect(opc).toEqual(fromHex(vector.opc));
    expectFunctions({ algorithm: "milenage", k, opc }, vector);
  });

  testVectors("tuak.json", (vector) => {
    const k = fromHex(vector.k);
    const topc = deriveTopc(k, fromHex(vector.top), vector.keccakIterations);
    expect(topc).toEqual(fromHex(vector.topc));
    expectFunctions({ ...vector, algorithm: "tuak", k, topc }, vector);
  });

  testVectors("gsm-milenage.json", (vector) => {
    const keys = { k: fromHex(vector.ki), opc: fromHex(vector.opc) };
    const run = (credentials: Credentials) => createAlgorithm(credentials).a3a8(fromHex(vector.rand));
    const expected = { sres: fromHex(vector.sres1), kc: fromHex(vector.kc) };
    expect(run({ algorithm: "gsm-milenage", ...keys })).toEqual(expected);
    expect(run({ algorithm: "milenage", ...keys })).toEqual(expected);
    expect(run({ algorithm: "gsm-milenage", sresDerivation: 2, ...keys }).sres).toEqual(
      fromHex(vector.sres2),
    );
  });
});

test.each<[string, Credentials]>([
  ["K", { algorithm: "milenage", k: Buffer.alloc(32), opc: Buffer.alloc(16) }],
  ["OPc", { algorithm: "gsm-milenage", k: Buffer.alloc(16), opc: Buffer.alloc(15) }],
  ["K", { algorithm: "tuak", k: Buffer.alloc(24), topc: Buffer.alloc(32) }],
  ["TOPc", { algorithm: "tuak", k: Buffer.alloc(16), topc: Buffer.alloc(16) }],
  ["iterations", { algorithm: "tuak", k: Buffer.alloc(16), topc: Buffer.alloc(32), keccakIterations: 0 }],
])("credentials with bad %s are refused", (field, credentials) => {
  expect(checkCredentials(credentials)).toMatchObject({
    cause: "bad-credentials",
    detail: expect.stringContaining(field),
  });
  expect(() => createAlgorithm(credentials)).toThrow(field);
});
