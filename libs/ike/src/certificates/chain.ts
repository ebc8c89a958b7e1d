/** The device's check of the gateway's certificate (TS 33.234 6.6A, processing requirements). */
import { createHash, type X509Certificate } from "node:crypto";
import { concat, fail, ok, type Result } from "@wlancore/bytes";
import type { CertificateCause } from "../api/causes.ts";
import {
  isCurrent,
  isIssuedBy,
  listOf,
  MAX_PATH_LENGTH,
  parseCertificate,
  type Certificate,
} from "./certificate.ts";

const MAX_CERTIFICATES = 8;

/** The data of a CERTREQ (RFC 7296 3.7). */
export function authorityHashes(cas: readonly X509Certificate[]): Buffer {
  const keys = cas.map(({ publicKey }) => publicKey.export({ type: "spki", format: "der" }));
  return concat(...keys.map((key) => createHash("sha1").update(key).digest()));
}

/** The first of `sent` is the gateway's, which must have one of the `names`. The rest are in any order. */
export function verifyChain(
  sent: readonly Buffer[],
  trustedCas: readonly X509Certificate[],
  names: readonly string[],
  nowMs: number,
): Result<{ leaf: Certificate; issuer: Certificate }, CertificateCause> {
  const [leaf, ...others] = sent.slice(0, MAX_CERTIFICATES).map(parseCertificate);
  if (!leaf) return fail("no-gateway-certificate", "the gateway sent no certificate that can be read");
  const anchors = trustedCas.flatMap(({ raw }) => parseCertificate(raw) ?? []);
  const intermediates = others.filter((it) => it !== undefined);
  const issuers = findIssuers(leaf, intermediates, anchors, MAX_PATH_LENGTH - 1);
  const issuer = issuers?.[0];
  if (!issuer) return fail("untrusted-certificate", `no path leads from ${leaf.label} to a trusted CA`);
  const stale = [leaf, ...issuers].find((certificate) => !isCurrent(certificate, nowMs));
  if (stale) {
    const { validFrom, validTo } = stale.x509;
    return fail("certificate-expired", `${stale.label} is valid only from ${validFrom} to ${validTo}`);
  }
  const breach = constraintBreach(leaf, issuers);
  if (breach) return fail("untrusted-certificate", breach);
  if (!names.some((name) => leaf.dnsNames.includes(name.toLowerCase()))) {
    const listed = leaf.dnsNames.join(", ") || "no DNS name";
    return fail(
      "certificate-name-mismatch",
      `the certificate is for ${listed}, not for ${names.join(" or ")}`,
    );
  }
  return ok({ leaf, issuer });
}

/** From the subject's issuer up to an anchor. A self-signed certificate that is trusted is its own. */
function findIssuers(
  subject: Certificate,
  intermediates: readonly Certificate[],
  anchors: readonly Certificate[],
  room: number,
): Certificate[] | undefined {
  const anchor = anchors.find((it) => it.x509.raw.equals(subject.x509.raw) || isIssuedBy(subject, it));
  if (anchor) return [anchor];
  if (room === 1) return undefined;
  for (const issuer of intermediates.filter((it) => isIssuedBy(subject, it))) {
    const rest = findIssuers(
      issuer,
      intermediates.filter((it) => it !== issuer),
      anchors,
      room - 1,
    );
    if (rest) return [issuer, ...rest];
  }
  return undefined;
}

function constraintBreach(leaf: Certificate, issuers: readonly Certificate[]): string | undefined {
  const strange = [leaf, ...issuers].find(({ otherCritical }) => otherCritical.length > 0);
  if (strange)
    return `${strange.label} has the unknown critical extension ${strange.otherCritical.join(", ")}`;
  if (leaf.keyUsage?.includes("digitalSignature") === false) return `${leaf.label} may not be used to sign`;
  for (const [depth, issuer] of issuers.entries()) {
    if (issuer.x509.raw.equals(leaf.x509.raw)) continue;
    if (!issuer.basicConstraints?.cA) return `${issuer.label} is not a CA`;
    if (depth > (issuer.basicConstraints.pathLenConstraint ?? Infinity)) {
      return `${issuer.label} allows no path this long`;
    }
    const name = leaf.dnsNames.find((it) => !permits(issuer, it));
    if (name !== undefined) return `${issuer.label} may not vouch for ${name}`;
  }
  return undefined;
}

/** RFC 5280 4.2.1.10, for dNSNames, which are the only names that we go by. */
function permits({ nameConstraints }: Certificate, name: string): boolean {
  const [permitted = [], excluded = []] = [
    nameConstraints?.permittedSubtrees,
    nameConstraints?.excludedSubtrees,
  ].map((subtrees) => listOf(subtrees).flatMap(({ base }) => base.dNSName?.toLowerCase() ?? []));
  const holds = (base: string): boolean =>
    base === "" || name === base || name.endsWith(base.startsWith(".") ? base : `.${base}`);
  return (permitted.length === 0 || permitted.some(holds)) && !excluded.some(holds);
}
