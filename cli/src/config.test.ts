import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { readConfig } from "./config.ts";

const folder = mkdtempSync(join(tmpdir(), "wlancore-"));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content: string | Buffer) {
  writeFileSync(join(folder, "c.yaml"), content);
  return readConfig(join(folder, "c.yaml"));
}

test("every key is optional, and a checked config reads back as itself", () => {
  const config = read("# nothing yet\nepdg:\n");
  expect(config).toMatchObject({
    plmn: { mcc: "001", mnc: "01" },
    epdg: { listen: ["127.0.0.1"], maxChildSasPerIkeSa: 4 },
  });
  expect(config.apns).toMatchObject([
    { name: "internet", breakout: "sandbox" },
    { name: "ims", breakout: "sandbox" },
  ]);
  expect(read(JSON.stringify(config))).toEqual(config);
});

test("unquoted digits stay as they were typed", () => {
  const { plmn, aaa } = read(
    "plmn: { mcc: 001, mnc: 01 }\naaa: { radius: { clients: [{ address: 10.0.0.1, secret: 0123e4 }] } }",
  );
  expect([plmn, aaa.radius.clients]).toMatchObject([
    { mcc: "001", mnc: "01" },
    [{ address: "10.0.0.1/32", secret: "0123e4" }],
  ]);
});

test("an APN without a pool gets one that no other has, and paths are relative to the file", () => {
  const { apns, epdg } = read(
    "apns: [{ name: a }, { name: b, ipv4Pool: 198.18.4.0/24 }]\nepdg: { certificate: { chain: c.pem, key: /k.pem } }",
  );
  expect([apns[0].ipv4Pool, epdg.certificate]).toEqual([
    "198.19.0.0/16",
    { chain: join(folder, "c.pem"), key: "/k.pem" },
  ]);
});

test("encodings and line ends do not matter", () => {
  const text = "# Büro\nplmn:\n  mcc: 262\n  mnc: 01\n";
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const saved = [
    `\ufeff${text}`,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    Buffer.from(text, "latin1"),
    utf16,
    Buffer.from(utf16).swap16(),
    Buffer.from(text, "utf16le"),
  ];
  for (const content of saved) expect(read(content).plmn).toEqual({ mcc: "262", mnc: "01" });
});

test.each([
  ["plmn: {}\nepgd: {}", /:2: epgd: unknown key; the nearest known key is "epdg"/],
  ["apns:\n  - name: a\n    brakeout: tun", /:3: apns\[0\]\.brakeout: .* "breakout"/],
  ["epdg:\n  ikePort: 70000", /:2: epdg\.ikePort: expected a whole number from 1 to 65535/],
  ["epdg:\n  ike: aes128-rot13", /:2: epdg\.ike.*rot13/],
  [
    "apns:\n  - { name: a, ipv4Pool: 10.0.0.0/8 }\n  - { name: b, ipv4Pool: 10.1.0.0/16 }",
    /:3: .*overlaps 10\.0\.0\.0\/8/,
  ],
  ["apns: [{ name: a }, { name: A }]", /listed twice/],
  ["epdg: {}\nepdg: {}", /:2: this is not valid YAML/],
  ["- a list", /expected keys with values/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
