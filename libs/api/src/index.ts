export * from "./andsf.ts";
export * from "./consistency.ts";
export * from "./fields.ts";
export * from "./resources.ts";
export * from "./subscriber.ts";
