import { SEEDED, seededRandom } from "#test/random.ts";
import { ok, type Result } from "@wlancore/bytes";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  MAX_SQN,
  SoftCard,
  checkAuts,
  createAlgorithm,
  makeQuintuplet,
  makeTriplet,
  nextSqn,
  resynchronizedSqn,
  type Credentials,
} from "./index.ts";
import { convertToGsm } from "./functions.ts";

const random = seededRandom("card");
const sqnOf = (seq: number, ind: number): number => seq * 32 + ind;

function valueOf<T>(result: Result<T>): T {
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}

describe.each<Credentials>([
  { algorithm: "milenage", k: random(16), opc: random(16) },
  { algorithm: "tuak", k: random(32), topc: random(32) },
])("a $algorithm USIM", (credentials) => {
  const auc = createAlgorithm(credentials);
  const vectorAt = (sqn: number) => valueOf(makeQuintuplet(auc, { rand: random(16), sqn, amf: 0x8000 }));
  const answerAt = (card: SoftCard, sqn: number) => {
    const { rand, autn } = vectorAt(sqn);
    return card.authenticate(rand, autn).kind;
  };

  test("answers a fresh vector once", () => {
    const card = new SoftCard(credentials);
    const { rand, autn, xres, ck, ik } = vectorAt(32);
    expect(card.authenticate(rand, autn)).toEqual({ kind: "accepted", res: xres, ck, ik });
    expect(card.authenticate(rand, autn).kind).toBe("sync-failure");
  });

  test("judges freshness per IND, from its starting SQN", () => {
    const card = new SoftCard(credentials, sqnOf(100, 3));
    for (let ind = 0; ind < 32; ind++) expect(answerAt(card, sqnOf(100, ind))).toBe("sync-failure");
    expect(answerAt(card, sqnOf(200, 1))).toBe("accepted");
    expect(answerAt(card, sqnOf(150, 1))).toBe("sync-failure");
    expect(answerAt(card, sqnOf(150, 2))).toBe("accepted");
    expect(card.sqn).toBe(sqnOf(200, 1));
  });

  test("brings the AuC into step with an AUTS, which fits only its RAND", () => {
    const card = new SoftCard(credentials, sqnOf(2 ** 40, 7));
    const { rand, autn } = vectorAt(32);
    const answer = card.authenticate(rand, autn);
    if (answer.kind !== "sync-failure") throw new Error(answer.kind);
    expect(checkAuts(auc, random(16), answer.auts)).toMatchObject({ cause: "resync-failed" });
    const last = resynchronizedSqn(32, valueOf(checkAuts(auc, rand, answer.auts)));
    expect(answerAt(card, valueOf(nextSqn(last, 0)))).toBe("accepted");
  });

  test("runs the GSM algorithm as the AuC does, directly or by conversion", () => {
    const quintuplet = vectorAt(32);
    const { rand } = quintuplet;
    const expected = { rand, ...new SoftCard(credentials).runGsmAlgorithm(rand) };
    expect(makeTriplet(auc, rand)).toEqual(expected);
    expect({ rand, ...convertToGsm(quintuplet.xres, quintuplet.ck, quintuplet.ik) }).toEqual(expected);
  });

  test("refuses a made-up AUTN, as the AuC refuses a made-up AUTS", () => {
    const octets = fc.uint8Array({ maxLength: 20, size: "max" }).map((array) => Buffer.from(array));
    const card = new SoftCard(credentials);
    const property = fc.property(fc.oneof(octets, fc.constant(random(16))), octets, (rand, token) => {
      expect(card.authenticate(rand, token).kind).toBe("rejected");
      expect(checkAuts(auc, rand, token)).toMatchObject({ cause: "resync-failed" });
    });
    fc.assert(property, SEEDED);
  });
});

test("a 2G SIM has no AKA", () => {
  const credentials: Credentials = { algorithm: "gsm-milenage", k: random(16), opc: random(16) };
  const auc = createAlgorithm(credentials);
  expect(makeQuintuplet(auc, { rand: random(16), sqn: 32, amf: 0 })).toMatchObject({ cause: "no-usim" });
  expect(checkAuts(auc, random(16), random(14))).toMatchObject({ cause: "no-usim" });
  expect(new SoftCard(credentials).authenticate(random(16), random(16)).kind).toBe("rejected");
});

test("each vector takes the next SEQ, until none is left", () => {
  expect(nextSqn(sqnOf(2 ** 42, 31), 4)).toEqual(ok(sqnOf(2 ** 42 + 1, 4)));
  expect(nextSqn(MAX_SQN - 31, 0)).toMatchObject({ cause: "sqn-exhausted" });
});

test("an AUTS moves the AuC back only when the card could never accept its next SQN", () => {
  expect(resynchronizedSqn(sqnOf(500, 0), sqnOf(400, 0))).toBe(sqnOf(500, 0));
  expect(resynchronizedSqn(sqnOf(2 ** 29, 0), sqnOf(400, 0))).toBe(sqnOf(400, 0));
});
