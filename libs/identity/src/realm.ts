import { plmnLabels, type Plmn } from "./plmn.ts";

/** The realms of TS 23.003 14.2 (I-WLAN) and 19.3 (EPC). */
export type RealmKind = "wlan" | "nai.epc";

export interface Realm {
  readonly kind: RealmKind;
  readonly plmn: Plmn;
  readonly emergency: boolean;
}

const MAX_REALM_LENGTH = 253;
const LABEL = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/i;

/** Whether the text is a domain name: labels of letters, digits and inner hyphens. */
export function isRealm(text: string): boolean {
  return text.length <= MAX_REALM_LENGTH && text.split(".").every((label) => LABEL.test(label));
}

export function realmOf(plmn: Plmn, kind: RealmKind): string {
  return `${kind}.${plmnLabels(plmn)}.3gppnetwork.org`;
}

/** Undefined for a realm that is not one of 3GPP's. */
export function parseRealm(realm: string): Realm | undefined {
  const pattern = /^(sos\.)?(wlan|nai\.epc)\.mnc(\d{2,3})\.mcc(\d{3})\.3gppnetwork\.org$/;
  const [, sos, kind, mnc, mcc] = pattern.exec(realm.toLowerCase()) ?? [];
  if (!mcc || !mnc) return undefined;
  return { kind: kind === "wlan" ? kind : "nai.epc", plmn: { mcc, mnc }, emergency: sos !== undefined };
}
