import { ok } from "@wlancore/bytes";
import { expect, test } from "vitest";
import { apnFqdn, apnFromIdr, epdgFqdn, isApn, wApnFqdn } from "./index.ts";

const PLMN = { mcc: "001", mnc: "01" };

test("the standard names", () => {
  expect(epdgFqdn(PLMN)).toBe("epdg.epc.mnc001.mcc001.pub.3gppnetwork.org");
  expect(wApnFqdn("ims", PLMN)).toBe("ims.w-apn.mnc001.mcc001.pub.3gppnetwork.org");
  expect(apnFqdn("ims", PLMN)).toBe("ims.apn.epc.mnc001.mcc001.3gppnetwork.org");
});

test.each([
  ["IMS", "ims"],
  ["ims.mnc001.mcc001.gprs", "ims"],
  [apnFqdn("ims", PLMN), "ims"],
  [wApnFqdn("corp.example", PLMN), "corp.example"],
  ["ims.w-apn.operator.example.", "ims"],
  [epdgFqdn(PLMN, { emergency: true }), "sos"],
  [epdgFqdn(PLMN), undefined],
  [`tac-lb21.tac-hb0b.tac.${epdgFqdn(PLMN)}`, undefined],
  ["Gateway.Example", undefined],
  ["", undefined],
  [undefined, undefined],
])("IDr %j names the APN %s", (idr, apn) => {
  expect(apnFromIdr(idr, ["gateway.example"])).toEqual(ok(apn));
});

test.each(["*", "a b", "a..b", "-a", "a.gprs", "a".repeat(63)])("%j is no APN", (text) => {
  expect(isApn(text)).toBe(false);
  expect(apnFromIdr(text)).toMatchObject({ cause: "malformed-apn" });
});
