export type * from "./api.ts";
export { createDatapath } from "./create.ts";
export { detourAddress, detourReplica } from "./detour.ts";
export { childSaConfig, espPath } from "./from-ike.ts";
