const BATCH_BYTES = 1 << 20;
/** More than the fields around a payload take. */
const OVERHEAD_BYTES = 200;

/** Writes the items of one turn together, in messages that stay small: one that is too large ends its whole stream. */
export function batching<Item>(
  sizeOf: (item: Item) => number,
  write: (items: Item[]) => unknown,
): (item: Item) => void {
  const items: Item[] = [];
  let bytes = 0;
  const flush = (): void => {
    bytes = 0;
    if (items.length > 0) write(items.splice(0));
  };
  return (item) => {
    if (items.push(item) === 1) setImmediate(flush);
    bytes += sizeOf(item) + OVERHEAD_BYTES;
    if (bytes >= BATCH_BYTES) flush();
  };
}
