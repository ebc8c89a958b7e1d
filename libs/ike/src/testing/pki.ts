import "reflect-metadata";
import { createHash, KeyObject, sign, webcrypto, X509Certificate } from "node:crypto";
import * as ocsp from "@peculiar/asn1-ocsp";
import { AsnConvert, OctetString } from "@peculiar/asn1-schema";
import * as asn1 from "@peculiar/asn1-x509";
import * as x509 from "@peculiar/x509";
import type { Credential } from "../index.ts";

export const START_MS = Date.UTC(2030, 0, 1);
export const DAY_MS = 86_400_000;

export interface Issued {
  readonly der: Buffer;
  readonly x509: X509Certificate;
  readonly privateKey: KeyObject;
  readonly name: string;
  readonly keys: webcrypto.CryptoKeyPair;
}

export interface Order {
  readonly issuer?: Issued;
  readonly key?: "rsa" | "P-256" | "P-384" | "P-521";
  readonly ca?: boolean;
  readonly pathLength?: number;
  readonly dnsNames?: string[];
  readonly usage?: x509.KeyUsageFlags;
  readonly extensions?: x509.Extension[];
  readonly untilMs?: number;
}

let serial = 0x1000;

export async function issue(name: string, order: Order = {}): Promise<Issued> {
  const { issuer, key = "P-256", ca = false, dnsNames = [], untilMs = START_MS + 365 * DAY_MS } = order;
  const algorithm =
    key === "rsa"
      ? {
          name: "RSASSA-PKCS1-v1_5",
          hash: "SHA-256",
          modulusLength: 2048,
          publicExponent: Uint8Array.of(1, 0, 1),
        }
      : { name: "ECDSA", namedCurve: key };
  const keys = await webcrypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const signingKey = (issuer?.keys ?? keys).privateKey;
  const usage = order.usage ?? (ca ? x509.KeyUsageFlags.keyCertSign : x509.KeyUsageFlags.digitalSignature);
  const altNames = dnsNames.map((value) => ({ type: "dns" as const, value }));
  const certificate = await x509.X509CertificateGenerator.create({
    serialNumber: (serial++).toString(16),
    subject: `CN=${name}`,
    issuer: `CN=${issuer?.name ?? name}`,
    notBefore: new Date(START_MS - DAY_MS),
    notAfter: new Date(untilMs),
    publicKey: keys.publicKey,
    signingKey,
    signingAlgorithm: { name: signingKey.algorithm.name, hash: "SHA-256" },
    extensions: [
      new x509.BasicConstraintsExtension(ca, order.pathLength, true),
      new x509.KeyUsagesExtension(usage, true),
      ...(altNames.length > 0 ? [new x509.SubjectAlternativeNameExtension(altNames)] : []),
      ...(order.extensions ?? []),
    ],
  });
  const der = Buffer.from(certificate.rawData);
  return { der, x509: new X509Certificate(der), privateKey: KeyObject.from(keys.privateKey), name, keys };
}

export function credentialOf(leaf: Issued, ...cas: Issued[]): Credential {
  return { chain: [leaf, ...cas].map(({ der }) => der), privateKey: leaf.privateKey };
}

export const NAMES = ["epdg.example", "ims"];
export const ROOT = await issue("root", { ca: true });
export const LEAF = await issue("gateway", { issuer: ROOT, dnsNames: NAMES });

/** On a certificate of the root, for a day. The signer's key is ECDSA. */
export function ocspResponse(
  subject: Issued,
  status: "good" | "revoked",
  signer = ROOT,
  atMs = START_MS,
): Buffer {
  const parse = ({ der }: Issued) => AsnConvert.parse(der, asn1.Certificate);
  const sha1 = (octets: ArrayBuffer) =>
    new OctetString(createHash("sha1").update(Buffer.from(octets)).digest());
  const root = parse(ROOT).tbsCertificate;
  const single = new ocsp.SingleResponse({
    certID: new ocsp.CertID({
      hashAlgorithm: new asn1.AlgorithmIdentifier({ algorithm: "1.3.14.3.2.26" }),
      issuerNameHash: sha1(AsnConvert.serialize(root.subject)),
      issuerKeyHash: sha1(root.subjectPublicKeyInfo.subjectPublicKey),
      serialNumber: parse(subject).tbsCertificate.serialNumber,
    }),
    certStatus: new ocsp.CertStatus(
      status === "good"
        ? { good: null }
        : { revoked: new ocsp.RevokedInfo({ revocationTime: new Date(atMs) }) },
    ),
    thisUpdate: new Date(atMs),
    nextUpdate: new Date(atMs + DAY_MS),
  });
  const tbsResponseData = new ocsp.ResponseData({
    responderID: new ocsp.ResponderID({ byName: parse(signer).tbsCertificate.subject }),
    producedAt: new Date(atMs),
    responses: [single],
  });
  const signature = sign("sha256", Buffer.from(AsnConvert.serialize(tbsResponseData)), signer.privateKey);
  const basic = new ocsp.BasicOCSPResponse({
    tbsResponseData,
    signatureAlgorithm: new asn1.AlgorithmIdentifier({ algorithm: "1.2.840.10045.4.3.2" }),
    signature: Uint8Array.from(signature).buffer,
    certs: signer === ROOT ? undefined : [parse(signer)],
  });
  const responseBytes = new ocsp.ResponseBytes({
    responseType: ocsp.id_pkix_ocsp_basic,
    response: new OctetString(AsnConvert.serialize(basic)),
  });
  return Buffer.from(AsnConvert.serialize(new ocsp.OCSPResponse({ responseStatus: 0, responseBytes })));
}
