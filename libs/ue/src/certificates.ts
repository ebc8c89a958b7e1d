import { X509Certificate } from "node:crypto";

export function pemCertificates(text: string): X509Certificate[] {
  const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  return blocks.map((block) => new X509Certificate(block));
}

/** Any number in PEM, or one in DER. Throws if there is none. */
export function certificatesIn(content: string | Buffer): X509Certificate[] {
  const certificates = pemCertificates(content.toString());
  return certificates.length > 0 ? certificates : [new X509Certificate(content)];
}
