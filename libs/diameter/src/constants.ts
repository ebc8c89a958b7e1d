export const VENDOR_3GPP = 10415;

/** SWa shares STa's id. */
export const APPLICATION = {
  base: 0,
  nasreq: 1,
  accounting: 3,
  eap: 5,
  wx: 16777219,
  sta: 16777250,
  swa: 16777250,
  swm: 16777264,
  swx: 16777265,
  s6b: 16777272,
  relay: 0xffffffff,
} as const;

/** Result-Code, RFC 6733 7.1 */
export const RESULT = {
  multiRoundAuth: 1001,
  success: 2001,
  limitedSuccess: 2002,
  commandUnsupported: 3001,
  unableToDeliver: 3002,
  realmNotServed: 3003,
  tooBusy: 3004,
  loopDetected: 3005,
  redirectIndication: 3006,
  applicationUnsupported: 3007,
  invalidHdrBits: 3008,
  invalidAvpBits: 3009,
  unknownPeer: 3010,
  authenticationRejected: 4001,
  outOfSpace: 4002,
  electionLost: 4003,
  avpUnsupported: 5001,
  unknownSessionId: 5002,
  authorizationRejected: 5003,
  invalidAvpValue: 5004,
  missingAvp: 5005,
  resourcesExceeded: 5006,
  contradictingAvps: 5007,
  avpNotAllowed: 5008,
  avpOccursTooManyTimes: 5009,
  noCommonApplication: 5010,
  unsupportedVersion: 5011,
  unableToComply: 5012,
  invalidBitInHeader: 5013,
  invalidAvpLength: 5014,
  invalidMessageLength: 5015,
  invalidAvpBitCombo: 5016,
  noCommonSecurity: 5017,
} as const;

/** 3GPP's Experimental-Result-Code. The numbers overlap those of Result-Code. */
export const EXPERIMENTAL = {
  authenticationDataUnavailable: 4181,
  userUnknown: 5001,
  identityNotRegistered: 5003,
  roamingNotAllowed: 5004,
  identityAlreadyRegistered: 5005,
  authSchemeNotSupported: 5006,
  userNoWlanSubscription: 5041,
  wApnUnusedByUser: 5042,
  userNoWApnSubscription: 5044,
  userNoNon3gppSubscription: 5450,
  userNoApnSubscription: 5451,
  ratTypeNotAllowed: 5452,
  illegalEquipment: 5554,
} as const;

export const ACCOUNTING_RECORD_TYPE = { event: 1, start: 2, interim: 3, stop: 4 } as const;
export const AUTH_REQUEST_TYPE = { authenticateOnly: 1, authorizeOnly: 2, authorizeAuthenticate: 3 } as const;
export const AUTH_SESSION_STATE = { stateMaintained: 0, noStateMaintained: 1 } as const;
export const DISCONNECT_CAUSE = { rebooting: 0, busy: 1, doNotWantToTalkToYou: 2 } as const;
export const RE_AUTH_REQUEST_TYPE = { authorizeOnly: 0, authorizeAuthenticate: 1 } as const;
export const REDIRECT_HOST_USAGE = {
  dontCache: 0,
  allSession: 1,
  allRealm: 2,
  realmAndApplication: 3,
  allApplication: 4,
  allHost: 5,
  allUser: 6,
} as const;
export const TERMINATION_CAUSE = {
  logout: 1,
  serviceNotProvided: 2,
  badAnswer: 3,
  administrative: 4,
  linkBroken: 5,
  authExpired: 6,
  userMoved: 7,
  sessionTimeout: 8,
} as const;
export const SUBSCRIPTION_ID_TYPE = { e164: 0, imsi: 1, sipUri: 2, nai: 3, private: 4 } as const;

export const AN_TRUSTED = { trusted: 0, untrusted: 1 } as const;
/** Non-3GPP-IP-Access, Non-3GPP-IP-Access-APN, WLAN-Access, WLAN-3GPP-IP-Access and WLAN-Direct-IP-Access */
export const ACCESS = { allowed: 0, barred: 1 } as const;
export const AUTHENTICATION_METHOD = { eapSim: 0, eapAka: 1 } as const;
export const AUTHENTICATION_SCHEME = { aka: "EAP-AKA", akaPrime: "EAP-AKA'" } as const;
export const PDN_GW_ALLOCATION_TYPE = { static: 0, dynamic: 1 } as const;
export const PDN_TYPE = { ipv4: 0, ipv6: 1, ipv4v6: 2, ipv4OrIpv6: 3 } as const;
/** Pre-emption-Capability and Pre-emption-Vulnerability */
export const RAT_TYPE = { wlan: 0, virtual: 1, eutran: 1004, hrpd: 2001 } as const;
export const REASON_CODE = { permanentTermination: 0, newServerAssigned: 1 } as const;
export const SERVER_ASSIGNMENT_TYPE = {
  noAssignment: 0,
  registration: 1,
  reRegistration: 2,
  timeoutDeregistration: 4,
  userDeregistration: 5,
  administrativeDeregistration: 8,
  authenticationFailure: 9,
  authenticationTimeout: 10,
  aaaUserDataRequest: 12,
  pgwUpdate: 13,
} as const;
export const VPLMN_DYNAMIC_ADDRESS = { notAllowed: 0, allowed: 1 } as const;

/** Bits of MIP6-Feature-Vector: RFC 5447 4.2.5, RFC 5779 5.5 and TS 29.273 5.2.3.3 */
export const MIP6_FEATURE = {
  mip6Integrated: 1n,
  localHomeAgentAssignment: 2n,
  pmip6: 1n << 40n,
  ip4HomeAddress: 1n << 41n,
  assignLocalIp: 1n << 43n,
  mip4: 1n << 44n,
  gtpv2: 1n << 46n,
} as const;
