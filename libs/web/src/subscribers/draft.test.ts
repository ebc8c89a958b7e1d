import { newSubscriber, subscriberChange, type Subscriber } from "@wlancore/api";
import { describe, expect, it } from "vitest";
import { BLANK, BLANK_APN, changeBetween, draftOf, type Draft } from "./draft.ts";

const stored: Subscriber = {
  imsi: "001010000000001",
  hss: "hss",
  sim: false,
  algorithm: "milenage",
  sqn: 64,
  apns: [
    {
      name: "ims",
      maxIkeSas: 2,
      visitedGatewayAllowed: false,
      ipv4: "10.0.0.7",
      ipv6: null,
      chargingCharacteristics: null,
    },
  ],
  name: "Ada",
  msisdn: null,
  barred: false,
  wlanAccessBarred: false,
  ipAccessBarred: false,
  roamingBarred: false,
  visitedNetworks: [],
  ssids: ["lab"],
  sessionTimeoutSeconds: null,
  validUntil: "2030-01-31T12:34:56Z",
  accessHours: [],
  maxWlanSessions: null,
  maxActiveApns: null,
  maxChildSas: 4,
  chargingCharacteristics: null,
  filterId: null,
  vlan: null,
  registration: null,
  lastFailure: null,
};

function edit(change: Partial<Draft>) {
  return changeBetween(draftOf(stored), { ...draftOf(stored), ...change });
}

describe("the subscriber form", () => {
  it("sends only what was changed", () => {
    expect(edit({})).toEqual({});
    expect(edit({ msisdn: " 4917 ", vlan: "07" })).toEqual({ msisdn: "4917", vlan: 7 });
  });

  it("clears a field that was emptied, but never the SQN", () => {
    expect(edit({ name: "", maxChildSas: "", validUntil: "", sqn: "" })).toEqual({
      name: null,
      maxChildSas: null,
      validUntil: null,
    });
  });

  it("takes a key as it was pasted, under the name that was chosen", () => {
    const change = changeBetween(BLANK, {
      ...BLANK,
      k: `0x${"ab ".repeat(16)}`,
      operatorKey: "cd".repeat(16),
      operatorKeyIs: "op",
    });
    expect(newSubscriber.parse({ ...change, imsi: stored.imsi })).toEqual({
      imsi: stored.imsi,
      k: "ab".repeat(16),
      op: "cd".repeat(16),
    });
  });

  it("reaches every field that the API can change", () => {
    const change = edit({
      ...{
        name: "Grace",
        msisdn: "1",
        sim: true,
        algorithm: "tuak",
        k: "ab".repeat(32),
        operatorKey: "cd".repeat(32),
        sqn: 96,
      },
      ...{
        barred: true,
        wlanAccessBarred: true,
        ipAccessBarred: true,
        roamingBarred: true,
        validUntil: "2031-01-01T00:00",
      },
      ...{
        visitedNetworks: ["00102"],
        ssids: [],
        accessHours: ["08:00-18:00"],
        apns: [{ ...BLANK_APN, name: "internet" }],
      },
      ...{
        sessionTimeoutSeconds: 60,
        maxWlanSessions: 2,
        maxActiveApns: 2,
        maxChildSas: 2,
        chargingCharacteristics: "0800",
        filterId: "f",
        vlan: 2,
      },
    });
    expect([...Object.keys(subscriberChange.parse(change)), "op"].sort()).toEqual(
      Object.keys(subscriberChange.shape).sort(),
    );
  });
});
