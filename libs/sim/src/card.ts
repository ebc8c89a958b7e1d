import { secretsEqual, u16, xor } from "@wlancore/bytes";
import { createAlgorithm, type Algorithm, type Credentials } from "./algorithm.ts";
import type { GsmOutputs } from "./functions.ts";
import { SQN_LENGTH, indOf, seqOf } from "./sqn.ts";
import { NO_USIM, RAND_LENGTH, makeAuts, parseAutn } from "./vectors.ts";

export type CardAnswer =
  | { readonly kind: "accepted"; readonly res: Buffer; readonly ck: Buffer; readonly ik: Buffer }
  | { readonly kind: "sync-failure"; readonly auts: Buffer }
  | { readonly kind: "rejected"; readonly detail: string };

/** The two contexts of a card's AUTHENTICATE command (TS 31.102 7.1). RAND has 16 octets. */
export interface Card {
  authenticate(rand: Buffer, autn: Buffer): CardAnswer;
  runGsmAlgorithm(rand: Buffer): GsmOutputs;
}

/** A USIM in software, or a 2G SIM when its credentials are GSM-Milenage. */
export class SoftCard implements Card {
  readonly #algorithm: Algorithm;
  readonly #startingSeq: number;
  /** The last SEQ accepted with each of the 32 values of IND (TS 33.102 C.2.2). */
  readonly #seqByInd = new Map<number, number>();
  #highestSqn: number;

  /** @param sqn the card refuses any SQN whose SEQ is not beyond this one's, whatever its IND */
  constructor(credentials: Credentials, sqn = 0) {
    this.#algorithm = createAlgorithm(credentials);
    this.#startingSeq = seqOf(sqn);
    this.#highestSqn = sqn;
  }

  /** SQN_MS: the highest accepted so far, which AUTS reports. */
  get sqn(): number {
    return this.#highestSqn;
  }

  /** TS 33.102 6.3.3. */
  authenticate(rand: Buffer, autn: Buffer): CardAnswer {
    const { aka } = this.#algorithm;
    if (!aka) return { kind: "rejected", detail: NO_USIM.detail };
    const token = parseAutn(autn);
    if (!token || rand.length !== RAND_LENGTH)
      return { kind: "rejected", detail: "RAND or AUTN has the wrong length" };

    const { res, ck, ik, ak } = aka.f2345(rand);
    const sqn = xor(token.concealedSqn, ak);
    if (!secretsEqual(token.mac, aka.f1(rand, sqn, u16(token.amf))))
      return { kind: "rejected", detail: "the MAC in AUTN is wrong: the network holds another K or OPc" };
    if (!this.#acceptIfFresh(sqn.readUIntBE(0, SQN_LENGTH)))
      return { kind: "sync-failure", auts: makeAuts(aka, rand, this.#highestSqn) };
    return { kind: "accepted", res, ck, ik };
  }

  runGsmAlgorithm(rand: Buffer): GsmOutputs {
    return this.#algorithm.a3a8(rand);
  }

  #acceptIfFresh(sqn: number): boolean {
    if (seqOf(sqn) <= (this.#seqByInd.get(indOf(sqn)) ?? this.#startingSeq)) return false;
    this.#seqByInd.set(indOf(sqn), seqOf(sqn));
    this.#highestSqn = Math.max(this.#highestSqn, sqn);
    return true;
  }
}
