/** Why input was turned down: a name for programs, and a sentence for people that holds no secret. */
export interface Failure<C extends string = string> {
  readonly ok: false;
  readonly cause: C;
  readonly detail: string;
}

export type Result<T, C extends string = string> = { readonly ok: true; readonly value: T } | Failure<C>;

export function ok<T>(value: T): Result<T, never> {
  return { ok: true, value };
}

export function fail<C extends string>(cause: C, detail: string): Failure<C> {
  return { ok: false, cause, detail };
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
