import { concat, u16 } from "@wlancore/bytes";
import { addressOf, type Endpoint } from "@wlancore/ip";
import { describe, expect, test } from "vitest";
import { NOTIFY, notify } from "../codec/notify.ts";
import type { Payload } from "../codec/payloads.ts";
import { DEVICE, GATEWAY } from "../testing/configs.ts";
import { attached, Pair } from "../testing/pair.ts";

const ELSEWHERE = { address: "203.0.113.7", port: 4500 };
const moves = (pair: Pair) => pair.gateway.all("moved").map(({ path }) => path.remote);

describe("MOBIKE", () => {
  test("ESP follows only when the new address has echoed COOKIE2", () => {
    const pair = attached();
    pair.device.give({ kind: "move", local: ELSEWHERE });
    expect([moves(pair.run(25)), pair.names("gateway").at(-1)]).toEqual([[], "N(COOKIE2)"]);
    expect(moves(pair.run())).toEqual([ELSEWHERE]);
    expect(pair.device.all("moved")).toMatchObject([{ path: { local: ELSEWHERE }, encapsulated: true }]);
    pair.gateway.give({ kind: "rekey-child" });
    expect(pair.run().gateway.all("child-installed")[1]!.child.path.remote).toEqual(ELSEWHERE);
  });

  test("the check can be turned off", () => {
    const pair = attached({ gateway: { returnRoutability: false } });
    pair.device.give({ kind: "move", local: ELSEWHERE });
    expect(moves(pair.run(15))).toEqual([ELSEWHERE]);
  });

  test.each([[[]], [[notify("UNACCEPTABLE_ADDRESSES")]]])(
    "a wrong echo deletes the IKE SA (TS 24.302 7.4.2), %#",
    (error) => {
      const pair = attached({
        edit: (from, all, { response }) =>
          from === "device" && response ? [...error, notify("COOKIE2", Buffer.alloc(16))] : all,
      });
      pair.device.give({ kind: "move", local: ELSEWHERE });
      expect([moves(pair.run()), pair.gateway.closed?.cause]).toEqual([[], "return-routability-failed"]);
      expect(pair.device.closed?.cause).toBe("deleted-by-peer");
    },
  );

  test("a second move overtakes the first", () => {
    const pair = attached();
    const last = { address: "203.0.113.8", port: 4500 };
    pair.device.give({ kind: "move", local: ELSEWHERE });
    pair.run(5).device.give({ kind: "move", local: last });
    expect([moves(pair.run()).at(-1), pair.device.all("moved").length]).toEqual([last, 1]);
  });

  test("a request that the old address no longer gets is sent to the new one", () => {
    const pair = attached();
    pair.options.network = (_from, { remote }) => (remote.address === DEVICE.address ? [] : [10]);
    pair.gateway.give({ kind: "rekey-child" });
    pair.run(10_000).device.give({ kind: "move", local: ELSEWHERE });
    expect([moves(pair.run(100)), pair.gateway.all("child-switched").length]).toEqual([[ELSEWHERE], 1]);
  });

  test("a move behind a NAT puts ESP in UDP", () => {
    const honest = { forceEncapsulation: false };
    const pair = attached({ device: honest, gateway: honest });
    expect(pair.gateway.all("child-installed")[0]!.child).toMatchObject({
      encapsulated: false,
      path: { natT: true },
    });
    pair.options.natOffset = 100;
    pair.device.give({ kind: "move", local: ELSEWHERE });
    pair.run();
    for (const end of [pair.device, pair.gateway])
      expect(end.all("moved")).toMatchObject([{ encapsulated: true }]);
  });

  test("a move fails if it was not agreed, or is refused", () => {
    const refusing = attached();
    refusing.options.edit = (from, all, { response }) =>
      from === "gateway" && response ? [notify("UNACCEPTABLE_ADDRESSES")] : all;
    const failures = [attached({ gateway: { mobike: false } }), refusing].flatMap((pair) => {
      pair.device.give({ kind: "move", local: ELSEWHERE });
      return pair.run().device.all("request-failed");
    });
    expect(failures).toMatchObject([
      { cause: "mobike-not-agreed" },
      { cause: "move-refused", notifies: [{ type: NOTIFY.UNACCEPTABLE_ADDRESSES }] },
    ]);
  });
});

describe.each([
  ["lets pass what came as it was sent", 0],
  ["refuses what a NAT has changed", 100],
])("NO_NATS_ALLOWED %s (RFC 4555 3.9)", (_name, natOffset) => {
  const forbid = ({ address }: Endpoint): Payload =>
    notify("NO_NATS_ALLOWED", concat(addressOf(address), addressOf(GATEWAY.address), u16(4500), u16(4500)));

  test("in IKE_AUTH", () => {
    const pair = new Pair({
      natOffset,
      edit: (from, all, { messageId }) =>
        from === "device" && messageId === 1 ? [...all, forbid(DEVICE)] : all,
    }).run();
    const expected = natOffset ? "move-refused" : undefined;
    expect([pair.gateway.closed?.cause, pair.device.closed?.cause]).toEqual([expected, expected]);
    expect(pair.gateway.all("eap-start")).toHaveLength(natOffset ? 0 : 1);
  });

  test("in a move", () => {
    const pair = attached({ gateway: { returnRoutability: false } });
    pair.options.natOffset = natOffset;
    pair.options.edit = (from, all) => (from === "device" ? [...all, forbid(ELSEWHERE)] : all);
    pair.device.give({ kind: "move", local: ELSEWHERE });
    expect(moves(pair.run())).toEqual(natOffset ? [] : [ELSEWHERE]);
    expect(pair.device.all("request-failed")).toMatchObject(
      natOffset ? [{ notifies: [{ type: NOTIFY.UNEXPECTED_NAT_DETECTED }] }] : [],
    );
  });
});

describe("NAT rebinding", () => {
  test.each([
    [false, [{ ...DEVICE, port: 4600 }]],
    [true, []],
  ])(
    "with MOBIKE %s, a request from a new port is answered there, and moves ESP to %j",
    (mobike, expected) => {
      const pair = attached({ device: { mobike } });
      pair.options.natOffset = 100;
      pair.device.give({ kind: "check-liveness" });
      expect([moves(pair.run()), pair.wire.at(-1)!.datagram.remote.port]).toEqual([expected, 4600]);
    },
  );

  test("ESP from a new port is followed at once, and from a new address after a check", () => {
    const pair = attached();
    pair.gateway.give({ kind: "esp-source", remote: { ...DEVICE, port: 4600 } });
    pair.gateway.give({ kind: "esp-source", remote: ELSEWHERE });
    pair.gateway.give({ kind: "esp-source", remote: ELSEWHERE });
    expect(moves(pair)).toEqual([{ ...DEVICE, port: 4600 }]);
    expect([moves(pair.run()).at(-1), pair.names("gateway").slice(3)]).toEqual([ELSEWHERE, ["N(COOKIE2)"]]);
  });

  test("an address that stays silent costs the tunnel nothing", () => {
    const pair = attached({
      network: (_from, { remote }) => (remote.address === ELSEWHERE.address ? [] : [10]),
    });
    pair.gateway.give({ kind: "esp-source", remote: ELSEWHERE });
    expect([moves(pair.run(60_000)), pair.gateway.closed]).toEqual([[], undefined]);
    expect(pair.wire.at(-1)!.header.response).toBe(true);
  });
});
