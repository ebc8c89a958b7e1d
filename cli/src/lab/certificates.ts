import "reflect-metadata";
import { createPrivateKey, KeyObject, randomBytes, webcrypto } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import * as x509 from "@peculiar/x509";
import { gatewayFqdn, publicAddresses } from "@wlancore/epdg/config";
import { publicFqdn } from "@wlancore/s14";
import { epdgFqdn, wApnFqdn } from "@wlancore/identity";
import type { Config } from "../config.ts";
import type { State } from "./state.ts";

/** What every phone takes (TS 33.234 6.6A). */
const RSA = {
  name: "RSASSA-PKCS1-v1_5",
  hash: "SHA-256",
  modulusLength: 2048,
  publicExponent: Uint8Array.of(1, 0, 1),
};
const DAY_MS = 86_400_000;
/** Apple's devices refuse a server certificate that lasts over 825 days. */
const LIFETIME_DAYS = { ca: 7300, leaf: 800 };
const RENEW_DAYS = 60;
/** A certificate has 2,000 octets at most, so with many APNs the long forms of their names are left out. */
const MAX_W_APN_NAMES = 8;

/** PEM. */
export interface Issued {
  certificate: string;
  key: string;
}

async function create(
  subject: string,
  days: number,
  extensions: x509.Extension[],
  issuer?: Issued,
): Promise<Issued> {
  const keys = await webcrypto.subtle.generateKey(RSA, true, ["sign", "verify"]);
  const parent = issuer && new x509.X509Certificate(issuer.certificate);
  const der = issuer && createPrivateKey(issuer.key).export({ type: "pkcs8", format: "der" });
  const certificate = await x509.X509CertificateGenerator.create({
    serialNumber: `01${randomBytes(15).toString("hex")}`,
    subject: [{ O: ["wlancore lab"] }, { CN: [subject.slice(0, 64)] }],
    issuer: parent?.subjectName ?? [{ O: ["wlancore lab"] }, { CN: [subject] }],
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + days * DAY_MS),
    publicKey: keys.publicKey,
    signingKey: der ? await webcrypto.subtle.importKey("pkcs8", der, RSA, false, ["sign"]) : keys.privateKey,
    signingAlgorithm: RSA,
    extensions: [
      ...extensions,
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
      await x509.AuthorityKeyIdentifierExtension.create(parent?.publicKey ?? keys.publicKey),
    ],
  });
  const key = KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }).toString();
  return { certificate: `${certificate.toString("pem")}\n`, key };
}

function createCa(): Promise<Issued> {
  return create(`wlancore CA ${randomBytes(4).toString("hex")}`, LIFETIME_DAYS.ca, [
    new x509.BasicConstraintsExtension(true, 0, true),
    new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
  ]);
}

/** For a server that goes by these names and addresses. */
export function issue(ca: Issued, names: readonly string[]): Promise<Issued> {
  const altNames = names.map((value) => ({ type: isIP(value) ? ("ip" as const) : ("dns" as const), value }));
  const extensions = [
    new x509.KeyUsagesExtension(
      x509.KeyUsageFlags.digitalSignature | x509.KeyUsageFlags.keyEncipherment,
      true,
    ),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
    new x509.SubjectAlternativeNameExtension(altNames),
  ];
  return create(names[0] ?? "", LIFETIME_DAYS.leaf, extensions, ca);
}

/** A device checks the certificate against what it sent as IDr, which may be any of these. */
export function gatewayNames(config: Config): string[] {
  const apns = config.apns.map(({ name }) => name);
  const long = apns.slice(0, MAX_W_APN_NAMES).map((apn) => wApnFqdn(apn, config.plmn));
  const emergency = config.apns.some((apn) => apn.emergency)
    ? ["sos", epdgFqdn(config.plmn, { emergency: true })]
    : [];
  return [...new Set([gatewayFqdn(config), ...apns, ...emergency, ...long, ...publicAddresses(config.epdg)])];
}

export function andsfNames({ plmn }: Config): string[] {
  return [publicFqdn("andsf", plmn)];
}

/** The CA is made once. A service's certificate is made again when its names change, or its end is near. */
export async function labCertificate(
  state: State,
  service: string,
  names: readonly string[],
): Promise<{ chain: string; key: string; ca: string }> {
  const files = {
    chain: state.path("pki", `${service}.pem`),
    key: state.path("pki", `${service}.key`),
    ca: state.path("ca.pem"),
  };
  if (!existsSync(files.ca) || !existsSync(state.path("pki", "ca.key"))) {
    const { certificate, key } = await createCa();
    state.write("pki/ca.key", key);
    state.write("ca.pem", certificate, 0o644);
  }
  const ca = {
    certificate: readFileSync(files.ca, "utf8"),
    key: readFileSync(state.path("pki", "ca.key"), "utf8"),
  };
  const order = JSON.stringify([names, ca.certificate]);
  const last = state.readDisposable(`pki/${service}.json`) as { order: string; renewMs: number } | undefined;
  if (
    last?.order !== order ||
    last.renewMs < Date.now() ||
    !existsSync(files.chain) ||
    !existsSync(files.key)
  ) {
    const { certificate, key } = await issue(ca, names);
    state.write(`pki/${service}.key`, key);
    state.write(`pki/${service}.pem`, certificate);
    state.writeJson(`pki/${service}.json`, {
      order,
      renewMs: Date.now() + (LIFETIME_DAYS.leaf - RENEW_DAYS) * DAY_MS,
    });
  }
  return files;
}
