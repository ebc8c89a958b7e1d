import "reflect-metadata";
import { constants, generateKeyPairSync, sign } from "node:crypto";
import { AsnConvert } from "@peculiar/asn1-schema";
import * as asn1 from "@peculiar/asn1-x509";
import { ExtendedKeyUsage, ExtendedKeyUsageExtension, Extension, KeyUsageFlags } from "@peculiar/x509";
import { fromHex } from "@wlancore/bytes";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { find } from "../codec/payloads.ts";
import { signAuth, verifyAuth, verifySignature } from "../crypto/signatures.ts";
import { checkCertificateProfile, fqdnIdentity, loadCredential } from "../index.ts";
import { attached, Pair, type Options } from "../testing/pair.ts";
import { credentialOf, DAY_MS, issue, LEAF, NAMES, ocspResponse, ROOT, START_MS } from "../testing/pki.ts";
import type { Issued, Order } from "../testing/pki.ts";
import { parseCertificate } from "./certificate.ts";
import { verifyChain } from "./chain.ts";
import { ocspObjection } from "./ocsp.ts";

const leafOf = (issuer: Issued, order: Order = {}) => issue("leaf", { issuer, dnsNames: NAMES, ...order });
const caOf = (issuer: Issued, order: Order = {}) =>
  issue(`under ${issuer.name}`, { issuer, ca: true, ...order });
const ders = (...chain: Issued[]) => chain.map(({ der }) => der);
const outcome = (options: Options) => new Pair(options).run().device.closed?.cause ?? "established";
const STRANGE = new Extension("1.2.3.4", true, Uint8Array.of(5, 0));
const OCTETS = Buffer.from("signed octets");

describe("signatures", () => {
  test.each([
    ["rsa", 1],
    ["P-256", 9],
    ["P-384", 10],
    ["P-521", 11],
  ] as const)("%s signs by RFC 7427, or by method %d for a peer without it", async (key, method) => {
    const leaf = await leafOf(ROOT, { key });
    const pair = attached({ gateway: { credential: credentialOf(leaf) } });
    expect(find(pair.sent("gateway")[0]!, "AUTH")!.method).toBe(14);
    const classic = signAuth(leaf.privateKey, OCTETS, []);
    expect([classic.method, verifyAuth(leaf.x509.publicKey, OCTETS, classic)]).toEqual([method, true]);
    expect(verifyAuth(leaf.x509.publicKey, OCTETS.subarray(1), classic)).toBe(false);
    expect(verifyAuth(leaf.x509.publicKey, OCTETS, { ...classic, data: Buffer.alloc(3) })).toBe(false);
  });

  test("RSASSA-PSS verifies", async () => {
    const { privateKey, x509 } = await leafOf(ROOT, { key: "rsa" });
    const algorithm = fromHex("301e06092a864886f70d01010a3011a00f300d06096086480165030402010500");
    const signature = sign("sha256", OCTETS, { key: privateKey, padding: constants.RSA_PKCS1_PSS_PADDING });
    expect(verifySignature(x509.publicKey, algorithm, OCTETS, signature)).toBe(true);
  });
});

describe("the device's check", () => {
  const check = (...chain: Issued[]) => {
    const result = verifyChain(ders(...chain), [ROOT.x509], ["IMS"], START_MS);
    return result.ok ? "ok" : `${result.cause}: ${result.detail}`;
  };

  test("takes a path of four in any order, among strangers, but not one of five", async () => {
    const first = await caOf(ROOT);
    const second = await caOf(first);
    const third = await caOf(second);
    expect(check(await leafOf(second), await issue("stranger"), first, second)).toBe("ok");
    expect(check(await leafOf(third), third, second, first)).toMatch(/^untrusted-certificate: no path/);
  });

  test("refuses an impostor of the root, and what has expired", async () => {
    const impostor = await issue("root", { ca: true });
    expect(check(await leafOf(impostor), impostor)).toMatch(/^untrusted-certificate/);
    expect(check(await leafOf(ROOT, { untilMs: START_MS - 1000 }))).toMatch(/^certificate-expired/);
  });

  test("heeds basic constraints, key usage, name constraints and critical extensions", async () => {
    const under = async (ca: Issued, ...more: Issued[]) => check(await leafOf(ca), ca, ...more);
    const permitting = (...names: string[]) => {
      const subtrees = names.map(
        (dNSName) => new asn1.GeneralSubtree({ base: new asn1.GeneralName({ dNSName }) }),
      );
      const constraints = new asn1.NameConstraints({ permittedSubtrees: new asn1.GeneralSubtrees(subtrees) });
      return {
        extensions: [new Extension(asn1.id_ce_nameConstraints, true, AsnConvert.serialize(constraints))],
      };
    };
    const last = await caOf(ROOT, { pathLength: 0 });
    expect(await under(last)).toBe("ok");
    expect(await under(await caOf(last), last)).toMatch(/allows no path this long/);
    expect(await under(await caOf(ROOT, { ca: false, usage: KeyUsageFlags.keyCertSign }))).toMatch(
      /is not a CA/,
    );
    expect(await under(await caOf(ROOT, { usage: KeyUsageFlags.cRLSign }))).toMatch(/no path/);
    expect(await under(await caOf(ROOT, permitting("example", "ims")))).toBe("ok");
    expect(await under(await caOf(ROOT, permitting("example", "s")))).toMatch(/may not vouch for ims/);
    expect(check(await leafOf(ROOT, { usage: KeyUsageFlags.keyAgreement }))).toMatch(
      /may not be used to sign/,
    );
    expect(check(await leafOf(ROOT, { extensions: [STRANGE] }))).toMatch(/critical extension 1.2.3.4/);
  });

  test("wants the name that it asked for, a signature by that key, and a certificate if it asked", async () => {
    const idr = fqdnIdentity("internet");
    expect(outcome({ device: { idr } })).toBe("certificate-name-mismatch");
    expect(outcome({ device: { idr, gatewayName: "epdg.example" } })).toBe("established");
    const credential = { ...credentialOf(LEAF), privateKey: ROOT.privateKey };
    expect(outcome({ gateway: { credential } })).toBe("wrong-auth-payload");
    const edit: Options["edit"] = (_from, all) => all.filter(({ kind }) => kind !== "CERTREQ");
    expect(outcome({ device: { offerEapOnly: true }, edit })).toBe("no-gateway-certificate");
  });

  test("wants the last AUTH to be made with the MSK", () => {
    const edit: Options["edit"] = (from, all) =>
      all.map((it) =>
        from === "gateway" && it.kind === "AUTH" && it.method === 2 ? { ...it, data: OCTETS } : it,
      );
    const pair = new Pair({ edit }).run();
    expect([pair.device.closed?.cause, pair.gateway.closed?.cause]).toEqual([
      "wrong-auth-payload",
      "gateway-refused-by-device",
    ]);
  });
});

