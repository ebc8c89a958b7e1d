/** Wireshark's ikev2_decryption_table. One line that it does not accept makes it drop those that follow. */
import type { IkeSaKeys } from "@wlancore/ike";
import { ENCRYPTIONS, keyLengths, type Encryption, type Integrity } from "@wlancore/transforms";

/** Wireshark has no AES-XCBC, but can step over a checksum of its length. */
const INTEGRITY_NAMES: Record<Integrity, string> = {
  md5: "HMAC_MD5_96 [RFC2403]",
  sha1: "HMAC_SHA1_96 [RFC2404]",
  aesxcbc: "ANY 96-bits of Authentication [No Checking]",
  sha256: "HMAC_SHA2_256_128 [RFC4868]",
  sha384: "HMAC_SHA2_384_192 [RFC4868]",
  sha512: "HMAC_SHA2_512_256 [RFC4868]",
};

function encryptionName(encryption: Encryption): string | undefined {
  if (encryption === "3des") return "3DES [RFC2451]";
  const { keyBits, icvLength, openssl = "" } = ENCRYPTIONS[encryption];
  if (openssl.endsWith("-cbc")) return `AES-CBC-${String(keyBits)} [RFC3602]`;
  if (!openssl.endsWith("-gcm")) return undefined;
  return `AES-GCM-${String(keyBits)} with ${String(icvLength)} octet ICV [RFC5282]`;
}

function entryOf({ spiI, spiR, suite, initiator, responder }: IkeSaKeys): {
  line?: string;
  warning?: string;
} {
  const name = `IKE SA ${spiI}/${spiR}`;
  const lengths = keyLengths(suite);
  const whole = [initiator, responder].every(
    (keys) => keys.encryption.length === lengths.encryption && keys.integrity.length === lengths.integrity,
  );
  if (!whole || ![spiI, spiR].every((spi) => /^[0-9a-f]{16}$/.test(spi))) {
    return { warning: `${name} stays encrypted: its keys are incomplete.` };
  }
  const cipher = encryptionName(suite.encryption);
  if (!cipher) return { warning: `${name} stays encrypted: Wireshark has no ${suite.encryption} for IKE.` };
  const checked = suite.integrity !== "aesxcbc";
  const line = [
    spiI,
    spiR,
    ...[initiator, responder].map((keys) => keys.encryption.toString("hex")),
    `"${cipher}"`,
    ...[initiator, responder].map((keys) => (checked ? keys.integrity.toString("hex") : "")),
    `"${suite.integrity ? INTEGRITY_NAMES[suite.integrity] : "NONE [RFC4306]"}"`,
  ].join(",");
  return checked ? { line } : { line, warning: `${name} is decrypted unverified: Wireshark has no aesxcbc.` };
}

export function keyTable(ikeKeys: readonly IkeSaKeys[]): { lines: string[]; warnings: string[] } {
  const entries = [...new Map(ikeKeys.map((keys) => [keys.spiI + keys.spiR, keys])).values()].map(entryOf);
  return {
    lines: entries.flatMap(({ line }) => line ?? []),
    warnings: entries.flatMap(({ warning }) => warning ?? []),
  };
}
