import type { Attributes } from "./attributes.ts";
import type { Outgoing } from "./message.ts";
import type { FastKeys } from "./types.ts";

/** Whether the keys come from a fast re-authentication. */
export function isFast({ counter }: FastKeys): boolean {
  return counter > 0;
}

/**
 * A notification or its acknowledgement. After authentication it has a MAC, and after a fast one the counter
 * too, since that MAC's key is not new (RFC 4187 9.10).
 */
export function notification(attributes: Attributes, keys: FastKeys | undefined): Outgoing {
  const encrypted = keys && isFast(keys) ? { AT_COUNTER: keys.counter } : {};
  return { subtype: "notification", attributes, keys, encrypted };
}
