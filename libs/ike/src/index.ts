export * from "./api/causes.ts";
export * from "./api/common.ts";
export * from "./api/initiator.ts";
export * from "./api/responder.ts";
export { peek, type Exchange, type IkeSpi, type Peeked } from "./codec/header.ts";
export { fqdnIdentity, ID_TYPE, naiIdentity } from "./codec/identity.ts";
export { NOTIFY } from "./codec/notify.ts";
