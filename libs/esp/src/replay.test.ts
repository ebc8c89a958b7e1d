import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { REPLAY_WINDOW, ReplayWindow } from "./replay.ts";

test("it agrees with a set of all the numbers seen", () => {
  const steps = fc.array(fc.oneof(fc.integer({ min: -1100, max: 1100 }), fc.integer({ min: -3, max: 3 })), {
    minLength: 100,
  });
  const property = fc.property(fc.constantFrom(0, 2 ** 32 - 2000, 2 ** 45), steps, (start, offsets) => {
    const window = new ReplayWindow();
    const seen = new Set([0]);
    for (const offset of offsets) {
      const sequence = Math.max(0, Math.max(start, window.highest) + offset);
      const fresh = !seen.has(sequence) && sequence > Math.max(...seen) - REPLAY_WINDOW;
      expect(window.isFresh(sequence)).toBe(fresh);
      if (!fresh) continue;
      window.mark(sequence);
      seen.add(sequence);
    }
  });
  fc.assert(property, SEEDED);
});

test.each([
  [0, 1, 1],
  [5, 2 ** 32 - 1, 2 ** 32 - 1],
  [2 ** 32 - 1, 0, 2 ** 32],
  [2 ** 32 + 5, 2 ** 32 - 5, 2 ** 32 - 5],
  [2 ** 32 + 5000, 5001 - REPLAY_WINDOW, 2 ** 32 + 5001 - REPLAY_WINDOW],
  [2 ** 32 + 5000, 5000 - REPLAY_WINDOW, 2 ** 33 + 5000 - REPLAY_WINDOW],
])("after %i, the low half %i stands for %i", (highest, low, expected) => {
  const window = new ReplayWindow();
  window.mark(highest);
  expect(window.extend(low)).toBe(expected);
});
