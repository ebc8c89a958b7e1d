export {
  evaluate,
  needsUpdate,
  networksNear,
  priorityOf,
  type Evaluation,
  type Situation,
  type Verdict,
} from "./evaluate.ts";
export * from "./policy.ts";
export { explain, isFor, selectFor, type Device, type Explained, type Explanation } from "./select.ts";
export { localTime, parseLocalTime, type LocalTime } from "./time.ts";
export * from "./exchange.ts";
export { MAX_FILE_OCTETS, formatPolicies, parsePolicies, type Fault, type Parsed } from "./file.ts";
export { fromTree, versionOf } from "./mo.ts";
export { MAX_ENTRIES, locationSchema, policySetSchema } from "./schema.ts";
