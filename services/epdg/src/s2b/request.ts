import { isImsi, parsePlmn, realmOf } from "@wlancore/identity";
import type { TunnelRequest } from "@wlancore/ike";
import { parseAddress, type Address, type Endpoint } from "@wlancore/ip";
import type { PdnRequest } from "@wlancore/pdn";
import { Refusal } from "@wlancore/platform";
import type { ApnConfig } from "@wlancore/platform/config";
import type { AuthorizeResponse, Pdn } from "@wlancore/protos";
import type { Config } from "../config.ts";
import type { Tunnel } from "../tunnel.ts";

const FIRST_EBI = 5;
const EBIS = 11;

/** A request that names an address is a handover from LTE. */
export function isHandover({ ipv4, ipv6 }: TunnelRequest): boolean {
  return [ipv4?.address, ipv6?.address].some(toKeep);
}

/** Not zeros, and not an IPv6 interface ID without a prefix. */
function toKeep(address: Address | undefined): Address | undefined {
  return address?.subarray(0, 8).some(Boolean) ? address : undefined;
}

export function pdnRequest(
  config: Config,
  apn: ApnConfig,
  tunnel: Tunnel,
  request: TunnelRequest,
  authorization: AuthorizeResponse & { pdn: Pdn },
  pgw: Endpoint,
): PdnRequest {
  const { pdn, staticIpv4, staticIpv6, msisdn, aaaHost, aaaRealm, chargingCharacteristics } = authorization;
  const families = ([4, 6] as const).filter(
    (family) => request[`ipv${family}`] && (pdn.onlyFamily || family) === family,
  );
  if (families.length === 0)
    throw new Refusal(
      "address-family-unavailable",
      `the subscription gives ${apn.name} only IPv${pdn.onlyFamily}`,
    );
  const handover = isHandover(request);
  const address = (named: Address | undefined, fixed: string): Address | undefined => {
    const parsed = parseAddress(fixed.replace("/64", ""));
    return handover ? toKeep(named) : parsed.ok ? parsed.value : undefined;
  };
  const imsi = isImsi(tunnel.imsi) ? tunnel.imsi : undefined;
  // A PGW replaces connections by IMSI, so it never hears one that a caller has only claimed.
  const named = /^sos-imei(\d{14})$/.exec(tunnel.imsi)?.[1];
  const imei = named ? `${named}0` : tunnel.imei || undefined;
  if (!imsi && !imei && apn.emergency)
    throw new Refusal(
      "unauthenticated-emergency-not-supported",
      "the PGW needs the IMEI of a caller who is not authenticated, and the device gave none",
    );
  return {
    imsi,
    imei,
    msisdn: msisdn.replace("+", "") || undefined,
    nai: imsi ? `${imsi}@${realmOf(config.plmn, "nai.epc")}` : `imei${imei ?? ""}@sos.invalid`,
    apn: apn.name,
    pgw,
    families,
    handover,
    ipv4: families.includes(4) ? address(request.ipv4?.address, staticIpv4) : undefined,
    ipv6: families.includes(6) ? address(request.ipv6?.address, staticIpv6) : undefined,
    servingNetwork: parsePlmn(config.epdg.network ?? "") ?? config.plmn,
    qos: { qci: pdn.qci, priorityLevel: pdn.priority, mayPreempt: false, preemptable: true },
    ambr: { uplinkKbps: pdn.uplinkKbps, downlinkKbps: pdn.downlinkKbps },
    device: tunnel.deviceEndpoint,
    aaaServer: aaaHost ? { name: aaaHost, realm: aaaRealm } : undefined,
    chargingCharacteristics: /^[\da-f]{4}$/i.test(chargingCharacteristics)
      ? parseInt(chargingCharacteristics, 16)
      : undefined,
    emergency: apn.emergency && (imsi ? "authenticated" : "unauthenticated"),
    wantsDns: request.dns,
    wantsPcscf: request.pcscf,
    // A PGW replaces a connection with the same IMSI and bearer id, and another replica may serve another APN.
    preferredEbi: FIRST_EBI + (config.apns.indexOf(apn) % EBIS),
  };
}
