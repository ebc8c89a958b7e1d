// Proxy Binding Update and Acknowledgement (RFC 5213 6.9.1, RFC 5844 3.2.3, RFC 5845 4.2, TS 29.275 5).
import { concat, encodeTbcd, fail, ok, u16, u32, u8, type Result } from "@wlancore/bytes";
import type { Endpoint } from "@wlancore/ip";
import { decodePco, encodeApn, encodePcoRequest, encodePlmn } from "@wlancore/pdn";
import { grantedAddresses, refusalOf, selectionMode } from "@wlancore/pdn";
import type { Connection, PdnConnection, PdnRefusalCause, PdnRequest, Refusal } from "@wlancore/pdn";
import { MH, naiOption, OPTION, option, SUBTYPE, valueOf, vendorOption, vendorValueOf } from "./message.ts";
import type { Message, Option } from "./message.ts";

/** The addresses as the LMA gave them, which later updates repeat: the values of their options. */
export interface Home {
  readonly prefix?: Buffer;
  readonly ipv4?: Buffer;
}

export interface PmipState {
  /** Once the LMA holds a binding. */
  readonly home?: Home;
  /** As granted. */
  readonly lifetimeMs: number;
}

export type Binding = Connection<PmipState>;
export type Purpose = "register" | "refresh" | "deregister";

export const LIFETIME_UNIT_MS = 4000;
export const FIRST_REFUSAL = 128;
export const TIMESTAMP_LOWER_THAN_PREV_ACCEPTED = 157;

const ACKNOWLEDGE = 0x8000;
const PROXY = 0x0200;
const HANDOFF = { newInterface: 1, betweenInterfaces: 2, unknown: 4, unchanged: 5 };
const IEEE_802_11 = 4;

const STATUSES: Readonly<Record<number, readonly [PdnRefusalCause, string]>> = {
  129: ["pgw-not-authorized", "administratively prohibited"],
  130: ["pgw-congested", "insufficient resources"],
  151: ["pgw-not-authorized", "SERVICE_AUTHORIZATION_FAILED"],
  152: ["pgw-not-authorized", "PROXY_REG_NOT_ENABLED"],
  153: ["pgw-refused", "NOT_LMA_FOR_THIS_MOBILE_NODE"],
  154: ["pgw-refused", "MAG_NOT_AUTHORIZED_FOR_PROXY_REG"],
  155: ["pgw-no-address", "NOT_AUTHORIZED_FOR_HOME_NETWORK_PREFIX"],
  156: ["pgw-refused", "TIMESTAMP_MISMATCH, so the two clocks differ"],
  159: ["pgw-no-context", "BCE_PBU_PREFIX_SET_DO_NOT_MATCH"],
  170: ["pgw-wrong-family", "NOT_AUTHORIZED_FOR_IPV4_MOBILITY_SERVICE"],
  171: ["pgw-no-address", "NOT_AUTHORIZED_FOR_IPV4_HOME_ADDRESS"],
  172: ["pgw-wrong-family", "NOT_AUTHORIZED_FOR_IPV6_MOBILITY_SERVICE"],
};

export interface Update {
  readonly purpose: Purpose;
  readonly sequence: number;
  /** In 1/65536 s since 1970. */
  readonly timestamp: number;
  readonly lifetimeMs: number;
}

export function bindingUpdate({ request, key, state }: Binding, update: Update): Message {
  const { purpose, sequence, timestamp, lifetimeMs } = update;
  const { prefix, ipv4 } = (purpose !== "register" && state.home) || wantedHome(request);
  const lifetime = purpose === "deregister" ? 0 : Math.ceil(lifetimeMs / LIFETIME_UNIT_MS);
  const options = [
    naiOption(request.nai),
    option(OPTION.serviceSelection, encodeApn(request.apn)),
    prefix && option(OPTION.homeNetworkPrefix, prefix),
    ...accessOptions(request, purpose),
    option(OPTION.timestamp, u32(Math.floor(timestamp / 2 ** 32)), u32(timestamp % 2 ** 32)),
    purpose !== "deregister" && option(OPTION.greKey, u16(0), u32(key)),
    ipv4 && option(OPTION.ipv4Request, ipv4),
    ...(purpose === "register" ? vendorOptions(request) : []),
  ].filter((it) => typeof it === "object");
  return {
    type: MH.bindingUpdate,
    data: concat(u16(sequence), u16(ACKNOWLEDGE | PROXY), u16(lifetime)),
    options,
  };
}

function accessOptions({ handover }: PdnRequest, purpose: Purpose): Option[] {
  const first = handover ? HANDOFF.betweenInterfaces : HANDOFF.newInterface;
  const handoff = { register: first, refresh: HANDOFF.unchanged, deregister: HANDOFF.unknown }[purpose];
  return [
    option(OPTION.handoffIndicator, u16(handoff)),
    option(OPTION.accessTechnologyType, u16(IEEE_802_11)),
  ];
}

