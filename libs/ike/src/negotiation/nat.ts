/** NAT detection (RFC 7296 2.23). */
import { hash } from "node:crypto";
import { concat, u16 } from "@wlancore/bytes";
import { endpointAddress, type Endpoint } from "@wlancore/ip";
import type { Path, Settings } from "../api/common.ts";
import { spiOctets, type Header } from "../codec/header.ts";
import { findNotifies, findNotify, notify, type Notify } from "../codec/notify.ts";
import type { Payload } from "../codec/payloads.ts";

type Spis = Pick<Header, "spiI" | "spiR">;
type NatSettings = Pick<Settings, "forceEncapsulation">;

function natHash({ spiI, spiR }: Spis, endpoint: Endpoint): Buffer {
  const text = concat(spiOctets(spiI, spiR), endpointAddress(endpoint), u16(endpoint.port));
  return Buffer.from(hash("sha1", text, "binary"), "binary");
}

/** To signal a NAT that is not there, we claim to send from port 0, as nothing does. */
export function natNotifies(settings: NatSettings, spis: Spis, { local, remote }: Path): Notify[] {
  const source = settings.forceEncapsulation ? { address: local.address, port: 0 } : local;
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
    const expected = natHash(spis, endpoint);
    return notifies.some(({ data }) => data.equals(expected));
  };
  return settings.forceEncapsulation || !names(sources, remote) || !names(destinations, local);
}

/** Whether a request came by other addresses or ports than its NO_NATS_ALLOWED names (RFC 4555 3.9). */
export function crossedForbiddenNat(payloads: readonly Payload[], { local, remote }: Path): boolean {
  const named = findNotify(payloads, "NO_NATS_ALLOWED")?.data;
  if (!named) return false;
  return !named.equals(
    concat(endpointAddress(remote), endpointAddress(local), u16(remote.port), u16(local.port)),
  );
}
