export * from "./accounting.ts";
export { attribute, find, findAll, optional, without } from "./attributes.ts";
export * from "./client.ts";
export * from "./compound.ts";
export * from "./describe.ts";
export {
  AcctStatusType,
  AcctTerminateCause,
  Attr,
  ErrorCause,
  NasPortType,
  TerminationAction,
  type Definition,
} from "./dictionary.ts";
export type { OperatorName } from "./formats.ts";
export {
  hideMppeKeys,
  mppeKeysOf,
  revealMppeKeys,
  revealUserPassword,
  type MppeKeys,
  type Secret,
} from "./hiding.ts";
export { isOrder, ORDER_MEMORY_MS } from "./orders.ts";
export * from "./password.ts";
export { Code, decodePacket, encodePacket, type Attribute, type Message, type Packet } from "./packet.ts";
export * from "./signing.ts";
export * from "./station.ts";
export * from "./transactions.ts";
