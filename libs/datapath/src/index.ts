export type * from "./api.ts";
export { createDatapath } from "./engine.ts";
export { detourAddress, detourReplica } from "./detour.ts";
