import { newSubscriber, type Subscriber } from "@wlancore/api";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeSubscribers } from "./index.ts";
import { A, APN, B, PLAIN, read, refusal } from "./testing/files.ts";

const FULL: Subscriber = {
  imsi: "1234567",
  hss: "main",
  sim: true,
  algorithm: "tuak",
  k: A.k + B.k,
  opc: A.opc + B.opc,
  tuak: { resBits: 128, keccakIterations: 2 },
  sqn: 2 ** 48 - 1,
  apns: [
    {
      name: "corp",
      maxIkeSas: 3,
      visitedGatewayAllowed: true,
      ipv4: "10.0.0.9",
      ipv6: "2001:db8:0:9::/64",
      chargingCharacteristics: "0400",
    },
    { ...APN, name: "ims" },
  ],
  name: 'Büro "7", links',
  msisdn: "015555550100",
  barred: true,
  wlanAccessBarred: true,
  ipAccessBarred: true,
  roamingBarred: true,
  visitedNetworks: ["00101", "310410"],
  ssids: ["Lab net", "guest"],
  sessionTimeoutSeconds: 3600,
  validUntil: "2030-01-31T00:00:00.000Z",
  accessHours: ["08:00-12:00", "13:00-24:00"],
  maxWlanSessions: 2,
  maxActiveApns: 3,
  maxChildSas: 4,
  chargingCharacteristics: "0800",
  filterId: "staff",
  vlan: 12,
  registration: { aaaServer: "aaa.example", mac: null, radioNetwork: null, visitedNetwork: null },
  lastFailure: { cause: "wrong-res", at: "2030-01-01T00:00:00Z" },
};

describe.each(["json", "csv"] as const)("%s", (format) => {
  async function expectRoundTrip(subscribers: Subscriber[]) {
    const file = await read(writeSubscribers(subscribers, format));
    const back = file.subscribers.map((it) => ({ ...it, apns: it.apns?.map((apn) => ({ ...APN, ...apn })) }));
    expect({ ...file, subscribers: back }).toEqual({
      format: `wlancore-${format}`,
      subscribers: subscribers.map((it) => ({
        ...it,
        hss: undefined,
        registration: undefined,
        lastFailure: undefined,
      })),
      warnings: [],
    });
  }

  test("every field comes back", async () => {
    expect(Object.keys(newSubscriber.shape).filter((field) => !(field in FULL))).toEqual(["op"]);
    await expectRoundTrip([PLAIN, FULL, { ...PLAIN, ...B, apns: [] }]);
    await expectRoundTrip([]);
  });

  test("any text comes back", async () => {
    const unit = fc.constantFrom(..."=+-@'\";,|#[] aé\u00a0", "null", "IMSI");
    const text = fc.string({ unit, minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(text, text, fc.array(text), (name, filterId, ssids) =>
      expectRoundTrip([{ ...PLAIN, name, filterId, ssids }]),
    );
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test("an export without keys says how to get them", async () => {
    const file = writeSubscribers([{ ...PLAIN, k: undefined, opc: undefined }], format);
    expect(await refusal(file)).toContain("export again with --secrets");
  });
});

test.each(["=1+1", "+1", "-1", "@SUM(A1)", " =1+1", "a;=1+1"])("%s is no formula in CSV", (name) => {
  const csv = writeSubscribers([{ ...PLAIN, name, filterId: name, ssids: [name] }], "csv");
  expect(csv).toContain(name.slice(-2));
  expect(csv).not.toMatch(/[,;]"?\s*[=+\-@]/);
});
