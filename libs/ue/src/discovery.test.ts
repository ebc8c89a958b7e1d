import { addressOf, answerDns } from "@wlancore/ip";
import { expect, test } from "vitest";
import { discoverGateway } from "./index.ts";
import { udpServer } from "./testing/aaa.ts";

const home = { mcc: "001", mnc: "01" };
const visited = { mcc: "999", mnc: "123" };
const NAMES: Record<string, string[]> = {
  "epdg.epc.mnc001.mcc001.pub.3gppnetwork.org": ["192.0.2.1"],
  "epdg.epc.mnc123.mcc999.pub.3gppnetwork.org": ["2001:db8::2", "192.0.2.2"],
  "ims.w-apn.mnc001.mcc001.pub.3gppnetwork.org": ["192.0.2.3"],
};

test.each([
  [{}, { value: { network: "home", addresses: ["192.0.2.1"] } }],
  [{ visited }, { value: { network: "visited", addresses: ["192.0.2.2", "2001:db8::2"] } }],
  [{ visited, wApn: "ims" }, { value: { network: "home", addresses: ["192.0.2.3"] } }],
  [{ visited, wApn: "other" }, { cause: "name-not-resolved" }],
])("the gateway for %j", async (options, expected) => {
  const dns = await udpServer((query) => answerDns(query, (name) => NAMES[name]?.map(addressOf)));
  expect(await discoverGateway({ dns, home, ...options })).toMatchObject(expected);
});
