// What the services' Diameter applications share.
export * from "./eap-client.ts";
export * from "./node.ts";
export * from "./notes.ts";
export * from "./profiles.ts";
export * from "./results.ts";
export * from "./sessions.ts";
