// Create Session and Delete Session on S2b (TS 29.274 7.2.1, 7.2.2 and 7.2.9.1).
import { encodeTbcd, fail, ok, u16, u8, unsigned, type Result } from "@wlancore/bytes";
import { endpointAddress, familyOf, formatAddress, type Endpoint } from "@wlancore/ip";
import { decodePco, encodeApn, encodePcoRequest, encodePlmn } from "@wlancore/pdn";
import { grantedAddresses, isSpecified, refusalOf, selectionMode } from "@wlancore/pdn";
import type { Connection, PdnBearer, PdnConnection, PdnRefusalCause, PdnRequest, Pco } from "@wlancore/pdn";
import { ambrIe, deviceIes, fTeidIe, INTERFACE, isAcceptance, nodeIdentifierIe, paaIe } from "./ies.ts";
import { qosIe, readAmbr, readFTeid, readGroup, readOctet, readOctets, readPaa, readQos } from "./ies.ts";
import type { FTeid } from "./ies.ts";
import { attempt, CAUSE, GTP_C_PORT, GTP_U_PORT, IE, ie, Rejected, type Ies } from "./message.ts";
import type { Tft } from "./tft.ts";

export interface GtpState {
  /** The default bearer's. */
  readonly ebi: number;
  /** The PGW's, for signalling. 0 until it is known. */
  readonly teid: number;
  /** By EBI, with the filters for the downlink too. */
  readonly tfts: Readonly<Record<number, Tft>>;
}

export type Session = Connection<GtpState>;

const RAT_WLAN = 3;
const MAX_F_TEID_LENGTH = 25;
const DUAL_ADDRESS = 0x80;
const HANDOVER = 0x20;
const UNAUTHENTICATED_IMSI = 0x40;
const MS_FROM_1900_TO_1970 = 2_208_988_800_000;
const MS_IN_NTP_ERA = 2 ** 32 * 1000;

export function createSessionIes(session: Session, userPlane: Endpoint, nowMs: number): Buffer[] {
  const { request, key, local, state } = session;
  const { imsi, msisdn, imei, aaaServer, chargingCharacteristics: charging } = request;
  const bearer = [ie(IE.ebi, 0, u8(state.ebi)), fTeidIe(5, INTERFACE.epdgUser, key, userPlane)];
  const apco = encodePcoRequest(request);
  return [
    imsi && ie(IE.imsi, 0, encodeTbcd(imsi)),
    msisdn && ie(IE.msisdn, 0, encodeTbcd(msisdn)),
    imei && ie(IE.mei, 0, encodeTbcd(imei)),
    ie(IE.servingNetwork, 0, encodePlmn(request.servingNetwork)),
    ie(IE.ratType, 0, u8(RAT_WLAN)),
    indicationIe(request),
    fTeidIe(0, INTERFACE.epdgControl, key, local),
    ie(IE.apn, 0, encodeApn(request.apn)),
    ie(IE.selectionMode, 0, u8(selectionMode(request))),
    paaIe(request),
    ambrIe(request.ambr),
    ie(IE.bearerContext, 0, ...bearer, qosIe(request.qos)),
    charging !== undefined && ie(IE.chargingCharacteristics, 0, u16(charging)),
    ...deviceIes(request),
    apco.length > 1 && ie(IE.apco, 0, apco),
    // So that a delayed request cannot replace the session of a later one (13.2).
    ie(IE.millisecondTimeStamp, 0, unsigned(Math.floor(nowMs + MS_FROM_1900_TO_1970) % MS_IN_NTP_ERA, 6)),
    aaaServer && nodeIdentifierIe(aaaServer),
  ].filter((it) => Buffer.isBuffer(it));
}

