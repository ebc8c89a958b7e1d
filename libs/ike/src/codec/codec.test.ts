import { fromHex } from "@wlancore/bytes";
import { addressOf } from "@wlancore/ip";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { EVERYTHING } from "../negotiation/selectors.ts";
import { offer } from "../negotiation/suites.ts";
import { esp, ike, valueOf } from "../testing/configs.ts";
import { NO_SPI, peek, type Header } from "./header.ts";
import { decodeChain, decodePlain, encodePlain } from "./message.ts";
import { backoffNotify, deviceIdentityNotify, gatewayNotify } from "./notify-data.ts";
import { readBackoff, readDeviceIdentity, readRedirect } from "./notify-data.ts";
import { notify } from "./notify.ts";
import { encodePayloads, type Payload } from "./payloads.ts";

const HEADER: Header = {
  spiI: "0102030405060708",
  spiR: NO_SPI,
  exchange: "IKE_SA_INIT",
  fromInitiator: true,
  response: false,
  messageId: 0,
};
const data = Buffer.alloc(16, 9);
const PAYLOADS: Payload[] = [
  offer([...ike("modern"), ...esp("compatible")], fromHex("01020304")),
  { kind: "KE", group: 31, data },
  { kind: "IDi", body: data },
  { kind: "IDr", body: data },
  { kind: "CERT", encoding: 4, data },
  { kind: "CERTREQ", encoding: 14, data },
  { kind: "AUTH", method: 14, data },
  { kind: "Nonce", data },
  { ...notify("REKEY_SA"), protocol: 3, spi: fromHex("01020304") },
  { kind: "D", protocol: 3, spis: [1, 0xffffffff] },
  { kind: "D", protocol: 1, spis: [] },
  { kind: "V", data },
  { kind: "TSi", selectors: EVERYTHING },
  { kind: "TSr", selectors: EVERYTHING },
  { kind: "CP", type: 1, attributes: [{ type: 16389, value: data }] },
  { kind: "EAP", packet: data },
  { kind: "unknown", type: 200, critical: true },
];

test("every payload survives encoding", () => {
  expect(valueOf(decodePlain(encodePlain(HEADER, PAYLOADS)))).toEqual(PAYLOADS);
});

test("a message is laid out as in RFC 7296 3.1 to 3.3", () => {
  const message = encodePlain(HEADER, [offer(esp("aes128gcm16"), fromHex("aabbccdd"))]);
  const header = "0102030405060708 0000000000000000 21 20 22 08 00000000 00000040";
  const sa = "00000024 00000020 01030402 aabbccdd 0300000c 01000014 800e0080 00000008 05000000";
  expect(message.toString("hex")).toBe((header + sa).replaceAll(" ", ""));
});

test("peek names the receiver's SPI, which a first request lacks", () => {
  const spiR = "1112131415161718";
  const localSpi = (header: Header) => valueOf(peek(encodePlain(header, []))).localSpi;
  expect(localSpi(HEADER)).toBeUndefined();
  expect(localSpi({ ...HEADER, spiR })).toBe(spiR);
  expect(localSpi({ ...HEADER, spiR, fromInitiator: false })).toBe(HEADER.spiI);
});

test.each([
  ["IKEv1", 17, 0x10, "version 1"],
  ["an unknown exchange", 18, 99, "exchange type 99"],
  ["a wrong length", 27, 29, "announces 29"],
])("peek refuses %s", (_name, offset, value, detail) => {
  const message = encodePlain(HEADER, []);
  message[offset] = value;
  expect(peek(message)).toMatchObject({
    cause: "malformed-ike-message",
    detail: expect.stringContaining(detail),
  });
});

test.each<[string, Payload[]]>([
  ["a short nonce", [{ kind: "Nonce", data: Buffer.alloc(15) }]],
  ["no selectors", [{ kind: "TSi", selectors: [] }]],
  ["too many payloads", Array(65).fill(notify("COOKIE"))],
])("%s is malformed", (_name, payloads) => {
  expect(decodeChain(encodePayloads(payloads))).toMatchObject({ cause: "malformed-ike-message" });
});

test("damage is a result, never a throw", () => {
  const { firstType, octets } = encodePayloads(PAYLOADS);
  const edits = fc.array(fc.tuple(fc.nat(octets.length - 1), fc.nat(255)), { maxLength: 8 });
  const property = fc.property(edits, fc.nat(3), (changes, cut) => {
    const damaged = Buffer.from(octets.subarray(0, octets.length - cut));
    for (const [offset, value] of changes) damaged[offset] = value;
    const result = decodeChain({ firstType, octets: damaged });
    expect(result.ok || result.cause === "malformed-ike-message").toBe(true);
  });
  fc.assert(property, { ...SEEDED, numRuns: 2000 });
});

describe("notify data", () => {
  test.each([
    [10_000, "0165", 10_000],
    [63_000, "0183", 90_000],
    [3_600_000, "0106", 3_600_000],
    [Infinity, "01e0", Infinity],
  ])("a back-off of %d ms is %s", (ms, hex, rounded) => {
    expect(backoffNotify(ms).data.toString("hex")).toBe(hex);
    expect(readBackoff([backoffNotify(ms)])).toBe(rounded);
  });

  test.each([
    [{ type: "imei", digits: "490154203237518" }, "00090194104502237315f8"],
    [{ type: "imeisv", digits: "4901542032375107" }, "0009029410450223731570"],
    [undefined, "000101"],
  ] as const)("DEVICE_IDENTITY %j", (identity, hex) => {
    expect(deviceIdentityNotify(identity).data.toString("hex")).toBe(hex);
    expect(readDeviceIdentity([deviceIdentityNotify(identity)])).toEqual(identity);
  });

  test.each([
    { fqdn: "epdg2.example" },
    { address: addressOf("192.0.2.9") },
    { address: addressOf("2001:db8::9") },
  ])("REDIRECT %#", (gateway) => {
    expect(readRedirect([gatewayNotify("REDIRECT", gateway)])).toEqual(gateway);
    expect(readRedirect([gatewayNotify("REDIRECT", gateway)], data)).toBeUndefined();
  });
});
