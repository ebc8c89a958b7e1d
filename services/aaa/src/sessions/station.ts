import type { AccessPoint, WlanAccess } from "@wlancore/protos";
import { parseStationId } from "@wlancore/radius";

/** A device at an access point. */
export interface Station {
  access: WlanAccess;
  accessPoint: AccessPoint;
  deviceAddress: string;
}

export function accessPointName({ nasIdentifier, nasIpAddress, clientAddress }: AccessPoint): string {
  return nasIdentifier || nasIpAddress || clientAddress;
}

export function macOf({ callingStationId }: AccessPoint): string {
  return parseStationId(callingStationId).mac ?? callingStationId;
}

export function stationAt(
  accessPoint: AccessPoint,
  where: Pick<WlanAccess, "visitedNetwork" | "emergency">,
  ssid = "",
): Station {
  const { calledStationId } = accessPoint;
  // Without an SSID, the access point is all that is known of the radio network.
  const radioNetwork =
    ssid || (parseStationId(calledStationId).ssid ?? (calledStationId || accessPointName(accessPoint)));
  return { accessPoint, access: { mac: macOf(accessPoint), radioNetwork, ...where }, deviceAddress: "" };
}

/** What one of two messages leaves out does not tell them apart. */
export function sameAccessPoint(a: AccessPoint, b: AccessPoint): boolean {
  const agree = (key: keyof AccessPoint): boolean => !a[key] || !b[key] || a[key] === b[key];
  return a.clientAddress === b.clientAddress && agree("nasIdentifier") && agree("nasIpAddress");
}
