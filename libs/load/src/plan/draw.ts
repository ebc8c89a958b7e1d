/** Chance as a function of the seed, so that every worker and every shard draws the same without a word. */

/** The finalizer of MurmurHash3. */
function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** The `index`th number of a named stream: above 0 and below 1. */
export function draw(seed: number, stream: string, index: number): number {
  let state = mix(seed);
  for (let at = 0; at < stream.length; at++) state = mix(state + stream.charCodeAt(at));
  return ((mix(state ^ mix(index + 0x9e3779b9)) >>> 0) + 0.5) / 2 ** 32;
}

export function pick<Key extends string>(weights: Partial<Record<Key, number>>, drawn: number): Key {
  const entries = (Object.entries(weights) as [Key, number][]).filter(([, weight]) => weight > 0);
  let left = drawn * entries.reduce((total, [, weight]) => total + weight, 0);
  const picked = entries.find(([, weight]) => (left -= weight) < 0) ?? entries.at(-1);
  if (!picked) throw new RangeError("there is nothing to pick from");
  return picked[0];
}
