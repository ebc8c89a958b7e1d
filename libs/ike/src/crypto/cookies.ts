/** RFC 7296 2.6. The minute stands in for the version of the secret. */
import { concat, secretsEqual } from "@wlancore/bytes";
import { prf } from "@wlancore/transforms";
import type { IkeSpi } from "../codec/header.ts";

const PERIOD_MS = 60_000;
const COOKIE_LENGTH = 20;

/** Not the KE payload, so that a cookie outlasts an INVALID_KE_PAYLOAD (RFC 7296 2.6.1). */
export interface CookieSubject {
  readonly spiI: IkeSpi;
  readonly address: string;
  readonly ni: Buffer;
}

export function makeCookie(secret: Buffer, { spiI, address, ni }: CookieSubject, nowMs: number): Buffer {
  const text = `${Math.floor(nowMs / PERIOD_MS)} ${spiI} ${address} `;
  return prf("prfsha256", secret, concat(Buffer.from(text), ni)).subarray(0, COOKIE_LENGTH);
}

export function cookieHolds(cookie: Buffer, secret: Buffer, subject: CookieSubject, nowMs: number): boolean {
  return [nowMs, nowMs - PERIOD_MS].some((atMs) => secretsEqual(cookie, makeCookie(secret, subject, atMs)));
}
