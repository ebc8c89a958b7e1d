// The values of IEs (TS 29.274 8).
import { concat, u16, u32, u8, unsigned, type Reader } from "@wlancore/bytes";
import { endpointAddress, familyOf, type Address, type Endpoint } from "@wlancore/ip";
import type { BitRates, PdnRequest, Qos } from "@wlancore/pdn";
import { CAUSE, IE, ie, Ies, Rejected } from "./message.ts";

export const INTERFACE = { epdgControl: 30, epdgUser: 31 } as const;

const BCE = 0x02;
const V4 = 0x80;
const V6 = 0x40;
/** PCI and PVI are set where pre-emption is disabled (TS 29.212 5.3.46 and 5.3.47). */
const PCI = 0x40;
const PVI = 0x01;

export interface Addresses {
  readonly ipv4?: Address;
  readonly ipv6?: Address;
}

export interface FTeid extends Addresses {
  readonly teid: number;
}

export const readOctet = (reader: Reader): number => reader.u8();
export const readOctets = (reader: Reader): Buffer => reader.rest();
export const readEbi = (reader: Reader): number => reader.u8() & 0x0f;
export const readGroup = (reader: Reader): Ies => new Ies(reader.rest());

/** @param inBearerContext the message is refused for a fault inside one of its Bearer Contexts (8.4) */
export function causeIe(cause: number | Rejected, inBearerContext = false): Buffer {
  const { code, offending } = typeof cause === "number" ? { code: cause, offending: undefined } : cause;
  const flags = u8(inBearerContext ? BCE : 0);
  return ie(IE.cause, 0, u8(code), flags, ...(offending ? [ie(offending.type, offending.instance)] : []));
}

export function isAcceptance(cause: number): boolean {
  return cause >= CAUSE.accepted && cause < CAUSE.contextNotFound;
}

export function fTeidIe(instance: number, interfaceType: number, teid: number, at: Endpoint): Buffer {
  const address = endpointAddress(at);
  return ie(IE.fTeid, instance, u8((familyOf(address) === 4 ? V4 : V6) | interfaceType), u32(teid), address);
}

/** The interface type is not checked: older Open5GS gives that of S5/S8. */
export function readFTeid(reader: Reader): FTeid {
  const [flags, teid] = [reader.u8(), reader.u32()];
  const ipv4 = flags & V4 ? reader.take(4) : undefined;
  return { teid, ipv4, ipv6: flags & V6 ? reader.take(16) : undefined };
}

export function paaIe({ families, ipv4, ipv6 }: PdnRequest): Buffer {
  const [v4, v6] = [families.includes(4), families.includes(6)];
  return ie(
    IE.paa,
    0,
    u8((v4 ? 1 : 0) | (v6 ? 2 : 0)),
    ...(v6 ? [u8(ipv6 ? 64 : 0), ipv6 ?? Buffer.alloc(16)] : []),
    ...(v4 ? [ipv4 ?? Buffer.alloc(4)] : []),
  );
}

export function readPaa(reader: Reader): Addresses {
  const type = reader.u8() & 0x07;
  if (type < 1 || type > 3) throw new Rejected(CAUSE.mandatoryIeIncorrect, `PDN type ${type} is not IP`);
  // The prefix length is always 64 (8.14), though older Open5GS says 8.
  const ipv6 = type & 2 ? reader.take(17).subarray(1) : undefined;
  return { ipv6, ipv4: type & 1 ? reader.take(4) : undefined };
}

export function ambrIe({ uplinkKbps, downlinkKbps }: BitRates): Buffer {
  return ie(IE.ambr, 0, u32(uplinkKbps), u32(downlinkKbps));
}

export function readAmbr(reader: Reader): BitRates {
  return { uplinkKbps: reader.u32(), downlinkKbps: reader.u32() };
}

export function qosIe({ qci, priorityLevel, mayPreempt, preemptable, mbr, gbr }: Qos): Buffer {
  const arp = (mayPreempt ? 0 : PCI) | (priorityLevel << 2) | (preemptable ? 0 : PVI);
  const rates = [mbr, gbr].flatMap((it) => [it?.uplinkKbps ?? 0, it?.downlinkKbps ?? 0]);
  return ie(IE.bearerQos, 0, u8(arp), u8(qci), ...rates.map((rate) => unsigned(rate, 5)));
}

export function readQos(reader: Reader): Qos {
  const [arp, qci] = [reader.u8(), reader.u8()];
  const rate = (): number => reader.take(5).readUIntBE(0, 5);
  const rates = (): BitRates => ({ uplinkKbps: rate(), downlinkKbps: rate() });
  const priorityLevel = (arp >> 2) & 0x0f;
  return {
    qci,
    priorityLevel,
    mayPreempt: !(arp & PCI),
    preemptable: !(arp & PVI),
    mbr: rates(),
    gbr: rates(),
  };
}

export function nodeIdentifierIe({ name, realm }: NonNullable<PdnRequest["aaaServer"]>): Buffer {
  const counted = (text: string): Buffer => concat(u8(Buffer.byteLength(text)), Buffer.from(text));
  return ie(IE.nodeIdentifier, 0, counted(name), counted(realm));
}

/** UE Local IP Address and UE UDP Port. */
export function deviceIes({ device }: PdnRequest): Buffer[] {
  if (!device) return [];
  const address = ie(IE.ipAddress, 0, endpointAddress(device));
  return device.port === 0 ? [address] : [address, ie(IE.portNumber, 0, u16(device.port))];
}

export function recoveryIe(restartCounter: number): Buffer {
  return ie(IE.recovery, 0, u8(restartCounter & 0xff));
}
