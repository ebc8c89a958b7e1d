// Values that take several attributes.
import { concat } from "@wlancore/bytes";
import { attribute, find, findAll, type HasAttributes } from "./attributes.ts";
import { Attr } from "./dictionary.ts";
import { MAX_VALUE_LENGTH, type Attribute } from "./packet.ts";

/** RFC 3579 3.1. An empty packet makes the one empty attribute that means EAP-Start. */
export function eapAttributes(eap: Buffer): Attribute[] {
  const length = Math.max(1, Math.ceil(eap.length / MAX_VALUE_LENGTH));
  return Array.from({ length }, (_, i) =>
    attribute(Attr.EapMessage, eap.subarray(i * MAX_VALUE_LENGTH, (i + 1) * MAX_VALUE_LENGTH)),
  );
}

/** Empty for EAP-Start, undefined when there is no EAP-Message. */
export function findEap(message: HasAttributes): Buffer | undefined {
  const parts = findAll(message, Attr.EapMessage);
  return parts.length > 0 ? concat(...parts) : undefined;
}

const TUNNEL_TYPE_VLAN = 13;
const TUNNEL_MEDIUM_802 = 6;
const MAX_VLAN = 4094;

/** RFC 3580 3.31 */
export function vlanAttributes(vlan: number): Attribute[] {
  return [
    attribute(Attr.TunnelType, TUNNEL_TYPE_VLAN),
    attribute(Attr.TunnelMediumType, TUNNEL_MEDIUM_802),
    attribute(Attr.TunnelPrivateGroupId, String(vlan)),
  ];
}

export function findVlan(message: HasAttributes): number | undefined {
  if (find(message, Attr.TunnelType) !== TUNNEL_TYPE_VLAN) return undefined;
  if (find(message, Attr.TunnelMediumType) !== TUNNEL_MEDIUM_802) return undefined;
  const vlan = Number(/^\d+$/.exec(find(message, Attr.TunnelPrivateGroupId) ?? "")?.[0]);
  return vlan >= 1 && vlan <= MAX_VLAN ? vlan : undefined;
}

/** Input is what the access point received from the device. */
export interface Usage {
  readonly inputOctets: bigint;
  readonly outputOctets: bigint;
}

/** RFC 2869 5.1, 5.2 */
export function usageAttributes({ inputOctets, outputOctets }: Usage): Attribute[] {
  const word = (count: bigint): number => Number(BigInt.asUintN(32, count));
  return [
    attribute(Attr.AcctInputOctets, word(inputOctets)),
    attribute(Attr.AcctOutputOctets, word(outputOctets)),
    attribute(Attr.AcctInputGigawords, word(inputOctets >> 32n)),
    attribute(Attr.AcctOutputGigawords, word(outputOctets >> 32n)),
  ];
}

/** A missing counter reads as zero. */
export function findUsage(message: HasAttributes): Usage {
  const join = (high = 0, low = 0): bigint => (BigInt(high) << 32n) + BigInt(low);
  return {
    inputOctets: join(find(message, Attr.AcctInputGigawords), find(message, Attr.AcctInputOctets)),
    outputOctets: join(find(message, Attr.AcctOutputGigawords), find(message, Attr.AcctOutputOctets)),
  };
}
