export function sum<T>(items: readonly T[], value: (item: T) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

/** 0 for none. */
export function highest<T>(items: readonly T[], value: (item: T) => number): number {
  return items.reduce((most, item) => Math.max(most, value(item)), 0);
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, [T, ...T[]]> {
  const groups = new Map<Key, [T, ...T[]]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** Makes one record of several, with `combine` over all the values that a key has. */
export function combineRecords<Key extends string, T>(
  records: readonly Readonly<Record<Key, T>>[],
  combine: (values: T[], key: string) => T,
): Record<Key, T> {
  const groups = groupBy(
    records.flatMap((record) => Object.entries<T>(record)),
    ([key]) => key,
  );
  const entries = [...groups].map(([key, group]) => [
    key,
    combine(
      group.map(([, value]) => value),
      key,
    ),
  ]);
  return Object.fromEntries(entries) as Record<Key, T>;
}

export function addCounts<Key extends string>(
  ...records: Readonly<Record<Key, number>>[]
): Record<Key, number> {
  return combineRecords(records, (counts) => sum(counts, (count) => count));
}

export function rounded(value: number, digits = 2): number {
  return Number(value.toFixed(digits));
}
