import { messageOf, type Result } from "@wlancore/bytes";
import type { Cause } from "@wlancore/causes";

/** A refusal with its one named cause. It crosses gRPC unchanged. The message holds no secret. */
export class Refusal extends Error {
  override name = "Refusal";
  constructor(
    override readonly cause: Cause,
    detail: string,
  ) {
    super(detail);
  }

  /** Any other error is a bug of ours. */
  static from(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    const refusal = new Refusal("internal-error", messageOf(error));
    if (error instanceof Error) refusal.stack = error.stack;
    return refusal;
  }
}

export function isRefusal(error: unknown, cause: Cause): boolean {
  return error instanceof Refusal && error.cause === cause;
}

/** For a message field that the sender must set. */
export function required<T>(value: T | null | undefined, name: string): T {
  if (value === null || value === undefined) throw new Refusal("invalid-request", `${name} is missing`);
  return value;
}

/** Turns a library's failure into a refusal with the same cause. */
export function valueOf<T>(result: Result<T, Cause>): T {
  if (!result.ok) throw new Refusal(result.cause, result.detail);
  return result.value;
}
