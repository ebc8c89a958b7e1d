import { expect, onTestFinished, test, vi } from "vitest";
import { until } from "#test/wait.ts";
import type { Refusal } from "./refusal.ts";
import { Turns } from "./turns.ts";

test("attaches under way go first, and a newcomer that has waited too long is refused", async () => {
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const turns = new Turns("oldest");
  const [finish, order] = [[] as (() => void)[], [] as string[]];
  for (let i = 0; i < 64; i++)
    void turns.take(true, () => new Promise<void>((resolve) => finish.push(resolve)));
  const take = (newcomer: boolean, name: string) =>
    turns.take(newcomer, async () => order.push(name)).catch(({ cause }) => cause);
  const stale = take(true, "stale");
  vi.setSystemTime(Date.now() + 9000);
  const later = [take(true, "new"), take(false, "under way")];
  await until("the first turn", () => finish.length > 0);
  finish[0]();
  await Promise.all(later);
  expect([await stale, order, turns.waiting]).toEqual(["overloaded", ["under way", "new"], 0]);
});

test("questions that wait for a slow peer give their turns to others", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const turns = new Turns("oldest");
  for (let i = 0; i < 64; i++) void turns.take(false, () => new Promise(() => undefined));
  const other = turns.take(true, async () => "served");
  vi.advanceTimersByTime(1000);
  expect(await other).toBe("served");
});

test("with the newest first, a full queue sheds its oldest newcomer, and none that is under way", async () => {
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const turns = new Turns("newest");
  for (let i = 0; i < 64; i++) void turns.take(false, () => new Promise(() => undefined));
  const order: string[] = [];
  const take = (newcomer: boolean, name: string): Promise<unknown> =>
    turns.take(newcomer, async () => order.push(name)).catch(({ cause }: Refusal) => cause);
  const underWay = take(false, "under way");
  const [oldest, ...others] = Array.from({ length: 1001 }, (_, i) => take(true, `new ${i}`));
  expect([await oldest, turns.waiting]).toEqual(["overloaded", 1001]);
  vi.advanceTimersByTime(1000);
  await Promise.all([underWay, ...others.slice(-2)]);
  expect(order.slice(0, 3)).toEqual(["under way", "new 1000", "new 999"]);
});

test("when every step is slow, no more are let in", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const turns = new Turns("oldest");
  for (let i = 0; i < 300; i++) void turns.take(false, () => new Promise(() => undefined));
  await vi.advanceTimersByTimeAsync(5000);
  expect(turns.waiting).toBe(300 - 128);
});
