type Nulled<T> = { [K in keyof T]: T[K] extends string ? string | null : T[K] };

/** A proto says "not set" with an empty string, JSON with null. */
export function nulled<T extends object>(message: T): Nulled<T> {
  return Object.fromEntries(
    Object.entries(message).map(([key, value]) => [key, value === "" ? null : value]),
  ) as Nulled<T>;
}
