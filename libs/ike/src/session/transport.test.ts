import { describe, expect, test } from "vitest";
import { notify } from "../codec/notify.ts";
import type { Payload } from "../codec/payloads.ts";
import type { Datagram } from "../index.ts";
import { NAMES, credentialOf, issue, ROOT, START_MS } from "../testing/pki.ts";
import { arriving, attached, Pair } from "../testing/pair.ts";
import { reassemble } from "./reassembly.ts";
import { newIkeSa } from "./state.ts";

describe("retransmission", () => {
  test("follows the waits, with the same octets, and then gives up", () => {
    const pair = new Pair({ device: { retransmitMs: [500, 1000, 2000] }, network: () => [] });
    const deadlines = [500, 1000, 2000].map((waitMs) => {
      const deadlineMs = pair.device.session.deadlineMs! - START_MS;
      pair.run(waitMs);
      return deadlineMs;
    });
    expect(deadlines).toEqual([500, 1500, 3500]);
    expect(pair.wire.map(({ datagram }) => datagram)).toEqual(Array(3).fill(pair.wire[0]!.datagram));
    expect([pair.device.closed?.cause, pair.device.session.deadlineMs]).toEqual([
      "peer-unreachable",
      undefined,
    ]);
  });

  test.each([0, 1, 2, 3])("a lost response %d is sent again as it was", (lost) => {
    const responses: Buffer[] = [];
    const pair = attached({
      network: (from, { octets }, { messageId }) =>
        from === "gateway" && messageId === lost && responses.push(octets) === 1 ? [] : [10],
    });
    expect(responses).toEqual([responses[0], responses[0]]);
    expect(pair.gateway.all("message")).toHaveLength(8);
  });

  test("old, forged and foreign datagrams are dropped unanswered", () => {
    const pair = attached();
    const requests = pair.wire
      .filter(({ from }) => from === "device")
      .map(({ datagram }) => arriving(datagram));
    const flipped = (offset: number): Datagram => {
      const octets = Buffer.from(requests[3]!.octets);
      octets[offset]! ^= 1;
      return { ...requests[3]!, octets };
    };
    const before = pair.wire.length;
    for (const datagram of [requests[0]!, requests[1]!, flipped(50), flipped(9), flipped(31)]) {
      pair.deliver("gateway", datagram);
    }
    expect(pair.gateway.all("dropped").map(({ cause }) => cause)).toEqual([
      "unexpected-message-id",
      "unexpected-message-id",
      "ike-integrity-check-failed",
      "unknown-ike-spi",
      "malformed-ike-message",
    ]);
    expect(pair.wire).toHaveLength(before);
  });
});

describe("liveness", () => {
  const quiet = { device: { livenessMs: undefined }, gateway: { livenessMs: 30_000 } };

  test("an idle peer is checked, and one that is gone is given up", () => {
    const pair = attached(quiet).run(100_000);
    expect(pair.names("gateway").slice(3)).toEqual(["", "", ""]);
    pair.options.network = () => [];
    expect([pair.run(60_000).gateway.closed?.cause, pair.gateway.finished]).toEqual([
      "peer-unreachable",
      true,
    ]);
  });

  test("traffic told of at the last moment postpones the check", () => {
    const pair = attached(quiet);
    const dueMs = pair.gateway.session.livenessDueMs!;
    pair.nowMs = dueMs;
    pair.gateway.give({ kind: "traffic-seen", atMs: dueMs - 1000 });
    expect([pair.names("gateway").length, pair.gateway.session.deadlineMs]).toEqual([3, dueMs + 29_000]);
  });

  test("a check can be asked for", () => {
    const pair = attached(quiet);
    pair.device.give({ kind: "check-liveness" });
    expect(pair.run().names("device").slice(3)).toEqual([""]);
  });
});

