import { Metadata, status, type StatusObject } from "@grpc/grpc-js";
import type { Refusal } from "./refusal.ts";
import { CAUSE_KEY } from "./rpc-types.ts";

/** It goes into a trailer, and many clients refuse more than 8 KiB of those. */
const MAX_DETAIL_LENGTH = 600;

export function toStatus({ cause, message }: Refusal): StatusObject {
  const metadata = new Metadata();
  metadata.set(CAUSE_KEY, cause);
  const codes: Partial<Record<typeof cause, status>> = {
    "wrong-credential": status.UNAUTHENTICATED,
    "invalid-request": status.INVALID_ARGUMENT,
    "internal-error": status.INTERNAL,
  };
  const details = message.slice(0, MAX_DETAIL_LENGTH).toWellFormed();
  return { code: codes[cause] ?? status.FAILED_PRECONDITION, details, metadata };
}
