import { fail, ok, type Result } from "@wlancore/bytes";
import { SRES_LENGTH, convertToGsm, type AkaFunctions, type GsmOutputs } from "./functions.ts";
import { milenage } from "./milenage.ts";
import { tuak, type TuakOptions } from "./tuak.ts";

export interface MilenageCredentials {
  readonly algorithm: "milenage";
  readonly k: Buffer;
  readonly opc: Buffer;
}

/** A 2G SIM (TS 55.205): triplets only. */
export interface GsmMilenageCredentials {
  readonly algorithm: "gsm-milenage";
  readonly k: Buffer;
  readonly opc: Buffer;
  /** SRES is the XOR of the halves of RES (1, the default) or its first half (2). */
  readonly sresDerivation?: 1 | 2;
}

export interface TuakCredentials extends TuakOptions {
  readonly algorithm: "tuak";
  readonly k: Buffer;
  readonly topc: Buffer;
}

export type Credentials = MilenageCredentials | GsmMilenageCredentials | TuakCredentials;

/** What the card and the AuC both compute. */
export interface Algorithm {
  /** A 2G SIM has none. */
  readonly aka: AkaFunctions | undefined;
  a3a8(rand: Buffer): GsmOutputs;
}

const MAX_KECCAK_ITERATIONS = 255;

export function checkCredentials(credentials: Credentials): Result<Credentials, "bad-credentials"> {
  const fault = faultOf(credentials);
  return fault === undefined ? ok(credentials) : fail("bad-credentials", fault);
}

function faultOf(credentials: Credentials): string | undefined {
  if (credentials.algorithm !== "tuak") {
    if (credentials.k.length !== 16) return "Milenage needs a K of 16 octets";
    return credentials.opc.length === 16 ? undefined : "Milenage needs an OPc of 16 octets";
  }
  const { k, topc, keccakIterations = 1 } = credentials;
  if (k.length !== 16 && k.length !== 32) return "TUAK needs a K of 16 or 32 octets";
  if (topc.length !== 32) return "TUAK needs a TOPc of 32 octets";
  if (!Number.isInteger(keccakIterations) || keccakIterations < 1 || keccakIterations > MAX_KECCAK_ITERATIONS)
    return `TUAK needs 1 to ${MAX_KECCAK_ITERATIONS} Keccak iterations`;
  return undefined;
}

/** Throws on credentials that `checkCredentials` refuses. */
export function createAlgorithm(credentials: Credentials): Algorithm {
  const fault = faultOf(credentials);
  if (fault !== undefined) throw new RangeError(fault);
  switch (credentials.algorithm) {
    case "milenage":
      return usimAlgorithm(milenage(credentials.k, credentials.opc));
    case "tuak":
      return usimAlgorithm(tuak(credentials.k, credentials.topc, credentials));
    case "gsm-milenage":
      return gsmMilenage(credentials);
  }
}

function usimAlgorithm(aka: AkaFunctions): Algorithm {
  return {
    aka,
    a3a8(rand) {
      const { res, ck, ik } = aka.f2345(rand);
      return convertToGsm(res, ck, ik);
    },
  };
}

function gsmMilenage({ k, opc, sresDerivation = 1 }: GsmMilenageCredentials): Algorithm {
  const functions = milenage(k, opc);
  return {
    aka: undefined,
    a3a8(rand) {
      const { res, ck, ik } = functions.f2345(rand);
      return convertToGsm(sresDerivation === 1 ? res : res.subarray(0, SRES_LENGTH), ck, ik);
    },
  };
}
