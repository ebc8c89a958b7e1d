import { fail, ok, type Result } from "@wlancore/bytes";

// An SQN is 43 bits of SEQ, then 5 of IND (TS 33.102 annex C). Bitwise operators stop at 32, hence the division.
export const SQN_LENGTH = 6;
export const MAX_SQN = 2 ** 48 - 1;
export const MAX_IND = 31;
const SLOTS = MAX_IND + 1;

/** How far ahead of its own SEQ a real card still accepts one (TS 33.102 C.2.1, C.3). */
const DELTA = 2 ** 28;

export function seqOf(sqn: number): number {
  return Math.floor(sqn / SLOTS);
}

export function indOf(sqn: number): number {
  return sqn % SLOTS;
}

/** The SQN of the vector that follows the one with `last`: the next SEQ, in slot `ind`. */
export function nextSqn(last: number, ind: number): Result<number, "sqn-exhausted"> {
  const sqn = (seqOf(last) + 1) * SLOTS + ind;
  return sqn <= MAX_SQN
    ? ok(sqn)
    : fail("sqn-exhausted", "the subscriber's SQN has reached its highest value");
}

/**
 * What the AuC takes for its last SQN after a valid AUTS (TS 33.102 6.3.5). It keeps its own while the card
 * would accept the next, so that a late or repeated AUTS cannot make it issue an SQN twice.
 */
export function resynchronizedSqn(last: number, cardSqn: number): number {
  const lead = seqOf(last) - seqOf(cardSqn);
  return lead >= 0 && lead < DELTA ? last : cardSqn;
}
