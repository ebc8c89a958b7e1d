import { expect, test } from "vitest";
import { Admission } from "./admission.ts";
import { sourceOf } from "./source.ts";

function setUp(perSource = 100) {
  const state = { backlog: 0, begun: [] as string[], ended: [] as string[], shed: [] as string[] };
  const admission = new Admission(perSource, () => state.backlog);
  /** The first letter of a key is its source. */
  const apply = (sinceMs: number, ...keys: string[]): void => {
    for (const key of keys) {
      admission.apply({
        key,
        source: key[0],
        sinceMs,
        begin: () => (state.begun.push(key), () => state.ended.push(key)),
        shed: (cause) => state.shed.push(`${key} ${cause}`),
      });
    }
  };
  return { state, admission, apply };
}

const many = (source: string, length: number): string[] => Array.from({ length }, (_, i) => `${source}${i}`);

test("while attaches under way wait for aaa none begins, and then sources take turns, each with its newest", () => {
  const { state, admission, apply } = setUp();
  expect(admission.isFreeFor("a", 0)).toBe(true);
  state.backlog = 64;
  expect(admission.isFreeFor("a", 0)).toBe(false);
  apply(0, "a1", "a2", "a3", "b1");
  admission.serve(10, 100);
  expect([state.begun, admission.isWaiting("b1")]).toEqual([[], true]);
  state.backlog = 61;
  admission.serve(20, 100);
  expect(state.begun).toEqual(["a3", "b1", "a2"]);
  admission.serve(8001, 100);
  expect([state.shed, admission.waiting]).toEqual([["a1 overloaded"], 0]);
});

test("a place is kept for an IKE_AUTH, but not for long", () => {
  const { state, admission, apply } = setUp();
  apply(0, ...many("a", 70));
  expect(state.begun).toHaveLength(64);
  admission.settled("a0");
  admission.serve(499, 100);
  expect(state.begun).toHaveLength(65);
  admission.serve(500, 100);
  expect(state.begun).toHaveLength(70);
});

test("a source with silent SAs needs cookies, then waits, and holds up no other", () => {
  const { state, admission, apply } = setUp(4);
  apply(0, "a1", "a2");
  expect(["a", "b"].map((source) => admission.isFreeFor(source, 0))).toEqual([false, true]);
  apply(0, "a3", "a4", "a5", "b1");
  admission.serve(10, 100);
  admission.serve(9000, 100);
  expect(state).toMatchObject({
    begun: ["a1", "a2", "a3", "a4", "b1"],
    shed: ["a5 half-open-limit"],
    ended: [],
  });
  admission.settled("a1");
  apply(10_000, "a6", "a7");
  expect([state.begun.slice(5), state.ended]).toEqual([["a6", "a7"], ["a2"]]);
});

test("the room is bounded, and one source can't push the others out", () => {
  const { state, admission, apply } = setUp();
  state.backlog = 64;
  apply(0, "b", ...many("a", 5000));
  expect([admission.waiting, admission.isWaiting("b"), state.shed[0]]).toEqual([1025, true, "a0 overloaded"]);
  expect(["a", "b"].map((source) => admission.objection(source))).toEqual(["overloaded", undefined]);
  for (const source of "cdef") apply(0, ...many(source, 1000));
  expect([admission.waiting, state.shed.length]).toEqual([4096, 9001 - 4096]);
});

test("the hosts of an IPv6 /64 are one source", () => {
  const addresses = [
    "2001:db8::1",
    "2001:db8::ffff:2",
    "2001:db8:0:1::1",
    "fe80::1%lan0",
    "192.0.2.1",
    "192.0.2.2",
  ];
  expect(new Set(addresses.map(sourceOf)).size).toBe(5);
});
