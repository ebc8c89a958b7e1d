import { expect, test } from "vitest";
import { Identities } from "./identities.ts";

const REALM = "wlan.mnc001.mcc001.3gppnetwork.org";

test("a re-authentication identity is in the device's realm, and an emergency gets none", () => {
  const keys: any = { active: { indicator: 0, key: Buffer.alloc(16) } };
  const identities = new Identities(keys, { pseudonyms: true, fastReauth: { limit: 2 } } as any);
  expect(identities.next("001010000000001", "aka", REALM).nextReauthId).toContain(`@${REALM}`);
  expect(identities.next("001010000000001", "aka", `sos.${REALM}`)).toEqual({
    nextPseudonym: expect.any(String),
    nextReauthId: undefined,
  });
});
