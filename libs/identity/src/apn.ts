import { fail, ok, type Result } from "@wlancore/bytes";
import { plmnLabels, type Plmn } from "./plmn.ts";
import { isRealm } from "./realm.ts";

/** The network identifier that asks for emergency service (TS 23.003 14.7). */
export const EMERGENCY_APN = "sos";

/** 63 octets once encoded, which adds one length octet (TS 23.003 9.1.1). */
const MAX_APN_LENGTH = 62;

const PLMN = String.raw`mnc\d{2,3}\.mcc\d{3}`;
const OPERATOR_IDENTIFIER = new RegExp(
  String.raw`\.(${PLMN}\.gprs|apn\.epc\.${PLMN}(\.pub)?\.3gppnetwork\.org|w-apn\..+)$`,
);
const EPDG_FQDN = new RegExp(String.raw`(^|\.)epdg\.epc\.${PLMN}\.pub\.3gppnetwork\.org$`);

/**
 * Whether the text is an APN network identifier (TS 23.003 9.1.1). The wildcard `*` is not.
 * Prefixes such as `rac` and `lac` are let through: they are reserved only for the sake of a GPRS core's DNS.
 */
export function isApn(text: string): boolean {
  return text.length <= MAX_APN_LENGTH && isRealm(text) && !/\.gprs$/i.test(text);
}

/**
 * The APN that a device names in IDr, in lower case and without operator identifier.
 * Undefined means the default APN: the device named nothing, or the gateway itself.
 *
 * @param gatewayNames what this gateway is called, besides the standard ePDG names
 */
export function apnFromIdr(
  idr: string | undefined,
  gatewayNames: readonly string[] = [],
): Result<string | undefined, "malformed-apn"> {
  const name = canonical(idr ?? "");
  if (EPDG_FQDN.test(name)) return ok(name.startsWith(`${EMERGENCY_APN}.`) ? EMERGENCY_APN : undefined);
  if (name === "" || gatewayNames.some((own) => canonical(own) === name)) return ok(undefined);
  const apn = name.replace(OPERATOR_IDENTIFIER, "");
  return isApn(apn)
    ? ok(apn)
    : fail(
        "malformed-apn",
        `IDr names no APN: that takes up to ${MAX_APN_LENGTH} letters, digits, hyphens and dots`,
      );
}

function canonical(name: string): string {
  return name.toLowerCase().replace(/\.$/, "");
}

export function epdgFqdn(plmn: Plmn, { emergency = false } = {}): string {
  return `${emergency ? `${EMERGENCY_APN}.` : ""}epdg.epc.${plmnLabels(plmn)}.pub.3gppnetwork.org`;
}

/** TS 23.003 14.7. */
export function wApnFqdn(apn: string, plmn: Plmn): string {
  return `${apn}.w-apn.${plmnLabels(plmn)}.pub.3gppnetwork.org`;
}

/** TS 23.003 19.4.2.2. */
export function apnFqdn(apn: string, plmn: Plmn): string {
  return `${apn}.apn.epc.${plmnLabels(plmn)}.3gppnetwork.org`;
}
