import { LRUCache } from "lru-cache";
import { untraced } from "./tracing.ts";

const SWEEP_MS = 10_000;

/**
 * A cache for the life of the process, whose memory follows the load. Left alone, lru-cache keeps a lapsed entry
 * until it is asked for or the cache is full, and its own purging takes a timer for each entry.
 */
export function lapsingCache<Key extends string | number, Value extends object | string | number | boolean>(
  options: LRUCache.Options<Key, Value, unknown> & { ttl: number },
): LRUCache<Key, Value> {
  const cache = new LRUCache(options);
  untraced(() => setInterval(() => cache.purgeStale(), SWEEP_MS).unref());
  return cache;
}