function indicationIe({ families, handover, imsi, emergency }: PdnRequest): Buffer | undefined {
  const first = (families.length === 2 ? DUAL_ADDRESS : 0) | (handover ? HANDOVER : 0);
  const second = imsi && emergency === "unauthenticated" ? UNAUTHENTICATED_IMSI : 0;
  return first || second ? ie(IE.indication, 0, Buffer.of(first, second, 0, 0)) : undefined;
}

export function deleteSessionIes({ request, key, local, state }: Session): Buffer[] {
  return [ie(IE.ebi, 0, u8(state.ebi)), fTeidIe(0, INTERFACE.epdgControl, key, local), ...deviceIes(request)];
}

/** Where the PGW wants further requests. Some put it in the Sender F-TEID, as on S11. */
export function readControlEnd(ies: Ies, asked: Endpoint): { teid: number; pgw: Endpoint } {
  const fTeid = ies.optional(IE.fTeid, 1, readFTeid) ?? ies.need(IE.fTeid, 0, readFTeid);
  const address = addressLike(asked, fTeid) ?? asked.address;
  return { teid: fTeid.teid, pgw: address === asked.address ? asked : { address, port: GTP_C_PORT } };
}

export function readGrant(
  ies: Ies,
  { request, key, state }: Session,
  userPlane: Endpoint,
): Result<PdnConnection, PdnRefusalCause> {
  const result = attempt((): Result<PdnConnection, PdnRefusalCause> => {
    const context = ies.need(IE.bearerContext, 0, readGroup);
    const code = context.optional(IE.cause, 0, readOctet) ?? CAUSE.accepted;
    if (!isAcceptance(code)) return { ok: false, ...refusalOf(code) };
    const addresses = grantedAddresses(request, ies.need(IE.paa, 0, readPaa));
    if (!addresses.ok) return addresses;
    const qos = context.optional(IE.bearerQos, 0, readQos) ?? request.qos;
    const { remoteTeid, path } = readUserEnd(context, 2, userPlane);
    const bearers = [{ ebi: state.ebi, qos, localTeid: key, remoteTeid, path }];
    const ambr = ies.optional(IE.ambr, 0, readAmbr) ?? request.ambr;
    return ok({ ...addresses.value, ...readPco(ies), ambr, bearers });
  });
  return result instanceof Rejected ? fail("pgw-bad-answer", result.message) : result;
}

export function readPco(ies: Ies): Pco {
  return decodePco(ies.optional(IE.apco, 0, readOctets) ?? ies.optional(IE.pco, 0, readOctets));
}

/**
 * The PGW's end of a bearer, with the IE's value to echo.
 * @param s5Instance where S5/S8 has it in this message, which is where Open5GS puts it in Create Bearer
 */
export function readUserEnd(
  context: Ies,
  s5Instance: number,
  local: Endpoint,
): Pick<PdnBearer, "remoteTeid" | "path"> & { value: Buffer } {
  const instance = [4, s5Instance].find((it) => context.has(IE.fTeid, it));
  if (instance === undefined)
    throw new Rejected(CAUSE.conditionalIeMissing, "a bearer has no F-TEID", { type: IE.fTeid, instance: 4 });
  const fTeid = context.need(IE.fTeid, instance, readFTeid);
  const address = addressLike(local, fTeid);
  if (!address || fTeid.teid === 0) {
    const detail = `a bearer's F-TEID has TEID 0, or no address that ${local.address} can reach`;
    throw new Rejected(CAUSE.mandatoryIeIncorrect, detail, { type: IE.fTeid, instance });
  }
  const value = context.need(IE.fTeid, instance, readOctets).subarray(0, MAX_F_TEID_LENGTH);
  return { remoteTeid: fTeid.teid, path: { local, peer: { address, port: GTP_U_PORT } }, value };
}

function addressLike(endpoint: Endpoint, { ipv4, ipv6 }: FTeid): string | undefined {
  const address = familyOf(endpointAddress(endpoint)) === 4 ? ipv4 : ipv6;
  return address && isSpecified(address) ? formatAddress(address) : undefined;
}
