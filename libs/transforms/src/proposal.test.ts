import { expect, test } from "vitest";
import { ESP_PROFILES, formatProposals, formatSuite, IKE_PROFILES, PROFILE_NAMES } from "./index.ts";
import { parseEspProposals, parseIkeProposals } from "./index.ts";

test("IKE takes its PRFs from the integrity algorithms, unless it names some", () => {
  expect(parseIkeProposals("aes-sha256-sha1-modp2048, AES128GCM16-prfsha256-curve25519")).toEqual({
    ok: true,
    value: [
      {
        encryption: ["aes128"],
        integrity: ["sha256", "sha1"],
        prf: ["prfsha256", "prfsha1"],
        group: ["modp2048"],
      },
      { encryption: ["aes128gcm16"], integrity: [], prf: ["prfsha256"], group: ["x25519"] },
    ],
  });
});

test("ESP has neither a group nor extended sequence numbers unless it names them", () => {
  expect(parseEspProposals("aes128gcm16,null-md5-modp768-esn-noesn")).toMatchObject({
    value: [
      { group: ["none"], esn: [false] },
      { encryption: ["null"], integrity: ["md5"], group: ["modp768"], esn: [true, false] },
    ],
  });
});

test.each(["aes128gcm16", "aes128-aes256-sha256-esn-noesn", "3des-sha1-modp2048-none,aes256gcm8"])(
  "%s prints as it was written",
  (text) => {
    const parsed = parseEspProposals(text);
    expect(parsed.ok && formatProposals(parsed.value)).toBe(text);
  },
);

test.each(PROFILE_NAMES)("the profile %s is read by name, and from its printed form", (name) => {
  for (const text of [name, formatProposals(IKE_PROFILES[name])]) {
    expect(parseIkeProposals(text)).toEqual({ ok: true, value: IKE_PROFILES[name] });
  }
  for (const text of [name, formatProposals(ESP_PROFILES[name])]) {
    expect(parseEspProposals(text)).toEqual({ ok: true, value: ESP_PROFILES[name] });
  }
});

test("weak transforms come last in compatible, are not in modern, and the weakest are in neither", () => {
  for (const profiles of [IKE_PROFILES, ESP_PROFILES]) {
    const last = profiles.compatible.at(-1);
    expect([last?.encryption.at(-1), last?.integrity.at(-1), last?.group.at(-1)]).toEqual([
      "3des",
      "sha1",
      "modp1024",
    ]);
    expect(formatProposals(profiles.compatible)).not.toMatch(/md5|null|modp768/);
    expect(formatProposals(profiles.modern)).not.toMatch(/md5|null|modp768|3des|sha1|modp1024|modp1536/);
  }
});

test.each([
  ["", "is empty"],
  ["aes128-sha265-modp2048", '"sha265" is no IKE transform'],
  ["aes128-sha256-modp2048-esn", '"esn" is no IKE transform'],
  ["null-sha256-modp2048", "must be encrypted"],
  ["aes128gcm16-x25519", "needs a PRF"],
  ["aes128-sha256", "needs a group"],
  ["sha256-x25519", "needs a cipher"],
  ["aes128-x25519", "needs an integrity algorithm"],
  ["aes128gcm16-sha256-x25519", "takes no integrity algorithm"],
  ["aes128-aes128gcm16-sha256-x25519", "mixes AEAD"],
])("IKE refuses '%s'", (text, detail) => {
  expect(parseIkeProposals(text)).toMatchObject({
    cause: "bad-proposal",
    detail: expect.stringContaining(detail),
  });
});

test("suites print in the same spelling", () => {
  expect(formatSuite({ encryption: "aes128gcm16", prf: "prfsha256", group: "x25519" })).toBe(
    "aes128gcm16-prfsha256-x25519",
  );
  expect(formatSuite({ encryption: "aes128", integrity: "sha256", esn: true })).toBe("aes128-sha256-esn");
});
