import { describe, expect, test } from "vitest";
import { findNotify } from "../codec/notify.ts";
import { attached, type Pair, type Side } from "../testing/pair.ts";

const DELETE = { kind: "delete", cause: "asked", detail: "by the test" } as const;
const SIDES: [Side, Side][] = [
  ["device", "gateway"],
  ["gateway", "device"],
];

function withTwoChildren(): Pair {
  const pair = attached();
  pair.device.give({ kind: "add-child" });
  return pair.run();
}

describe.each(SIDES)("from the %s", (us, peer) => {
  test("a Delete of the IKE SA gets an empty response", () => {
    const pair = withTwoChildren();
    pair[us].give(DELETE);
    expect(pair[us].closed?.cause).toBe("asked");
    expect(pair[us].all("child-removed").map(({ cause }) => cause)).toEqual([
      "ike-sa-closed",
      "ike-sa-closed",
    ]);
    pair.run();
    expect(pair[peer].all("message").at(-1)!.note).toMatchObject({ direction: "out", payloads: [] });
    expect([pair[peer].closed?.cause, pair[us].finished]).toEqual(["deleted-by-peer", true]);
  });

  test("one Delete names several inbound SPIs, and the IKE SA lives on", () => {
    const pair = withTwoChildren();
    const [ours, theirs] = [[...pair[us].sending], [...pair[peer].sending]];
    pair[us].give({ kind: "delete-children", spisIn: ours });
    pair.run();
    expect(pair.sent(us).at(-1)).toEqual([{ kind: "D", protocol: 3, spis: ours }]);
    expect(pair.sent(peer).at(-1)).toEqual([{ kind: "D", protocol: 3, spis: theirs }]);
    expect([pair[us].children.size, pair[peer].children.size, pair[peer].closed]).toEqual([0, 0, undefined]);
  });

  test("an unknown SPI gets INVALID_SPI, and a known one beside it is deleted", () => {
    const pair = withTwoChildren();
    pair[us].forge("INFORMATIONAL", [{ kind: "D", protocol: 3, spis: [0x1234, [...pair[us].sending][0]!] }]);
    expect(pair.run().names(peer).at(-1)).toBe("D(ESP) N(INVALID_SPI)");
    expect(findNotify(pair.sent(peer).at(-1)!, "INVALID_SPI")!.data.toString("hex")).toBe("00001234");
    expect(pair[peer].session.childCount).toBe(1);
  });

  test.each(["rekey-ike", "rekey-child"] as const)("a Delete waits for a %s that is under way", (kind) => {
    const pair = attached();
    pair[us].give({ kind });
    pair[us].give(DELETE);
    expect([pair.run()[peer].closed?.cause, pair[us].finished]).toEqual(["deleted-by-peer", true]);
  });

  test("a Delete that nobody answers ends all the same", () => {
    const pair = attached();
    pair.options.network = () => [];
    pair[us].give(DELETE);
    expect([pair.run(20_000)[us].finished, pair.run(4000)[us].finished]).toEqual([false, true]);
  });
});

test("Deletes of one child SA that cross are answered with nothing", () => {
  const pair = attached();
  for (const end of [pair.device, pair.gateway])
    end.give({ kind: "delete-children", spisIn: [...end.sending] });
  pair.run();
  expect([pair.names("device").slice(-2), pair.names("gateway").slice(-2)]).toEqual(
    Array(2).fill(["D(ESP)", ""]),
  );
});

test("Deletes of the IKE SA that cross finish both ends", () => {
  const pair = attached();
  for (const end of [pair.device, pair.gateway]) end.give(DELETE);
  expect([pair.run(17_000).device.finished, pair.gateway.finished]).toEqual([true, true]);
});
