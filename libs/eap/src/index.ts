// new EapServer<Cause>(options): start(): ServerOutput<Cause>, then handle(input): ServerOutput<Cause>
// new EapPeer(options): identity(): Buffer (for IDi), handle(packet): PeerOutput
export type * from "./peer/types.ts";
export type * from "./server/types.ts";
export * from "./types.ts";
