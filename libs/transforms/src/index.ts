export * from "./key-exchange.ts";
export * from "./mac.ts";
export * from "./proposal.ts";
export * from "./protection.ts";
export * from "./suite.ts";
export {
  ENCRYPTIONS,
  GROUPS,
  INTEGRITIES,
  isAead,
  nameById,
  namesOf,
  PRFS,
  TRANSFORM_TYPE,
} from "./tables.ts";
export type { Encryption, EncryptionInfo, Group, Integrity, Prf } from "./tables.ts";
