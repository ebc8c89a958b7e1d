import { EMPTY } from "@wlancore/bytes";
import { expect, test } from "vitest";
import { ChildSa } from "./child-sa.ts";
import type { Tunnel } from "./tables.ts";
import { ANY, random } from "./testing/lab.ts";

test.each([
  { esn: false, expected: [[], ["soft"], ["soft", "hard"]] },
  { esn: true, expected: [[], [], []] },
])("the end of the sequence numbers is announced (ESN $esn)", ({ esn, expected }) => {
  const suite = { encryption: "aes128gcm16", esn } as const;
  const keys = { encryption: random(20), integrity: EMPTY };
  const config = { inboundSpi: 256, outboundSpi: 256, suite, inboundKeys: keys, outboundKeys: keys };
  const limits: string[] = [];
  const child = new ChildSa(
    { ...config, localSelectors: ANY, remoteSelectors: ANY, udpEncapsulated: true, sending: true },
    { id: "tunnel" } as Tunnel,
    ({ kind, hard }) => kind === "sequence" && limits.push(hard ? "hard" : "soft"),
  );
  const after = (sequence: number): string[] => {
    expect(child.inbound.accept(sequence)).toBe(true);
    child.countReceived(100);
    return [...limits];
  };
  expect([2 ** 31, 2 ** 32 - 1000, 2 ** 32 - 1].map(after)).toEqual(expected);
});
