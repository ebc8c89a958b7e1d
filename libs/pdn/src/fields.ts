// The codings and rules that TS 29.275 takes over from TS 29.274.
import { concat, encodeTbcd, fail, ok, u8, type Result } from "@wlancore/bytes";
import type { Address } from "@wlancore/ip";
import type { PdnConnection, PdnRefusalCause, PdnRequest } from "./api.ts";
import { isSpecified } from "./pco.ts";

/** TS 29.274 8.18. */
export function encodePlmn({ mcc, mnc }: PdnRequest["servingNetwork"]): Buffer {
  return encodeTbcd(mcc + (mnc[2] ?? "f") + mnc.slice(0, 2));
}

/** TS 23.003 9.1. */
export function encodeApn(apn: string): Buffer {
  return concat(...apn.split(".").flatMap((label) => [u8(label.length), Buffer.from(label)]));
}

/** TS 29.274 8.58. An emergency APN is the network's choice, and no subscription is checked for it. */
export function selectionMode({ emergency }: PdnRequest): number {
  return emergency ? 2 : 0;
}

const REFUSALS: Readonly<Record<number, readonly [PdnRefusalCause, string]>> = {
  64: ["pgw-no-context", "context not found"],
  69: ["pgw-refused", "mandatory IE incorrect"],
  70: ["pgw-refused", "mandatory IE missing"],
  72: ["pgw-refused", "system failure"],
  73: ["pgw-congested", "no resources available"],
  78: ["pgw-unknown-apn", "missing or unknown APN"],
  82: ["pgw-not-authorized", "denied in RAT"],
  83: ["pgw-wrong-family", "preferred PDN type not supported"],
  84: ["pgw-no-address", "all dynamic addresses are occupied"],
  91: ["pgw-congested", "no memory available"],
  92: ["pgw-not-authorized", "user authentication failed"],
  93: ["pgw-not-authorized", "APN access denied, no subscription"],
  100: ["pgw-refused", "the PGW's own peer, such as its PCRF or AAA server, is not responding"],
  103: ["pgw-refused", "conditional IE missing"],
  113: ["pgw-congested", "APN congestion"],
  116: ["pgw-refused", "multiple PDN connections for a given APN not allowed"],
  120: ["pgw-congested", "GTP-C entity congestion"],
  125: ["pgw-not-authorized", "UE not authorised by OCS or external AAA server"],
  126: ["pgw-refused", "multiple accesses to a PDN connection not allowed"],
};

export interface Refusal {
  readonly cause: PdnRefusalCause;
  readonly detail: string;
}

/** @param code a cause of TS 29.274 table 8.4-1 */
export function refusalOf(code: number): Refusal {
  const [cause, meaning] = REFUSALS[code] ?? ["pgw-refused", "request rejected"];
  return { cause, detail: `cause ${code}: ${meaning}` };
}

type Addresses = Pick<PdnConnection, "ipv4" | "ipv6">;

/** Those of the PGW's addresses that were asked for, as copies. A bare prefix gets an interface ID. */
export function grantedAddresses(
  request: PdnRequest,
  { ipv4, ipv6 }: Addresses,
): Result<Addresses, "pgw-bad-answer"> {
  const granted: { ipv4?: Address; ipv6?: Address } = {};
  if (ipv4 && isSpecified(ipv4) && request.families.includes(4)) granted.ipv4 = Buffer.from(ipv4);
  if (ipv6 && isSpecified(ipv6.subarray(0, 8)) && request.families.includes(6)) {
    const interfaceId = [ipv6, request.ipv6].map((it) => it?.subarray(8)).find((it) => it && isSpecified(it));
    granted.ipv6 = concat(ipv6.subarray(0, 8), interfaceId ?? concat(Buffer.alloc(7), u8(1)));
  }
  return granted.ipv4 || granted.ipv6
    ? ok(granted)
    : fail("pgw-bad-answer", "the PGW gave no address of a family that was asked for");
}
