import { afterEach, expect, test, vi } from "vitest";
import { say } from "../output.ts";
import { makeDevice, withKeyRemedy, type Home } from "./card.ts";
import { reasonText } from "./outcome.ts";

vi.mock("../output.ts", async (original) => ({ ...(await original()), say: vi.fn() }));
afterEach(() => vi.clearAllMocks());

const KEY = "11".repeat(16);
const NOTICE =
  "The core gave no keys for 001010000000001, so the device made some up. Give the card's keys with --k and --opc.";

test.each([
  [{}, {}, true],
  [{ k: KEY }, {}, true],
  [{ k: KEY, opc: KEY }, {}, false],
  [{ k: KEY, op: KEY }, {}, false],
  [{}, { k: KEY, opc: KEY }, false],
])("with the flags %j and the subscriber %j, keys are made up: %s", async (flags, stored, madeUp) => {
  const home = {
    client: { get: () => Promise.resolve(stored) },
    network: { plmn: { mcc: "001", mnc: "01" } },
  };
  const { madeUpKeys } = await makeDevice("001010000000001", flags, home as unknown as Home);
  expect(madeUpKeys).toBe(madeUp);
  expect(vi.mocked(say).mock.calls).toEqual(madeUp ? [[NOTICE]] : []);
});

test("made-up keys change the remedy of a fault in the keys, and no other", () => {
  const text = (cause: string, madeUp: boolean) =>
    reasonText("", withKeyRemedy({ cause, detail: "" }, madeUp));
  expect(text("autn-rejected", true)).toMatch(/Remedy: The device made its keys up.*--k and --opc\.$/);
  expect(text("autn-rejected", false)).toContain("--secrets");
  expect(text("user-unknown", true)).toBe(text("user-unknown", false));
});
