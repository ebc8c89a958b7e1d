export * from "./address.ts";
export * from "./endpoint.ts";
export * from "./selector.ts";
