import { SEEDED } from "#test/random.ts";
import { concat, fromHex } from "@wlancore/bytes";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeAttributes } from "./attributes.ts";
import { decodeEap, describeEap } from "./index.ts";
import { ENCRYPTED } from "./subtypes.ts";
import { Lab, METHODS, on } from "./testing/lab.ts";

test.each([
  ["1300 0001", "too small"],
  ["1302 0001", "cut short"],
  ["1302 0001 00000000", "too many"],
  ["1301 0001 1301 0002", "twice"],
  ["7f01 0000", "does not belong"],
  ["0c01 0000", "AT_NOTIFICATION does not belong"],
  ["0601 0001", "not all zeros"],
  ["8401 0000", "1 to 253"],
  ["8402 0005 61626364", "cut short"],
])("the attributes %s are refused: %s", (hex, fault) => {
  expect(() => decodeAttributes(fromHex(hex.replaceAll(" ", "")), ENCRYPTED)).toThrow(fault);
});

test("an unknown attribute from 128 up is skipped", () => {
  expect(decodeAttributes(fromHex("fe01000013010007"), ENCRYPTED)).toEqual({ AT_COUNTER: 7 });
});

test.each(["", "010000", "05000004", "01000003", "01000004", "0100000601"])(
  "the packet %j is malformed",
  (hex) => {
    expect(decodeEap(fromHex(hex))).toMatchObject({ cause: "malformed-eap" });
    expect(describeEap(fromHex(hex)).name).toBe("malformed EAP");
  },
);

test("a lower layer's padding enters neither MAC nor checkcode", () => {
  const run = new Lab("aka").run({
    server: { askIdentity: "always" },
    tamper: on(/./, (packet) => concat(packet, Buffer.alloc(3))),
  });
  expect(run.peer?.kind).toBe("accepted");
});

test("a trace shows names and codes only", () => {
  const { packets } = new Lab("aka-prime").run({
    server: { askIdentity: "always", resultIndications: true },
  });
  expect(packets.map(describeEap).map(({ name, attributes }) => [name, ...attributes].join(" "))).toEqual([
    "EAP-Request/AKA'-Identity AT_ANY_ID_REQ",
    "EAP-Response/AKA'-Identity AT_IDENTITY",
    "EAP-Request/AKA'-Challenge AT_RAND AT_AUTN AT_KDF AT_KDF_INPUT AT_CHECKCODE AT_RESULT_IND AT_IV AT_ENCR_DATA AT_MAC",
    "EAP-Response/AKA'-Challenge AT_RES AT_CHECKCODE AT_RESULT_IND AT_MAC",
    "EAP-Request/AKA'-Notification AT_NOTIFICATION=32768 AT_MAC",
    "EAP-Response/AKA'-Notification AT_MAC",
    "EAP-Success",
  ]);
});

test.each(METHODS)(
  "%s: a damaged packet makes nothing throw, and a damaged proof is never accepted",
  (method) => {
    const damage = fc.record({
      fast: fc.boolean(),
      target: fc.nat(6),
      offset: fc.nat(300),
      mask: fc.integer({ min: 1, max: 255 }),
      cut: fc.boolean(),
    });
    const property = fc.property(damage, ({ fast, target, offset, mask, cut }) => {
      const lab = new Lab(method);
      if (fast) lab.run();
      let index = 0;
      let damagedProof = false;
      const run = lab.run({
        server: { askIdentity: "always", resultIndications: true },
        tamper(packet, name) {
          if (index++ !== target) return undefined;
          damagedProof = /Challenge|Re-?auth/.test(name);
          const at = offset % packet.length;
          const damaged = Buffer.from(cut ? packet.subarray(0, at) : packet);
          if (!cut) damaged.writeUInt8(packet.readUInt8(at) ^ mask, at);
          else if (at >= 4) damaged.writeUInt16BE(at, 2);
          expect(describeEap(damaged).name).not.toBe("");
          return damaged;
        },
      });
      if (damagedProof) expect([run.server.kind, run.peer?.kind]).not.toContain("accepted");
    });
    fc.assert(property, SEEDED);
  },
);
