import { addressOf, formatAddress } from "@wlancore/ip";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { Answers } from "./answers.ts";
import type { PdnRequest } from "./api.ts";
import { decodePco, encodeApn, encodePcoRequest, encodePlmn, grantedAddresses } from "./index.ts";
import { KeyPool } from "./keys.ts";
import { hex } from "./testing/rig.ts";
import { Timer, Timers } from "./timers.ts";

test("codes networks and APNs", () => {
  expect(encodePlmn({ mcc: "001", mnc: "01" })).toEqual(hex("00f110"));
  expect(encodePlmn({ mcc: "310", mnc: "410" })).toEqual(hex("130014"));
  expect(encodeApn("a.bc")).toEqual(hex("0161 026263"));
});

test("PCO asks only for what is wanted, in the families that are", () => {
  const asked = (request: Partial<PdnRequest>) => encodePcoRequest(request as PdnRequest);
  expect(asked({ families: [4], wantsDns: true })).toEqual(hex("80 000d00 001000"));
  expect(asked({ families: [6], wantsPcscf: true, pcscfReselection: true })).toEqual(hex("80 000100 001200"));
  expect(asked({ families: [6] })).toEqual(hex("80"));
});

test("PCO passes over what is unknown, empty, zero or cut short, and is bounded", () => {
  const pco = hex("80 802102abcd 000d04c0000235 000d00 000c0400000000 000c04c0000236 0010020578 000d04c000");
  expect(decodePco(pco)).toEqual({ dns: [hex("c0000235")], pcscf: [hex("c0000236")], mtu: 1400 });
  expect(decodePco(hex("80 0010020001"))).toEqual({ dns: [], pcscf: [] });
  expect(decodePco(hex(`80${"000d04c0000235".repeat(30)}`)).dns).toHaveLength(8);
});

test("a bare prefix gets the device's interface ID, or 1", () => {
  const granted = (ipv6?: string) => {
    const request = { families: [6], ipv6: ipv6 && addressOf(ipv6) } as unknown as PdnRequest;
    const result = grantedAddresses(request, { ipv4: hex("0a000001"), ipv6: addressOf("2001:db8::") });
    return result.ok && Object.values(result.value).map(formatAddress);
  };
  expect([granted(), granted("2001:db8::9")]).toEqual([["2001:db8::1"], ["2001:db8::9"]]);
});

test("the pool gives neither 0 nor a key in use, and gives up", () => {
  const draws = [0, 5, 5, 6];
  const pool = new KeyPool(() => draws.shift() ?? 6);
  expect([pool.take("a"), pool.take("b"), pool.take("c"), pool.claim(5)]).toEqual([5, 6, undefined, false]);
  pool.release(6);
  expect(pool.take("c")).toBe(6);
});

test("timers run in order, once, and only as last set", () => {
  const steps = fc.array(fc.tuple(fc.nat(40), fc.option(fc.nat(1000))), { maxLength: 200, size: "max" });
  const property = fc.property(steps, (steps) => {
    const [timers, all] = [new Timers(), Array.from({ length: 41 }, () => new Timer())];
    const [model, ran] = [new Map<number, number>(), [] as number[]];
    for (const [index, atMs] of steps) {
      if (atMs === null) timers.clear(all[index]!);
      else timers.set(all[index]!, atMs, () => ran.push(atMs));
      if (atMs === null) model.delete(index);
      else model.set(index, atMs);
    }
    timers.nowMs = 500;
    timers.runDue();
    const sorted = [...model.values()].sort((a, b) => a - b);
    expect([ran, timers.deadlineMs]).toEqual([
      sorted.filter((it) => it <= 500),
      sorted.find((it) => it > 500),
    ]);
  });
  fc.assert(property, SEEDED);
});

test("an answer is kept for its sender alone, and not for ever", () => {
  const [answers, answer] = [new Answers(), { name: "answer", datagram: hex("02") }];
  const find = (address: string, nowMs: number) => answers.find(hex("01"), { address, port: 2 }, nowMs);
  answers.keep(hex("01"), { address: "192.0.2.1", port: 1 }, answer, 29_000);
  expect([find("192.0.2.2", 29_000), find("192.0.2.1", 58_000)]).toEqual([undefined, answer]);
  expect(find("192.0.2.1", 90_000)).toBeUndefined();
});
