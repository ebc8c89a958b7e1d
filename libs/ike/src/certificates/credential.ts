import { createPrivateKey, type KeyObject } from "node:crypto";
import { fail, ok, type Result } from "@wlancore/bytes";
import type { Credential } from "../api/responder.ts";
import { canSignWith } from "../crypto/signatures.ts";
import { MAX_PATH_LENGTH, parseCertificate } from "./certificate.ts";

export type CredentialCause = "bad-certificate" | "bad-private-key";

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----/g;

/** `chainPem` has the gateway's certificate first, and then any CAs that a device may lack. */
export function loadCredential(chainPem: string, keyPem: string): Result<Credential, CredentialCause> {
  const chain = [...chainPem.matchAll(PEM_CERTIFICATE)].map(([, base64 = ""]) =>
    Buffer.from(base64, "base64"),
  );
  const certificates = chain.map(parseCertificate);
  const [leaf] = certificates;
  if (!leaf || certificates.includes(undefined)) {
    return fail("bad-certificate", "the chain is not a series of X.509 certificates in PEM");
  }
  if (chain.length > MAX_PATH_LENGTH) {
    return fail(
      "bad-certificate",
      `the chain has ${chain.length} certificates; TS 33.234 allows ${MAX_PATH_LENGTH}`,
    );
  }
  const privateKey = parseKey(keyPem);
  if (!privateKey) return fail("bad-private-key", "the key is not an unencrypted private key in PEM");
  if (!canSignWith(privateKey)) {
    return fail("bad-private-key", "the key is neither RSA nor ECDSA on P-256, P-384 or P-521");
  }
  if (!leaf.x509.checkPrivateKey(privateKey)) {
    return fail("bad-private-key", `the key does not belong to ${leaf.label}, the first of the chain`);
  }
  return ok({ chain, privateKey });
}

function parseKey(pem: string): KeyObject | undefined {
  try {
    return createPrivateKey(pem);
  } catch {
    return undefined;
  }
}
