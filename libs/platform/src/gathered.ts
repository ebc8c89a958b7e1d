import { setImmediate as nextTurn } from "node:timers/promises";
import { isRefusal, Refusal } from "./refusal.ts";
import { untraced } from "./tracing.ts";

/** At most 1,024: aaa numbers the changes of a transaction within that. */
const MAX_GATHERED = 256;
const MAX_WAITING = 10_000;

interface Waiting<Item, Value> {
  item: Item;
  resolve: (value: Value) => void;
  reject: (error: unknown) => void;
}

/**
 * Makes a function of one item out of one statement about many. Items that come while it runs share its next run,
 * so that the cost of each falls as the load rises. An item that makes the statement fail fails alone.
 * @param run gives a value for each item, in order. If it throws, it must have had no effect.
 */
export function gathered<Item, Value>(
  run: (items: Item[]) => Promise<Value[]>,
): (item: Item) => Promise<Value> {
  const waiting: Waiting<Item, Value>[] = [];
  let running = false;

  async function attempt(batch: Waiting<Item, Value>[]): Promise<void> {
    try {
      const values = await run(batch.map(({ item }) => item));
      for (const [i, { resolve }] of batch.entries()) resolve(values[i] as Value);
    } catch (error) {
      if (isRefusal(error, "database-unavailable")) throw error;
      if (batch.length === 1) return batch[0]?.reject(error);
      await attempt(batch.slice(0, batch.length >> 1));
      await attempt(batch.slice(batch.length >> 1));
    }
  }

  async function drain(): Promise<void> {
    // Calls that came in one message are handed over one after the other.
    await nextTurn();
    while (waiting.length > 0) {
      const batch = waiting.splice(0, MAX_GATHERED);
      await attempt(batch).catch((error: unknown) => {
        // Those behind would only wait as long for the same failure.
        for (const { reject } of [...batch, ...waiting.splice(0)]) reject(error);
      });
    }
    running = false;
  }

  return (item) =>
    new Promise((resolve, reject) => {
      if (waiting.length >= MAX_WAITING)
        throw new Refusal("overloaded", `${MAX_WAITING} requests are waiting for Postgres`);
      waiting.push({ item, resolve, reject });
      if (running) return;
      running = true;
      void untraced(drain);
    });
}
