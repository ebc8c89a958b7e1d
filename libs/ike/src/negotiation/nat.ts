/** NAT detection (RFC 7296 2.23). */
import { createHash } from "node:crypto";
import { u16 } from "@wlancore/bytes";
import { endpointAddress, type Endpoint } from "@wlancore/ip";
import type { Path, Settings } from "../api/common.ts";
import { spiOctets, type Header } from "../codec/header.ts";
import { findNotifies, notify, type Notify } from "../codec/notify.ts";
import type { Payload } from "../codec/payloads.ts";

type Spis = Pick<Header, "spiI" | "spiR">;
type NatSettings = Pick<Settings, "forceEncapsulation">;

function natHash({ spiI, spiR }: Spis, endpoint: Endpoint): Buffer {
  const hash = createHash("sha1").update(spiOctets(spiI, spiR));
  return hash.update(endpointAddress(endpoint)).update(u16(endpoint.port)).digest();
}

/** To signal a NAT that is not there, we claim to send from port 0, as nothing does. */
export function natNotifies(settings: NatSettings, spis: Spis, { local, remote }: Path): Notify[] {
  const source = settings.forceEncapsulation ? { ...local, port: 0 } : local;
  return [
    notify("NAT_DETECTION_SOURCE_IP", natHash(spis, source)),
    notify("NAT_DETECTION_DESTINATION_IP", natHash(spis, remote)),
  ];
}

/** Whether ESP must go in UDP. Undefined if the message has no NAT detection. */
export function needsEncapsulation(
  settings: NatSettings,
  spis: Spis,
  { local, remote }: Path,
  payloads: readonly Payload[],
): boolean | undefined {
  const sources = findNotifies(payloads, "NAT_DETECTION_SOURCE_IP");
  const destinations = findNotifies(payloads, "NAT_DETECTION_DESTINATION_IP");
  if (sources.length === 0 || destinations.length === 0) return undefined;
  const names = (notifies: Notify[], endpoint: Endpoint): boolean => {
    const hash = natHash(spis, endpoint);
    return notifies.some(({ data }) => data.equals(hash));
  };
  return settings.forceEncapsulation || !names(sources, remote) || !names(destinations, local);
}
