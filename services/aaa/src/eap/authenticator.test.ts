import { EAP_TYPE, encodeEap } from "@wlancore/eap";
import { expect, test } from "vitest";
import { mayGoOn } from "./authenticator.ts";

test("a conversation bears five discarded packets, but no EAP-Request", () => {
  const stray = { identifier: 1, type: EAP_TYPE.md5, data: Buffer.alloc(0) };
  for (const packet of [encodeEap({ ...stray, code: "response" }), Buffer.of(2)])
    expect([mayGoOn(packet, 5), mayGoOn(packet, 6)]).toEqual([true, false]);
  expect(mayGoOn(encodeEap({ ...stray, code: "request" }), 1)).toBe(false);
});
