export * from "./octets.ts";
export * from "./reader.ts";
export * from "./result.ts";
export * from "./tbcd.ts";
export * from "./writer.ts";
