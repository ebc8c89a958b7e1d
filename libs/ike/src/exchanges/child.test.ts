import { formatSelector, prefixOf, selectorFromPrefix } from "@wlancore/ip";
import { describe, expect, test } from "vitest";
import { notify } from "../codec/notify.ts";
import { find } from "../codec/payloads.ts";
import { esp, GRANT } from "../testing/configs.ts";
import { attached, type Options, type Pair, type Side } from "../testing/pair.ts";

const SIDES: [Side, Side][] = [
  ["device", "gateway"],
  ["gateway", "device"],
];
const network = (prefix: string) => selectorFromPrefix(prefixOf(prefix));
const failures = (pair: Pair, side: Side = "device") =>
  pair[side].all("request-failed").map(({ cause }) => cause);

function add(pair: Pair, prefix?: string): Pair {
  pair.device.give({ kind: "add-child", networks: prefix ? [network(prefix)] : undefined });
  return pair.run();
}

/** Fails the test if at any moment an end sends on a child SA that the other cannot open. */
function lossless(options: Options = {}): Pair {
  const pair = attached(options);
  pair.afterEachEvent = () => expect(pair.inStep).toBe(true);
  return pair;
}

describe("the limit of TS 24.234 8.2.2.5", () => {
  test("refuses the third, lets a rekey through, survives an IKE rekey, and a delete frees a place", () => {
    const pair = add(add(attached()));
    expect(pair.gateway.all("child-refused")).toMatchObject([{ cause: "child-sa-limit" }]);
    expect(pair.device.all("request-failed")).toMatchObject([
      { request: "add-child", cause: "child-sa-limit", notifies: [{ name: "NO_ADDITIONAL_SAS", type: 35 }] },
    ]);

    pair.device.give({ kind: "rekey-child" });
    pair.run().device.give({ kind: "rekey-ike" });
    expect(pair.run().gateway.all("child-switched")).toHaveLength(2);
    expect([failures(add(pair)).length, pair.gateway.session.childCount]).toEqual([2, 2]);

    pair.device.give({ kind: "delete-children", spisIn: [...pair.device.sending].slice(1) });
    expect([failures(add(pair)).length, pair.gateway.session.childCount, pair.inStep]).toEqual([2, 2, true]);
  });

  test("can be changed", () => {
    const pair = attached();
    pair.gateway.give({ kind: "set-child-limit", maxChildren: 1 });
    expect(failures(add(pair))).toEqual(["child-sa-limit"]);
  });

  test("is not got round by rekeying and never deleting", () => {
    const pair = attached({
      edit: (from, payloads) => (from === "device" ? payloads.filter(({ kind }) => kind !== "D") : payloads),
    });
    for (let i = 0; i < 20; i++) pair.run(100).device.give({ kind: "rekey-child" });
    expect([pair.run().gateway.children.size, pair.gateway.session.childCount]).toEqual([6, 1]);
    expect([pair.run(70_000).gateway.children.size, pair.inStep]).toEqual([1, true]);
  });
});

test("an additional child SA stays within the grant", () => {
  const grant = { ...GRANT, networks: [network("198.51.100.0/24")] };
  const pair = add(
    add(attached({ answers: { "tunnel-request": { kind: "grant", grant } } }), "203.0.113.0/24"),
    "198.51.100.128/25",
  );
  expect(failures(pair)).toEqual(["selectors-unacceptable"]);
  const { localSelectors, remoteSelectors } = pair.gateway.all("child-installed")[1]!.child;
  expect([...localSelectors, ...remoteSelectors].map(formatSelector)).toEqual([
    "198.51.100.128/25",
    "10.45.0.2/32",
  ]);
});

