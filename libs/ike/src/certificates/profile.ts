import { Version } from "@peculiar/asn1-x509";
import { isIssuedBy, MAX_PATH_LENGTH, parseCertificate, type Certificate } from "./certificate.ts";

const MAX_RSA_BITS = 4096;
const MAX_OCTETS = 2000;

/**
 * A sentence for each "shall" of TS 33.234 6.6A that a chain breaks, with the item's letter. The chain is DER,
 * the gateway's certificate first. A device may still accept it.
 */
export function checkCertificateProfile(chain: readonly Buffer[]): string[] {
  const certificates = chain.flatMap((der) => parseCertificate(der) ?? []);
  const [leaf, ...cas] = certificates;
  if (!leaf || certificates.length < chain.length) return ["the chain is empty, or cannot be read"];
  const withRoot = certificates.length + (certificates.some((it) => isIssuedBy(it, it)) ? 0 : 1);
  return [
    ...(withRoot > MAX_PATH_LENGTH
      ? [`with its root, the path has over ${MAX_PATH_LENGTH} certificates`]
      : []),
    ...broken(leaf, [
      ...commonRules(leaf),
      [leaf.dnsNames.length > 0, "has no dNSName in its subjectAltName (i)"],
      [leaf.keyUsage?.includes("digitalSignature"), "lacks the key usage digitalSignature (l)"],
    ]),
    ...cas.flatMap((ca) =>
      broken(ca, [
        ...commonRules(ca),
        [ca.basicConstraints?.cA, "is not marked as a CA"],
        [ca.keyUsage?.includes("keyCertSign"), "lacks the key usage keyCertSign (l)"],
        [
          certificates.some((it) => it !== ca && isIssuedBy(it, ca)),
          "issued no other certificate of the chain",
        ],
      ]),
    ),
  ];
}

type Rule = readonly [holds: boolean | undefined, otherwise: string];

function commonRules({ x509, publicKey, tbs, otherCritical }: Certificate): Rule[] {
  const rsaBits = publicKey.asymmetricKeyDetails?.modulusLength ?? 0;
  return [
    [tbs.version === Version.v3, "is not of X.509 version 3"],
    [rsaBits <= MAX_RSA_BITS, `has an RSA key of over ${MAX_RSA_BITS} bits (d)`],
    [!tbs.issuerUniqueID && !tbs.subjectUniqueID, "has an issuerUniqueID or a subjectUniqueID (h)"],
    [otherCritical.length === 0, `marks the extension ${otherCritical.join(", ")} as critical (m, n, o)`],
    [x509.raw.length <= MAX_OCTETS, `is over ${MAX_OCTETS} octets long (p)`],
  ];
}

function broken({ label }: Certificate, rules: readonly Rule[]): string[] {
  return rules.filter(([holds]) => !holds).map(([, otherwise]) => `${label} ${otherwise}`);
}