describe("requests that make no sense", () => {
  test("an unknown critical payload is refused, any other is skipped, and the tunnel lives", () => {
    const pair = attached();
    for (const critical of [true, false]) {
      pair.device.forge("INFORMATIONAL", [{ kind: "unknown", type: 99, critical }]);
      pair.run();
    }
    expect(pair.names("gateway").slice(3)).toEqual(["N(UNSUPPORTED_CRITICAL_PAYLOAD)", ""]);
    expect(pair.gateway.closed).toBeUndefined();
  });

  test.each<[string, Payload[]]>([
    ["cannot be decoded", [{ kind: "Nonce", data: Buffer.alloc(1) }]],
    ["lacks a payload", [notify("REKEY_SA")]],
  ])("one that %s ends the IKE SA", (_name, payloads) => {
    const pair = attached();
    pair.device.forge("CREATE_CHILD_SA", payloads);
    expect(pair.run().names("gateway").slice(3, 5)).toEqual(["N(INVALID_SYNTAX)", "D(IKE)"]);
    for (const end of [pair.gateway, pair.device]) expect(end.closed?.cause).toBe("malformed-ike-message");
  });

  test.each(["check-liveness", "rekey-child", "rekey-ike"] as const)(
    "INVALID_SYNTAX in answer to our %s ends it too (RFC 7296 2.21.3)",
    (kind) => {
      const pair = attached();
      pair.options.edit = (from, all, { response }) =>
        from === "device" && response ? [notify("INVALID_SYNTAX")] : all;
      pair.gateway.give({ kind });
      expect(pair.run(30).gateway.closed).toMatchObject({
        cause: "malformed-ike-message",
        notifies: [{ type: 7 }],
      });
    },
  );
});

describe("fragmentation", async () => {
  const intermediate = await issue("intermediate", { issuer: ROOT, ca: true, key: "rsa" });
  const credential = credentialOf(
    await issue("big", { issuer: intermediate, key: "rsa", dnsNames: NAMES }),
    intermediate,
  );
  const lengths = (pair: Pair, id: number) =>
    pair.wire
      .filter((it) => it.from === "gateway" && it.header.messageId === id)
      .map((it) => it.datagram.octets.length);

  test("only what does not fit is fragmented, and in any order it is put together", () => {
    let delayMs = 100;
    const pair = attached({
      gateway: { credential, fragmentSize: 576 },
      network: () => [(delayMs -= 3), delayMs + 1],
    });
    expect(Math.max(...lengths(pair, 1)) + 20 + 8 + 4).toBe(576);
    expect(pair.device.all("message").map(({ note }) => note.datagrams.length)).toEqual([
      1, 1, 1, 4, 1, 1, 1, 1,
    ]);
  });

  test("nothing is fragmented for a peer that did not offer it", () => {
    const pair = attached({
      gateway: { credential, fragmentSize: 576 },
      device: { fragmentSize: undefined },
    });
    expect(lengths(pair, 1)).toHaveLength(1);
  });

  test("a repeated request draws the response once, by its first fragment", () => {
    const pair: Pair = new Pair({
      device: { fragmentSize: 200 },
      network: (from, _datagram, { messageId }) =>
        from === "gateway" && messageId === 1 && lengths(pair, 1).length === 1 ? [] : [10],
    });
    expect(lengths(pair.run(), 1)).toHaveLength(2);
    expect(pair.inStep).toBe(true);
  });

  test("the fragments of a request that stays incomplete are discarded, and the IKE SA lives on", () => {
    const pair = attached({
      gateway: { retransmitMs: [1000, 2000] },
      device: { fragmentSize: 200, retransmitMs: [9000, 9000] },
    });
    let count = 0;
    pair.options.network = () => (++count === 2 ? [] : [10]);
    pair.device.give({ kind: "rekey-ike" });
    expect(pair.run(3000).gateway.state.sa.partialRequest).toBeDefined();
    expect(pair.run(100).gateway.state.sa.partialRequest).toBeUndefined();
    expect([pair.run(9000).gateway.all("ike-rekeyed").length, pair.inStep]).toEqual([1, true]);
  });

  test("reassembly follows RFC 7383 2.6", () => {
    const { header, datagram } = new Pair().wire[0]!;
    const sa = newIkeSa(header.spiI, header.spiR, false, undefined);
    const add = (number: number, total: number, length = 1) => {
      const part = { firstType: 0, octets: Buffer.of(number), numbering: { number, total } };
      const result = reassemble(sa, header, part, { ...datagram, octets: Buffer.alloc(length) });
      return result.ok ? result.value?.chain.octets.toString("hex") : result.cause;
    };
    expect(add(1, 1)).toBe("01");
    expect([add(0, 2), add(3, 2), add(1, 129), add(1, 2, 40_000)]).toEqual(Array(4).fill("bad-ike-fragment"));
    const restarted = [add(1, 2), add(3, 3), add(2, 2), add(3, 3), add(2, 3), add(1, 3)];
    expect(restarted).toEqual([undefined, undefined, "bad-ike-fragment", undefined, undefined, "010203"]);
  });
});