/** RFC 5213 6.9.1.2, step 6: such an acknowledgement grants nothing, and its update is not sent again. */
export function contradictsUpdate(ack: Message, request: PdnRequest, purpose: Purpose): boolean {
  // The first octet of each is reserved.
  return accessOptions(request, purpose).some(
    ({ type, value }) => (valueOf(ack, type)?.[1] ?? value[1]) !== value[1],
  );
}

export const CONTRADICTION = "the PGW answered with another Handoff Indicator or Access Technology Type";

/** Zeros ask the LMA to choose. */
function wantedHome({ families, ipv4, ipv6 }: PdnRequest): Home {
  const prefix = ipv6 ? concat(u16(64), ipv6.subarray(0, 8), Buffer.alloc(8)) : Buffer.alloc(18);
  return {
    ...(families.includes(6) && { prefix }),
    ...(families.includes(4) && { ipv4: ipv4 ? concat(u8(32 << 2), u8(0), ipv4) : Buffer.alloc(6) }),
  };
}

function vendorOptions(request: PdnRequest): Option[] {
  const { imsi, imei, msisdn, emergency, chargingCharacteristics: charging } = request;
  const pco = encodePcoRequest(request);
  return [
    // S2b has had APCO since Release 11, and an older PGW reads only PCO.
    pco.length > 1 && vendorOption(SUBTYPE.pco, pco),
    pco.length > 1 && vendorOption(SUBTYPE.apco, pco),
    vendorOption(SUBTYPE.selectionMode, u8(selectionMode(request))),
    charging !== undefined && vendorOption(SUBTYPE.chargingCharacteristics, u16(charging)),
    imei && vendorOption(SUBTYPE.mei, encodeTbcd(imei)),
    msisdn && vendorOption(SUBTYPE.msisdn, encodeTbcd(msisdn)),
    vendorOption(SUBTYPE.servingNetwork, encodePlmn(request.servingNetwork)),
    imsi && emergency === "unauthenticated" && vendorOption(SUBTYPE.unauthenticatedImsi, encodeTbcd(imsi)),
  ].filter((it) => typeof it === "object");
}

/** True too if the message names no service. An APN comes as labels (TS 29.275) or as text (RFC 5149). */
export function isForApn(message: Message, apn: string): boolean {
  const named = valueOf(message, OPTION.serviceSelection)?.toString("latin1").toLowerCase();
  return (
    named === undefined || [apn, encodeApn(apn).toString("latin1")].some((it) => it.toLowerCase() === named)
  );
}

export function refusalIn(ack: Message): Refusal {
  const status = ack.data.readUInt8();
  const [cause, meaning] = STATUSES[status] ?? ["pgw-refused", "rejected"];
  const detail = `status ${status}: ${meaning}`;
  const code = vendorValueOf(ack, SUBTYPE.errorCode)?.[0];
  if (code === undefined) return { cause, detail };
  const specific = refusalOf(code);
  return {
    cause: specific.cause === "pgw-refused" ? cause : specific.cause,
    detail: `${detail}; ${specific.detail}`,
  };
}

export function homeIn(ack: Message): Home {
  const prefix = valueOf(ack, OPTION.homeNetworkPrefix, 18);
  const reply = valueOf(ack, OPTION.ipv4Reply, 6);
  const granted = reply && reply.readUInt8() < FIRST_REFUSAL;
  return {
    ...(prefix?.subarray(2).some(Boolean) && { prefix: Buffer.from(prefix) }),
    ...(granted && { ipv4: concat(u8(reply.readUInt8(1) & 0xfc), u8(0), reply.subarray(2)) }),
  };
}

export function uplinkKeyIn(ack: Message): number | undefined {
  return valueOf(ack, OPTION.greKey, 6)?.readUInt32BE(2);
}

export function grantIn(
  ack: Message,
  { request, key, pgw, state }: Binding,
  local: Endpoint,
): Result<PdnConnection, PdnRefusalCause> {
  const { ipv4, prefix } = state.home ?? {};
  const addresses = grantedAddresses(request, { ipv4: ipv4?.subarray(2), ipv6: prefix?.subarray(2) });
  const remoteTeid = uplinkKeyIn(ack);
  if (contradictsUpdate(ack, request, "register")) return fail("pgw-bad-answer", CONTRADICTION);
  if (!addresses.ok) return addresses;
  if (remoteTeid === undefined) return fail("pgw-bad-answer", "the PGW gave no GRE key");
  if (state.lifetimeMs === 0) return fail("pgw-bad-answer", "the PGW gave a lifetime of 0");
  const pco = decodePco(vendorValueOf(ack, SUBTYPE.apco) ?? vendorValueOf(ack, SUBTYPE.pco));
  const bearers = [{ localTeid: key, remoteTeid, path: { local, peer: { address: pgw.address, port: 0 } } }];
  return ok({ ...addresses.value, ...pco, ambr: request.ambr, bearers });
}
