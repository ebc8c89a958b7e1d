export {
  checkCredentials,
  createAlgorithm,
  type Algorithm,
  type Credentials,
  type GsmMilenageCredentials,
  type MilenageCredentials,
  type TuakCredentials,
} from "./algorithm.ts";
export { SoftCard, type Card, type CardAnswer } from "./card.ts";
export { deriveOpc } from "./milenage.ts";
export { MAX_IND, MAX_SQN, indOf, nextSqn, resynchronizedSqn, seqOf } from "./sqn.ts";
export { deriveTopc, type TuakOptions } from "./tuak.ts";
export {
  AMF_SEPARATION_BIT,
  checkAuts,
  hasSeparationBit,
  makeQuintuplet,
  makeTriplet,
  type Quintuplet,
  type Triplet,
} from "./vectors.ts";
