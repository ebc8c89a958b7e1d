import { expect, test } from "vitest";
import { refused, sentence } from "./failure.ts";

test.each([
  ["it is gone", "it is gone."],
  ["it is gone.", "it is gone."],
  ["did you mean subscribers?", "did you mean subscribers?"],
])("a detail ends with one mark: %s", (detail, ended) => {
  expect(refused({ cause: "bad-policy", detail }).message).toContain(`bad-policy: ${ended} Correct`);
  expect(sentence(`row 2: ${detail}`)).toBe(`Row 2: ${ended}`);
});