describe("OCSP stapling", async () => {
  const signing = [new ExtendedKeyUsageExtension([ExtendedKeyUsage.ocspSigning])];
  const [delegate, other] = [await leafOf(ROOT, { extensions: signing }), await leafOf(ROOT)];
  const good = ocspResponse(LEAF, "good");

  test.each([
    ["good", "require", good, "established"],
    ["from the CA's responder", "require", ocspResponse(LEAF, "good", delegate), "established"],
    ["revoked", "request", ocspResponse(LEAF, "revoked"), "certificate-revoked"],
    ["revoked, but not asked for", "off", ocspResponse(LEAF, "revoked"), "established"],
    ["from one with no right to sign", "request", ocspResponse(LEAF, "good", other), "bad-ocsp-response"],
    ["about another", "request", ocspResponse(other, "good"), "bad-ocsp-response"],
    ["stale", "request", ocspResponse(LEAF, "good", ROOT, START_MS - 2 * DAY_MS), "bad-ocsp-response"],
    ["missing", "request", undefined, "established"],
    ["missing, though required", "require", undefined, "bad-ocsp-response"],
  ] as const)("%s", (_name, ocsp, response, expected) => {
    expect(outcome({ device: { ocsp }, gateway: { ocspResponse: () => response } })).toBe(expected);
  });

  test("damage to a response or a certificate makes nothing throw", () => {
    const [leaf, root] = [parseCertificate(LEAF.der)!, parseCertificate(ROOT.der)!];
    const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 255 }), (offset, mask) => {
      const damaged = (der: Buffer) =>
        Buffer.from(der.map((octet, i) => (i === offset % der.length ? octet ^ mask : octet)));
      const objection = ocspObjection(damaged(ocspResponse(LEAF, "revoked", delegate)), leaf, root, START_MS);
      expect([objection?.ok, verifyChain([damaged(LEAF.der)], [ROOT.x509], NAMES, START_MS).ok]).toEqual([
        false,
        false,
      ]);
    });
    fc.assert(property, { ...SEEDED, numRuns: 100 });
  });
});

test("the profile of TS 33.234 6.6A", async () => {
  expect(checkCertificateProfile(ders(LEAF, ROOT))).toEqual([]);
  const ca = await caOf(ROOT, { usage: KeyUsageFlags.cRLSign });
  const bulk = new Extension("1.2.3.5", false, new Uint8Array(2000));
  const leaf = await leafOf(ca, {
    dnsNames: [],
    usage: KeyUsageFlags.keyAgreement,
    extensions: [STRANGE, bulk],
  });
  expect(checkCertificateProfile(ders(leaf, ca))).toEqual([
    '"CN=leaf" marks the extension 1.2.3.4 as critical (m, n, o)',
    '"CN=leaf" is over 2000 octets long (p)',
    '"CN=leaf" has no dNSName in its subjectAltName (i)',
    '"CN=leaf" lacks the key usage digitalSignature (l)',
    '"CN=under root" lacks the key usage keyCertSign (l)',
    '"CN=under root" issued no other certificate of the chain',
  ]);
});

test("a credential is a chain, and the key of its first certificate", () => {
  const pem = { type: "pkcs8", format: "pem" } as const;
  const [chain, key] = [
    `${LEAF.x509.toString()}${ROOT.x509.toString()}`,
    LEAF.privateKey.export(pem) as string,
  ];
  expect(loadCredential(chain, key)).toMatchObject({ value: { chain: ders(LEAF, ROOT) } });
  const wrongKeys = ["", ROOT.privateKey.export(pem), generateKeyPairSync("ed25519").privateKey.export(pem)];
  for (const wrong of wrongKeys)
    expect(loadCredential(chain, wrong as string)).toMatchObject({ cause: "bad-private-key" });
  for (const wrong of ["", chain.repeat(3)])
    expect(loadCredential(wrong, key)).toMatchObject({ cause: "bad-certificate" });
});
