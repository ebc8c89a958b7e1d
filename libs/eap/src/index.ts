export { describeEap, type EapDescription } from "./describe.ts";
export { EAP_TYPE, decodeEap, encodeEap, type EapPacket } from "./packet.ts";
export { EapPeer } from "./peer/peer.ts";
export type * from "./peer/types.ts";
export { EapServer } from "./server/server.ts";
export type * from "./server/types.ts";
export * from "./types.ts";
