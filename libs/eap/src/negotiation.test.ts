import { expect, test } from "vitest";
import { describeEap, EAP_TYPE, encodeEap } from "./index.ts";
import { decodeMessage } from "./message.ts";
import { Lab, METHODS } from "./testing/lab.ts";

test.each(["always", "if-unresolved"] as const)(
  "a Nak moves to the peer's method (asking %s)",
  (askIdentity) => {
    const run = new Lab("sim").run({ server: { askIdentity, methods: ["aka", "aka-prime", "sim"] } });
    expect(run.server).toMatchObject({ kind: "accepted", method: "sim" });
    expect(run.peer?.kind).toBe("accepted");
  },
);

test("the subscription prevails over the method that the identity hints at", () => {
  const lab = new Lab("aka");
  lab.service.methods = ["sim"];
  const run = lab.run({ server: { methods: ["aka", "sim"] }, peer: { methods: ["aka", "sim"] } });
  expect(run.requests).toEqual(["Start", "Challenge"]);
  expect(run.server.kind).toBe("accepted");
});

test("a USIM subscriber cannot Nak down to EAP-SIM", () => {
  const lab = new Lab("sim");
  lab.service.methods = ["aka"];
  const run = lab.run({ server: { methods: ["sim", "aka"] } });
  expect(run.server).toMatchObject({ kind: "rejected", cause: "method-not-allowed" });
  expect(run.peer).toMatchObject({ kind: "rejected", cause: "no-eap-method" });
});

test("with no method in common, both ends say so", () => {
  const run = new Lab("sim").run({ server: { methods: ["aka"] } });
  expect(run.server).toMatchObject({ kind: "rejected", cause: "no-eap-method" });
  expect(run.peer).toMatchObject({ kind: "rejected", cause: "no-eap-method" });
});

test("a subscription that fits no method of this access is refused before any request", () => {
  const lab = new Lab("aka");
  lab.service.methods = ["sim"];
  expect(lab.run()).toMatchObject({ requests: [], server: { cause: "method-not-allowed" } });
});

test("a subscription learnt too late fails this attempt, and steers the next", () => {
  const lab = new Lab("sim");
  lab.service.methods = ["aka"];
  lab.memory.pseudonym = { method: "sim", username: "p-obsolete" };
  const setup = { server: { methods: METHODS }, peer: { methods: ["sim", "aka"] } } as const;
  expect(lab.run(setup)).toMatchObject({
    requests: ["Start PERMANENT", "Notification 16384"],
    server: { cause: "method-not-allowed" },
  });
  expect(lab.run(setup).server).toMatchObject({ kind: "accepted", method: "aka" });
});

test("the peer keeps one NONCE_MT through the Start rounds of an exchange, and no longer (RFC 4186 10.4)", () => {
  const lab = new Lab("sim");
  const nonces = () => {
    lab.memory.pseudonym = { method: "sim", username: "obsolete" };
    delete lab.memory.fast;
    const { packets, server } = lab.run();
    expect(server.kind).toBe("accepted");
    return packets
      .filter((packet) => describeEap(packet).name === "EAP-Response/SIM/Start")
      .map((packet) => ({
        code: "response" as const,
        identifier: 0,
        type: EAP_TYPE.sim,
        data: packet.subarray(5),
      }))
      .map((packet) => decodeMessage("sim", packet).attributes.AT_NONCE_MT?.toString("hex"));
  };
  const [first, second] = [nonces(), nonces()];
  expect([first.length, new Set(first).size, new Set([...first, ...second]).size]).toEqual([3, 1, 2]);
});

test("a Nak in the middle of a method, or a response of another type, is discarded (RFC 3748 4.1)", () => {
  const outputs: unknown[] = [];
  const run = new Lab("aka").run({
    server: { askIdentity: "always", methods: ["aka", "sim"] },
    before(packet, { server }) {
      if (describeEap(packet).name !== "EAP-Response/AKA-Challenge") return;
      for (const type of [EAP_TYPE.nak, EAP_TYPE.sim]) {
        const stray = encodeEap({
          code: "response",
          identifier: packet.readUInt8(1),
          type,
          data: Buffer.of(EAP_TYPE.sim),
        });
        outputs.push(server.handle({ kind: "eap", packet: stray }));
      }
    },
  });
  expect(outputs).toMatchObject(Array(2).fill({ kind: "discarded", cause: "unexpected-eap" }));
  expect(run.server).toMatchObject({ kind: "accepted", method: "aka" });
});

test("AT_BIDDING stops EAP-AKA only when both ends prefer EAP-AKA'", () => {
  const both = ["aka", "aka-prime"] as const;
  const prefersPrime = { methods: ["aka-prime", "aka"] } as const;
  expect(new Lab("aka").run({ server: { methods: both }, peer: prefersPrime }).peer).toMatchObject({
    cause: "bidding-down",
  });
  expect(new Lab("aka").run({ server: { methods: both }, peer: { methods: both } }).peer?.kind).toBe(
    "accepted",
  );
  expect(new Lab("aka").run({ peer: prefersPrime }).peer?.kind).toBe("accepted");
});

test("the peer answers each EAP-Request/Identity with one identity, and exposes the request's data", () => {
  const lab = new Lab("aka");
  lab.run();
  const data = Buffer.from(lab.memory.fast?.reauthId ?? "");
  const peer = lab.newPeer();
  for (const [identifier, hint] of [Buffer.alloc(0), Buffer.from("\0NAIRealms=example.org")].entries()) {
    expect(
      peer.handle(encodeEap({ code: "request", identifier, type: EAP_TYPE.identity, data: hint })),
    ).toEqual({
      kind: "send",
      packet: encodeEap({ code: "response", identifier, type: EAP_TYPE.identity, data }),
      identityRequest: hint,
    });
  }
  expect(lab.memory.fast).toBeUndefined();
});

test("the peer gives up on a server that never stops asking", () => {
  const peer = new Lab("aka").newPeer();
  const kinds = Array.from(
    { length: 51 },
    (_, identifier) =>
      peer.handle(
        encodeEap({ code: "request", identifier, type: EAP_TYPE.notification, data: Buffer.from("hello") }),
      ).kind,
  );
  expect(kinds).toEqual([...Array(50).fill("send"), "rejected"]);
});
