export { messageOf } from "@wlancore/bytes";
export { capture, type Captured } from "./captures.ts";
export { bearerCheck } from "./credential.ts";
export { ahead, deleteWhere, distinctValues, lock, lockCall } from "./database.ts";
export { addressedTo, decodeEvent, events, type EventType } from "./events.ts";
export type { Flow, Flows } from "./flows.ts";
export { gathered } from "./gathered.ts";
export { HssStubs } from "./hss-stubs.ts";
export { INVENTORY_PAGE, nextAfter, selected } from "./inventory.ts";
export { lapsingCache } from "./lapsing.ts";
export { LapseWatch, type Lease, type Leases } from "./leases.ts";
export type { Logger } from "./log.ts";
export type { Metrics } from "./metrics.ts";
export type { Migrations } from "./migrations.ts";
export { NftTable } from "./nftables.ts";
export { Conflict } from "./postgres-errors.ts";
export { isRefusal, Refusal, required, valueOf } from "./refusal.ts";
export { keepSealed } from "./rotation.ts";
export { RpcClients } from "./rpc-client.ts";
export type { Handlers, Stub } from "./rpc-types.ts";
export { runService, type Launch, type Platform } from "./service.ts";
export { openVault, optionalSetting, setting } from "./settings.ts";
export { SharedCommits, type Ledger } from "./shared-commits.ts";
export type { PackedSpan } from "./span-export.ts";
export type { Change, Store } from "./store.ts";
export {
  annotate,
  ATTRIBUTE,
  currentTraceparent,
  inSpan,
  note,
  untraced,
  within,
  type Attributes,
} from "./tracing.ts";
export { Turns } from "./turns.ts";
export { bindUdp } from "./udp.ts";
export type { Vault } from "./vault.ts";
