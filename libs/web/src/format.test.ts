import { expect, it } from "vitest";
import { formatQuantity } from "./format.ts";

it.each([
  [0, "0 B"],
  [0.5, "0.5 B"],
  [999, "999 B"],
  [1234, "1.23 kB"],
  [999_999, "1 MB"],
  [3.4e9, "3.4 GB"],
])("writes %d bytes as %s", (bytes, text) => {
  expect(formatQuantity(bytes, "B")).toBe(text);
});
