import { expect, test } from "vitest";
import { wagFilterSection } from "./config.ts";
import { elementsOf, Policy } from "./policy.ts";

const [DEVICE, GATEWAY] = ["203.0.113.2", "192.0.2.1"];
const wlan = { sessionId: "w", mac: "", deviceAddress: DEVICE, gatewayAddress: "" };
const tunnel = { ...wlan, sessionId: "t", gatewayAddress: GATEWAY };

test("each kind of rule passes its own packets, and devices behind one NAT do not cut each other off", () => {
  const policy = new Policy(wagFilterSection.parse({ gateways: [GATEWAY] }));
  const passing = (destination = GATEWAY) =>
    ["dns", "ike", "esp", "other"].filter(
      (kind) => policy.check({ source: DEVICE, destination, mac: "", kind }).passes,
    );
  expect(passing()).toEqual([]);
  policy.set("1", [wlan]);
  expect(passing()).toEqual(["dns", "ike"]);
  for (const imsi of ["1", "2"]) policy.set(imsi, [tunnel]);
  policy.set("1", []);
  expect([passing(), passing("192.0.2.9")]).toEqual([["dns", "ike", "esp"], []]);
  policy.set("2", []);
  expect([passing(), policy.rules, policy.elements]).toEqual([[], 0, []]);
});

test("what an access point sent never reaches nft as syntax", () => {
  expect(elementsOf({ mac: "} ; flush ruleset", deviceAddress: "1.2.3.4 }", gatewayAddress: "" })).toEqual(
    [],
  );
});
