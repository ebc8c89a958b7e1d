export * from "./encapsulation.ts";
export { readSpi } from "./packet.ts";
export * from "./sa.ts";