describe.each(SIDES)("a rekey by the %s", (us, peer) => {
  test("loses no packet, and the peer switches only at the Delete", () => {
    const pair = lossless();
    const [old] = pair[peer].sending;
    pair[us].give({ kind: "rekey-child" });
    pair.run(25);
    expect([pair[us].all("child-switched").length, pair[peer].all("child-switched").length]).toEqual([1, 0]);
    pair.run(1000);
    expect(pair[peer].all("child-installed")[1]!.replaces).toBe(old);
    expect([pair[peer].sending.has(old!), pair[peer].children.has(old!)]).toEqual([false, true]);
    expect(pair.run(3000)[peer].all("child-removed")).toEqual([
      { kind: "child-removed", spiIn: old, cause: "rekeyed" },
    ]);
  });

  test.each([
    ["both want PFS", "aes128gcm16-ecp256", "aes128gcm16-ecp256", 19],
    ["only the peer insists", "aes128gcm16-none-x25519-modp2048", "aes128gcm16-modp2048", 14],
    ["only we insist", "aes128gcm16-x25519", "compatible", 31],
    ["neither does", "compatible", "aes128-sha1", undefined],
  ])("where %s", (_name, ours, theirs, group) => {
    const pair = lossless({ [us]: { espProposals: esp(ours) }, [peer]: { espProposals: esp(theirs) } });
    pair[us].give({ kind: "rekey-child" });
    const response = pair
      .run()
      .sent(peer)
      .findLast((payloads) => find(payloads, "Nonce"));
    expect([find(response!, "KE")?.group, pair[peer].all("child-switched").length]).toEqual([group, 1]);
    expect(failures(pair, us)).toEqual([]);
  });

  test("that is refused leaves the child SA until it expires, and the IKE SA with it (RFC 7296 2.8)", () => {
    const childLifetime = { rekeyMs: 100_000, expireMs: 200_000 };
    const pair = attached({
      [us]: { espProposals: esp("aes128gcm16-x25519"), childLifetime },
      [peer]: { espProposals: esp("aes128gcm16") },
    });
    expect([failures(pair.run(100_000), us), pair[us].sending.size]).toEqual([["no-esp-proposal"], 1]);
    expect(pair.run(100_000)[us].closed?.cause).toBe("child-sa-expired");
    expect(pair[peer].closed?.cause).toBe("deleted-by-peer");
  });

  test("that has succeeded saves the IKE SA when the old child SA runs out", () => {
    const pair = attached();
    const spiIn = [...pair[us].sending][0]!;
    pair[peer].give({ kind: "rekey-child" });
    pair.run(15)[us].give({ kind: "child-volume-reached", spiIn, limit: "hard" });
    expect([pair.run(10_000)[us].closed, pair[us].sending.size, pair.inStep]).toEqual([undefined, 1, true]);
  });

  test("follows from the soft volume limit, and the tunnel's end from the hard one", () => {
    const pair = attached();
    for (const limit of ["soft", "hard"] as const) {
      pair[us].give({ kind: "child-volume-reached", spiIn: [...pair[us].sending][0]!, limit });
      pair.run(5000);
    }
    expect(pair[us].all("child-removed").map(({ cause }) => cause)).toEqual(["rekeyed", "ike-sa-closed"]);
    expect([pair[us].closed?.cause, pair[peer].closed?.cause]).toEqual([
      "child-sa-expired",
      "deleted-by-peer",
    ]);
  });

  test("that crosses a Delete leaves nothing", () => {
    const pair = attached();
    pair[us].give({ kind: "rekey-child" });
    pair[peer].give({ kind: "delete-children", spisIn: [...pair[peer].sending] });
    expect([pair.run(10_000)[us].children.size, pair[peer].children.size]).toEqual([0, 0]);
  });
});

test("of two rekeys that cross, one survives, now this end's and now that one's", () => {
  const deviceWon = [0, 1, 2, 3, 4, 5].map((seed) => {
    const pair = lossless({ seed });
    for (const end of [pair.device, pair.gateway]) end.give({ kind: "rekey-child" });
    pair.run(5000);
    expect([pair.device.children.size, pair.gateway.children.size, failures(pair)]).toEqual([1, 1, []]);
    return pair.device.sending.has(pair.device.all("child-installed")[2]!.child.spiIn);
  });
  expect(new Set(deviceWon).size).toBe(2);
});

test("a rekey of an unknown SPI gets CHILD_SA_NOT_FOUND, and the asker lets its child SA go", () => {
  const spi = Buffer.of(1, 2, 3, 4);
  const pair = attached();
  pair.options.edit = (_from, all) =>
    all.map((it) => (it.kind === "N" && it.type === notify("REKEY_SA").type ? { ...it, spi } : it));
  pair.device.give({ kind: "rekey-child" });
  expect(pair.run().sent("gateway").at(-1)).toEqual([{ ...notify("CHILD_SA_NOT_FOUND"), protocol: 3, spi }]);
  expect([failures(pair), pair.device.children.size]).toEqual([["unknown-child-sa"], 0]);
});

test("a response that we cannot use is followed by a Delete", () => {
  const pair = attached();
  pair.options.edit = (from, all) => all.filter(({ kind }) => from === "device" || kind !== "TSr");
  expect([failures(add(pair)), pair.gateway.children.size]).toEqual([["selectors-unacceptable"], 1]);
});
