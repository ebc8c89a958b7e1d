export type * from "./api.ts";
export { createDatapath } from "./engine.ts";
