import { Malformed } from "@wlancore/bytes";
import type { EapCause, Reason } from "./types.ts";

/** Ends an exchange from any depth. The server and the peer each catch it, and tell the other end. */
export class Fault extends Error {
  readonly reason: Reason;

  constructor(cause: EapCause, detail: string) {
    super(detail);
    this.reason = { cause, detail };
  }
}

/** Anything but bad input is a bug, and is thrown on. */
export function reasonOf(error: unknown): Reason {
  if (error instanceof Fault) return error.reason;
  if (error instanceof Malformed) return { cause: "malformed-eap", detail: error.message };
  throw error;
}
