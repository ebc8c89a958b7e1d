import { SEEDED } from "#test/random.ts";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  alternativeNai,
  decodeNetworkList,
  decorateNai,
  emergencyNai,
  encodeNetworkList,
  imsiInPlmn,
  isImsi,
  parseNai,
  parsePlmn,
  parseRealm,
  plmnOfImsi,
  realmOf,
  rootNai,
  samePlmn,
  undecorateNai,
} from "./index.ts";

const IMSI = "234150999999999";
const PLMN = { mcc: "234", mnc: "15" };
const HOME = "wlan.mnc015.mcc234.3gppnetwork.org";
const VISITED = "wlan.mnc071.mcc610.3gppnetwork.org";

test("IMSIs and PLMNs, with MNCs of both lengths", () => {
  expect([IMSI, "12345", `${IMSI}0`, "23415x"].map(isImsi)).toEqual([true, false, false, false]);
  expect(["23415", "310-410", "2341"].map(parsePlmn)).toEqual([PLMN, { mcc: "310", mnc: "410" }, undefined]);
  expect(plmnOfImsi(IMSI, 3)).toEqual({ mcc: "234", mnc: "150" });
  expect(["15", "015", "150", "16", "151"].map((mnc) => imsiInPlmn(IMSI, { mcc: "234", mnc }))).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
  expect(["015", "150"].map((mnc) => samePlmn(PLMN, { mcc: "234", mnc }))).toEqual([true, false]);
});

test("realms pad the MNC, and are read in any case", () => {
  expect(realmOf(PLMN, "wlan")).toBe(HOME);
  expect(parseRealm("SOS.nai.epc.mnc015.mcc234.3gppnetwork.org")).toEqual({
    kind: "nai.epc",
    plmn: { mcc: "234", mnc: "015" },
    emergency: true,
  });
  expect(parseRealm(`${HOME}.example`)).toBeUndefined();
});

test.each([
  [`0${IMSI}`, { kind: "permanent", method: "aka", imsi: IMSI }],
  [`1${IMSI}`, { kind: "permanent", method: "sim", imsi: IMSI }],
  [`6${IMSI}`, { kind: "permanent", method: "aka-prime", imsi: IMSI }],
  ["2abc", { kind: "pseudonym", method: "aka" }],
  ["3abc", { kind: "pseudonym", method: "sim" }],
  ["7abc", { kind: "pseudonym", method: "aka-prime" }],
  ["4abc", { kind: "reauth", method: "aka" }],
  ["5abc", { kind: "reauth", method: "sim" }],
  ["8abc", { kind: "reauth", method: "aka-prime" }],
  ["imei219551288888888", { kind: "imei", imei: "219551288888888" }],
  ["mac44-45-53-54-00-AB", { kind: "mac", mac: "4445535400ab" }],
  ["0abc", { kind: "other" }],
  ["", { kind: "other" }],
])("the username %j", (username, user) => {
  expect(parseNai(`${username}@${HOME}`)).toMatchObject({
    value: { username, user, realm: HOME, homeRealm: HOME, decorated: false },
  });
});

test("a decorated NAI names the visited network first, and loses one hop at a time", () => {
  const root = rootNai(IMSI, "aka", PLMN, "wlan");
  const decorated = decorateNai(root, VISITED);
  expect(decorated).toBe(`${HOME}!0${IMSI}@${VISITED}`);
  const twice = decorateNai(decorated, "hub.example");
  expect(parseNai(twice)).toMatchObject({
    value: { user: { imsi: IMSI }, realm: "hub.example", homeRealm: HOME, decorated: true },
  });
  expect([twice, decorated, root].map(undecorateNai)).toEqual([decorated, root, root]);
});

test("alternative and emergency NAIs, and one without a realm", () => {
  expect(parseNai(alternativeNai())).toMatchObject({ value: { alternative: true, emergency: false } });
  expect(parseNai(emergencyNai(`0${IMSI}`, PLMN, "nai.epc"))).toMatchObject({
    value: { alternative: false, emergency: true },
  });
  expect(parseNai("iphone")).toMatchObject({ value: { username: "iphone", realm: undefined } });
});

test.each(["", "a@", "a@b@c", "a@b..c", "a\n@b", "home!a", "!a@b", `${"a".repeat(252)}@b`])(
  "%j is malformed",
  (text) => {
    expect(parseNai(text)).toMatchObject({ cause: "malformed-nai" });
  },
);

test("undecorating keeps any NAI's user and home", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "0", ".", "!", "@", "-", "é"), maxLength: 8 });
  const property = fc.property(text, (nai) => {
    const parsed = parseNai(nai);
    fc.pre(parsed.ok);
    const { username, homeRealm } = parsed.value;
    expect(parseNai(undecorateNai(nai))).toMatchObject({ value: { username, homeRealm } });
  });
  fc.assert(property, SEEDED);
});

test("the network list of RFC 4284", () => {
  expect(encodeNetworkList([HOME, VISITED], "Hi").toString()).toBe(`Hi\0NAIRealms=${HOME};${VISITED}`);
  expect(decodeNetworkList(Buffer.from(`Hi\0x=1,NAIRealms=${HOME};no realm;${VISITED},y=2`))).toEqual({
    message: "Hi",
    realms: [HOME, VISITED],
  });
  expect(decodeNetworkList(Buffer.from(`NAIRealms=${HOME}`)).realms).toEqual([]);
  expect(decodeNetworkList(encodeNetworkList([])).realms).toEqual([]);
});

test("a long list is cut to whole realms within EAP's smallest MTU", () => {
  const data = encodeNetworkList(Array(100).fill(HOME));
  expect(data.length).toBeLessThanOrEqual(1015);
  expect(decodeNetworkList(data).realms).toEqual(Array(28).fill(HOME));
});
