/** The device's check of a stapled OCSP response (RFC 4806, RFC 6960 3.2). */
import { createHash } from "node:crypto";
import { BasicOCSPResponse, id_pkix_ocsp_basic, OCSPResponse, type CertID } from "@peculiar/asn1-ocsp";
import { AsnConvert } from "@peculiar/asn1-schema";
import { id_kp_OCSPSigning } from "@peculiar/asn1-x509";
import { fail, type Failure } from "@wlancore/bytes";
import { verifySignature } from "../crypto/signatures.ts";
import { isCurrent, isIssuedBy, parseCertificate, type Certificate } from "./certificate.ts";

const CLOCK_SKEW_MS = 300_000;
/** For a response with no nextUpdate, which could otherwise be replayed for ever. */
const DEFAULT_VALIDITY_MS = 86_400_000;
const MAX_SIGNERS = 4;
const CERT_ID_HASHES: Partial<Record<string, string>> = {
  "1.3.14.3.2.26": "sha1",
  "2.16.840.1.101.3.4.2.1": "sha256",
};

/** Undefined if the response is authentic and fresh, and says that the certificate is good. */
export function ocspObjection(
  der: Buffer,
  leaf: Certificate,
  issuer: Certificate,
  nowMs: number,
): Failure<"bad-ocsp-response" | "certificate-revoked"> | undefined {
  const response = parseResponse(der);
  if (!response) return fail("bad-ocsp-response", "the OCSP response is an error, or cannot be read");
  if (!isAuthentic(response, issuer, nowMs)) {
    return fail(
      "bad-ocsp-response",
      `the OCSP response is signed neither by ${issuer.label} nor by its responder`,
    );
  }
  const single = response.tbsResponseData.responses.find(({ certID }) => identifies(certID, leaf, issuer));
  if (single?.certStatus.revoked) return fail("certificate-revoked", `${leaf.label} is revoked`);
  if (single?.certStatus.good === undefined) {
    return fail("bad-ocsp-response", `the OCSP response does not know ${leaf.label}`);
  }
  const fromMs = single.thisUpdate.getTime();
  const untilMs = single.nextUpdate?.getTime() ?? fromMs + DEFAULT_VALIDITY_MS;
  if (fromMs - CLOCK_SKEW_MS <= nowMs && nowMs <= untilMs + CLOCK_SKEW_MS) return undefined;
  return fail("bad-ocsp-response", "the OCSP response is out of date");
}

function parseResponse(der: Buffer): BasicOCSPResponse | undefined {
  try {
    const { responseBytes } = AsnConvert.parse(der, OCSPResponse);
    if (responseBytes?.responseType !== id_pkix_ocsp_basic) return undefined;
    return AsnConvert.parse(responseBytes.response, BasicOCSPResponse);
  } catch {
    return undefined;
  }
}

function isAuthentic(response: BasicOCSPResponse, issuer: Certificate, nowMs: number): boolean {
  const delegates = (response.certs ?? [])
    .slice(0, MAX_SIGNERS)
    .flatMap((certificate) => parseCertificate(toDer(certificate)) ?? [])
    .filter(
      (it) =>
        it.extendedKeyUsage.includes(id_kp_OCSPSigning) && isCurrent(it, nowMs) && isIssuedBy(it, issuer),
    );
  const signed = Buffer.from(response.tbsResponseDataRaw ?? new ArrayBuffer(0));
  return [issuer, ...delegates].some(({ publicKey }) =>
    verifySignature(publicKey, toDer(response.signatureAlgorithm), signed, Buffer.from(response.signature)),
  );
}

function identifies(id: CertID, leaf: Certificate, issuer: Certificate): boolean {
  const hash = CERT_ID_HASHES[id.hashAlgorithm.algorithm];
  if (!hash) return false;
  const key = Buffer.from(issuer.tbs.subjectPublicKeyInfo.subjectPublicKey);
  return (
    createHash(hash).update(key).digest().equals(Buffer.from(id.issuerKeyHash.buffer)) &&
    Buffer.from(id.serialNumber).equals(Buffer.from(leaf.tbs.serialNumber))
  );
}

/** Empty for a value that the library read but cannot write, which then matches nothing. */
function toDer(value: unknown): Buffer {
  try {
    return Buffer.from(AsnConvert.serialize(value));
  } catch {
    return Buffer.alloc(0);
  }
}
