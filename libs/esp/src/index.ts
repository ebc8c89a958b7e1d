export * from "./encapsulation.ts";
export { HEADER_LENGTH as ESP_HEADER_LENGTH, protectInPlace, unprotectInPlace } from "./packet.ts";
export * from "./sa.ts";
