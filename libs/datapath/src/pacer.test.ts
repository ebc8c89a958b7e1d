import { expect, test } from "vitest";
import { Pacer, REST_MICROSECONDS as REST } from "./pacer.ts";

test("a quiet descriptor never rests", () => {
  const pacer = new Pacer();
  expect([1, 1, 2, 2, 3, 3].map((nowMs) => pacer.after(1, false, nowMs))).toEqual([0, 0, 0, 0, 0, 0]);
});

test("a busy one rests while that gathers packets, but not over a backlog", () => {
  const pacer = new Pacer();
  const wake = (nowMs: number) => [1, 1, 1, 1].map((reads) => pacer.after(reads, false, nowMs));
  expect(wake(1)).toEqual([0, 0, 0, REST]);
  expect([pacer.after(5, false, 2), pacer.after(32, true, 2)]).toEqual([REST, 0]);
  expect(wake(3)).toEqual([0, 0, 0, REST]);
  expect([pacer.after(1, false, 3), ...wake(4)]).toEqual([0, 0, 0, 0, 0]);
  expect(wake(7)).toEqual([0, 0, 0, REST]);
});
