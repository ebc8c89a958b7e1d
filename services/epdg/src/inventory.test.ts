import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { firstById } from "./inventory.ts";

test("the pages of a table give each tunnel once, in the order of ids", () => {
  const table = Array.from({ length: 5500 }, () => ({ id: randomUUID() }));
  const listed: string[] = [];
  for (const length of [1000, 1000, 1000, 1000, 1000, 500]) {
    const page = firstById(table, ({ id }) => id > (listed.at(-1) ?? ""));
    expect(page).toHaveLength(length);
    listed.push(...page.map(({ id }) => id));
  }
  expect(listed).toEqual(table.map(({ id }) => id).sort());
});
