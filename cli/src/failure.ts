import type { Problem } from "@wlancore/api";
import { CAUSES, explain } from "@wlancore/causes";

/** Something that the user can mend. The message says what is wrong, where, and what to do. */
export class Failure extends Error {
  /** @param status 1 for refused or failed, 2 for a wrong call */
  constructor(
    message: string,
    readonly status: 1 | 2 = 1,
    override readonly cause = status === 2 ? "invalid-request" : "lab-failed",
  ) {
    super(message);
  }
}

/** A refusal by the core, under its own cause. */
export function refused({ cause, detail }: Pick<Problem, "cause" | "detail">): Failure {
  if (cause === "bad-subscriber-file")
    return new Failure(`Nothing was stored. ${sentence(detail)}`, 1, cause);
  if (cause === "invalid-request") return new Failure(sentence(detail), 2);
  return new Failure(`${cause}: ${ended(detail)} ${explain(cause)?.remedy ?? ""}`.trim(), 1, cause);
}

export function sentence(text: string): string {
  return ended(text.replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1)));
}

function ended(text: string): string {
  return /[.?]$/.test(text) ? text : `${text}.`;
}

export function describeFailure(error: unknown): Problem & { text: string; status: number } {
  const { message, cause, status } = toFailure(error instanceof Error ? error : new Error(String(error)));
  return { cause, detail: message, remedy: explain(cause)?.remedy ?? "", text: message, status };
}

function toFailure(error: Error): Failure {
  if (error instanceof Failure) return error;
  // By name, since the platform's classes are loaded only by the commands that need them.
  if (error.name === "ConfigError") return new Failure(error.message, 2, "bad-config");
  if (error.name === "Refusal") return refused({ cause: String(error.cause), detail: error.message });
  const { syscall, path, code } = error as NodeJS.ErrnoException;
  if (syscall && path) {
    const reason = /^\w+: ([^,]+)/.exec(error.message)?.[1] ?? code;
    return new Failure(
      `Cannot use ${path}: ${reason ?? ""}; check the path, its permissions and the free disk.`,
    );
  }
  if (process.env.WLANCORE_DEBUG) console.error(error.stack);
  const advice = `${CAUSES["internal-error"].summary} Run it again with WLANCORE_DEBUG=1, and report the stack.`;
  return new Failure(`internal-error: ${error.message}. ${advice}`, 1, "internal-error");
}
