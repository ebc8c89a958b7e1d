import {
  integer,
  ipv4,
  ipv6,
  ipv6Prefix,
  octets,
  operatorName,
  taggedInteger,
  taggedText,
  text,
  type Format,
} from "./formats.ts";

export interface Definition<T> {
  readonly name: string;
  readonly type: number;
  readonly format: Format<T>;
  /** Set for an attribute that travels inside Vendor-Specific. */
  readonly vendor?: number;
}

export const VENDOR_SPECIFIC = 26;
const MICROSOFT = 311;
const THREE_GPP = 10415;

function define<T>(name: string, type: number, format: Format<T>, vendor?: number): Definition<T> {
  return { name, type, format, vendor };
}

export const Attr = {
  // RFC 2865
  UserName: define("User-Name", 1, text),
  UserPassword: define("User-Password", 2, octets),
  ChapPassword: define("CHAP-Password", 3, octets),
  NasIpAddress: define("NAS-IP-Address", 4, ipv4),
  NasPort: define("NAS-Port", 5, integer),
  ServiceType: define("Service-Type", 6, integer),
  FramedIpAddress: define("Framed-IP-Address", 8, ipv4),
  FilterId: define("Filter-Id", 11, text),
  FramedMtu: define("Framed-MTU", 12, integer),
  ReplyMessage: define("Reply-Message", 18, text),
  State: define("State", 24, octets),
  Class: define("Class", 25, octets),
  SessionTimeout: define("Session-Timeout", 27, integer),
  IdleTimeout: define("Idle-Timeout", 28, integer),
  TerminationAction: define("Termination-Action", 29, integer),
  CalledStationId: define("Called-Station-Id", 30, text),
  CallingStationId: define("Calling-Station-Id", 31, text),
  NasIdentifier: define("NAS-Identifier", 32, text),
  ProxyState: define("Proxy-State", 33, octets),
  ChapChallenge: define("CHAP-Challenge", 60, octets),
  NasPortType: define("NAS-Port-Type", 61, integer),
  // RFC 2866
  AcctStatusType: define("Acct-Status-Type", 40, integer),
  AcctDelayTime: define("Acct-Delay-Time", 41, integer),
  AcctInputOctets: define("Acct-Input-Octets", 42, integer),
  AcctOutputOctets: define("Acct-Output-Octets", 43, integer),
  AcctSessionId: define("Acct-Session-Id", 44, text),
  AcctSessionTime: define("Acct-Session-Time", 46, integer),
  AcctInputPackets: define("Acct-Input-Packets", 47, integer),
  AcctOutputPackets: define("Acct-Output-Packets", 48, integer),
  AcctTerminateCause: define("Acct-Terminate-Cause", 49, integer),
  AcctMultiSessionId: define("Acct-Multi-Session-Id", 50, text),
  // RFC 2868
  TunnelType: define("Tunnel-Type", 64, taggedInteger),
  TunnelMediumType: define("Tunnel-Medium-Type", 65, taggedInteger),
  TunnelPassword: define("Tunnel-Password", 69, octets),
  TunnelPrivateGroupId: define("Tunnel-Private-Group-Id", 81, taggedText),
  // RFC 2869, 3579
  AcctInputGigawords: define("Acct-Input-Gigawords", 52, integer),
  AcctOutputGigawords: define("Acct-Output-Gigawords", 53, integer),
  EventTimestamp: define("Event-Timestamp", 55, integer),
  ConnectInfo: define("Connect-Info", 77, text),
  EapMessage: define("EAP-Message", 79, octets),
  MessageAuthenticator: define("Message-Authenticator", 80, octets),
  AcctInterimInterval: define("Acct-Interim-Interval", 85, integer),
  // RFC 4372, 3162, 5176, 5580
  ChargeableUserIdentity: define("Chargeable-User-Identity", 89, octets),
  NasIpv6Address: define("NAS-IPv6-Address", 95, ipv6),
  FramedIpv6Prefix: define("Framed-IPv6-Prefix", 97, ipv6Prefix),
  ErrorCause: define("Error-Cause", 101, integer),
  OperatorName: define("Operator-Name", 126, operatorName),
  // RFC 2548
  MsMppeSendKey: define("MS-MPPE-Send-Key", 16, octets, MICROSOFT),
  MsMppeRecvKey: define("MS-MPPE-Recv-Key", 17, octets, MICROSOFT),
  // TS 29.061 16.4.7
  ThreeGppImsi: define("3GPP-IMSI", 1, text, THREE_GPP),
  ThreeGppChargingId: define("3GPP-Charging-Id", 2, integer, THREE_GPP),
  ThreeGppImsiMccMnc: define("3GPP-IMSI-MCC-MNC", 8, text, THREE_GPP),
  ThreeGppChargingCharacteristics: define("3GPP-Charging-Characteristics", 13, text, THREE_GPP),
  ThreeGppSgsnMccMnc: define("3GPP-SGSN-MCC-MNC", 18, text, THREE_GPP),
  ThreeGppImeisv: define("3GPP-IMEISV", 20, text, THREE_GPP),
  ThreeGppRatType: define("3GPP-RAT-Type", 21, octets, THREE_GPP),
} as const;

export const NasPortType = { Virtual: 5, Wireless80211: 19 } as const;
export const TerminationAction = { Default: 0, RadiusRequest: 1 } as const;
export const AcctStatusType = { Start: 1, Stop: 2, InterimUpdate: 3, On: 7, Off: 8 } as const;

export const AcctTerminateCause = {
  UserRequest: 1,
  LostCarrier: 2,
  LostService: 3,
  IdleTimeout: 4,
  SessionTimeout: 5,
  AdminReset: 6,
  AdminReboot: 7,
  NasRequest: 10,
  NasReboot: 11,
  ReauthenticationFailure: 20,
} as const;

/** RFC 5176 3.5 */
export const ErrorCause = {
  ResidualSessionContextRemoved: 201,
  InvalidEapPacket: 202,
  UnsupportedAttribute: 401,
  MissingAttribute: 402,
  NasIdentificationMismatch: 403,
  InvalidRequest: 404,
  UnsupportedService: 405,
  UnsupportedExtension: 406,
  InvalidAttributeValue: 407,
  AdministrativelyProhibited: 501,
  RequestNotRoutable: 502,
  SessionContextNotFound: 503,
  SessionContextNotRemovable: 504,
  OtherProxyProcessingError: 505,
  ResourcesUnavailable: 506,
  RequestInitiated: 507,
  MultipleSessionSelectionUnsupported: 508,
} as const;
