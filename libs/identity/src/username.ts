import { isImsi } from "./plmn.ts";

export type Method = "sim" | "aka" | "aka-prime";
export type TemporaryKind = "pseudonym" | "reauth";

/** What the username of a NAI says by its form alone. */
export type User =
  | { readonly kind: "permanent"; readonly method: Method; readonly imsi: string }
  | { readonly kind: TemporaryKind; readonly method: Method }
  /** A device without a card, in an emergency. */
  | { readonly kind: "imei"; readonly imei: string }
  | { readonly kind: "mac"; readonly mac: string }
  | { readonly kind: "other" };

/** TS 23.003 14 and 19.3. */
export const LEADING_DIGIT = {
  aka: { permanent: "0", pseudonym: "2", reauth: "4" },
  sim: { permanent: "1", pseudonym: "3", reauth: "5" },
  "aka-prime": { permanent: "6", pseudonym: "7", reauth: "8" },
} as const;

const METHODS: readonly Method[] = ["aka", "sim", "aka-prime"];

export function permanentUsername(imsi: string, method: Method): string {
  return LEADING_DIGIT[method].permanent + imsi;
}

export function parseUsername(username: string): User {
  const [lead, rest] = [username.charAt(0), username.slice(1)];
  for (const method of METHODS) {
    const digits = LEADING_DIGIT[method];
    if (lead === digits.permanent && isImsi(rest)) return { kind: "permanent", method, imsi: rest };
    if (lead === digits.pseudonym) return { kind: "pseudonym", method };
    if (lead === digits.reauth) return { kind: "reauth", method };
  }
  const [, imei] = /^imei(\d{14,16})$/i.exec(username) ?? [];
  if (imei) return { kind: "imei", imei };
  const [, mac] = /^mac([\da-f]{12})$/i.exec(username.replace(/[-:]/g, "")) ?? [];
  return mac ? { kind: "mac", mac: mac.toLowerCase() } : { kind: "other" };
}
