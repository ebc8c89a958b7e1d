import { X509Certificate, type KeyObject } from "node:crypto";
import { AsnConvert } from "@peculiar/asn1-schema";
import * as asn1 from "@peculiar/asn1-x509";

/** OpenSSL checks the signatures. The ASN.1 library reads the extensions that Node does not show. */
export interface Certificate {
  readonly x509: X509Certificate;
  readonly publicKey: KeyObject;
  readonly tbs: asn1.TBSCertificate;
  /** The subject, for messages. */
  readonly label: string;
  /** In lower case. */
  readonly dnsNames: readonly string[];
  readonly keyUsage: readonly string[] | undefined;
  readonly extendedKeyUsage: readonly string[];
  readonly basicConstraints: asn1.BasicConstraints | undefined;
  readonly nameConstraints: asn1.NameConstraints | undefined;
  /** The OIDs of critical extensions other than those above. */
  readonly otherCritical: readonly string[];
}

/** TS 33.234 6.6A, counting the root. */
export const MAX_PATH_LENGTH = 4;

const UNDERSTOOD = [
  asn1.id_ce_subjectAltName,
  asn1.id_ce_keyUsage,
  asn1.id_ce_extKeyUsage,
  asn1.id_ce_basicConstraints,
  asn1.id_ce_nameConstraints,
];

/** Parsing costs more than the rest of a handshake, and a load test sees the same few chains over and over. */
const parsed = new Map<string, Certificate>();
const MAX_PARSED = 64;

/** Undefined if it cannot be read. */
export function parseCertificate(der: Buffer): Certificate | undefined {
  const key = der.toString("latin1");
  try {
    const certificate = parsed.get(key) ?? parse(der);
    if (parsed.size === MAX_PARSED) parsed.clear();
    parsed.set(key, certificate);
    return certificate;
  } catch {
    return undefined;
  }
}

function parse(der: Buffer): Certificate {
  const x509 = new X509Certificate(der);
  const tbs = AsnConvert.parse(der, asn1.Certificate).tbsCertificate;
  const extensions = listOf(tbs.extensions);
  const read = <T>(oid: string, type: new () => T): T | undefined => {
    const extension = extensions.find(({ extnID }) => extnID === oid);
    return extension && AsnConvert.parse(extension.extnValue, type);
  };
  const altNames = listOf(read(asn1.id_ce_subjectAltName, asn1.SubjectAlternativeName));
  return {
    x509,
    publicKey: x509.publicKey,
    tbs,
    label:
      tbs.subject.length > 0 ? `"${x509.subject.replaceAll("\n", ", ")}"` : "the certificate with no subject",
    dnsNames: altNames.flatMap(({ dNSName }) => dNSName?.toLowerCase() ?? []),
    keyUsage: read(asn1.id_ce_keyUsage, asn1.KeyUsage)?.toJSON(),
    extendedKeyUsage: listOf(read(asn1.id_ce_extKeyUsage, asn1.ExtendedKeyUsage)),
    basicConstraints: read(asn1.id_ce_basicConstraints, asn1.BasicConstraints),
    nameConstraints: read(asn1.id_ce_nameConstraints, asn1.NameConstraints),
    otherCritical: extensions.flatMap(({ extnID, critical }) =>
      critical && !UNDERSTOOD.includes(extnID) ? extnID : [],
    ),
  };
}

/** The ASN.1 library's lists are subclasses of Array, whose own `map` and `filter` would build more of them. */
export function listOf<T>(items: Iterable<T> = []): T[] {
  return [...items];
}

/** By name and by signature. OpenSSL also wants keyCertSign of an issuer that has a key usage. */
export function isIssuedBy(subject: Certificate, issuer: Certificate): boolean {
  return subject.x509.checkIssued(issuer.x509) && subject.x509.verify(issuer.publicKey);
}

export function isCurrent({ tbs: { validity } }: Certificate, nowMs: number): boolean {
  return validity.notBefore.getTime().getTime() <= nowMs && nowMs <= validity.notAfter.getTime().getTime();
}
