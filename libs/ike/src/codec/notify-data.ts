/** The notifies whose data has a structure. Data that cannot be read counts as absent. */
import { concat, decodeTbcd, EMPTY, encodeTbcd, u16 } from "@wlancore/bytes";
import { GROUPS, nameById, type Group } from "@wlancore/transforms";
import type { DeviceIdentity, Gateway } from "../api/common.ts";
import { findNotify, notify, type Notify } from "./notify.ts";
import type { Payload } from "./payloads.ts";

export function invalidKeNotify(group: Group): Notify {
  return notify("INVALID_KE_PAYLOAD", u16(GROUPS[group].id));
}

export function readWantedGroup(payloads: readonly Payload[]): Group | undefined {
  const data = findNotify(payloads, "INVALID_KE_PAYLOAD")?.data;
  return data?.length === 2 ? nameById(GROUPS, data.readUInt16BE()) : undefined;
}

const IDENTITY_TYPE = { imei: 1, imeisv: 2 } as const;
const IDENTITY_DIGITS = { imei: /^\d{15}$/, imeisv: /^\d{16}$/ };

/** TS 24.302 8.2.9.2. Without an identity, it asks for the IMEI. */
export function deviceIdentityNotify(identity?: DeviceIdentity): Notify {
  const digits = identity ? encodeTbcd(identity.digits) : EMPTY;
  const type = Buffer.of(IDENTITY_TYPE[identity?.type ?? "imei"]);
  return notify("DEVICE_IDENTITY", concat(u16(type.length + digits.length), type, digits));
}

export function readDeviceIdentity(payloads: readonly Payload[]): DeviceIdentity | undefined {
  const data = findNotify(payloads, "DEVICE_IDENTITY")?.data ?? EMPTY;
  const type = (["imei", "imeisv"] as const).find((name) => IDENTITY_TYPE[name] === data[2]);
  const digits = decodeTbcd(data.subarray(3));
  return type && IDENTITY_DIGITS[type].test(digits) ? { type, digits } : undefined;
}

/** GPRS timer 3 (TS 24.008 10.5.7.4a): a unit in the top three bits, a count in the low five. Finest first. */
const TIMER_UNITS = [
  { code: 3, ms: 2000 },
  { code: 4, ms: 30_000 },
  { code: 5, ms: 60_000 },
  { code: 0, ms: 600_000 },
  { code: 1, ms: 3_600_000 },
  { code: 2, ms: 36_000_000 },
  { code: 6, ms: 1_152_000_000 },
];
const MAX_COUNT = 0x1f;
const TIMER_OFF = 7 << 5;

export function backoffNotify(backoffMs: number): Notify {
  const unit = TIMER_UNITS.find(({ ms }) => backoffMs <= MAX_COUNT * ms);
  const timer = unit ? (unit.code << 5) | Math.ceil(Math.max(0, backoffMs) / unit.ms) : TIMER_OFF;
  return notify("BACKOFF_TIMER", Buffer.of(1, timer));
}

export function readBackoff(payloads: readonly Payload[]): number | undefined {
  const timer = findNotify(payloads, "BACKOFF_TIMER")?.data[1];
  if (timer === undefined) return undefined;
  const unit = TIMER_UNITS.find(({ code }) => code === timer >> 5);
  return unit ? unit.ms * (timer & MAX_COUNT) : Infinity;
}

const GATEWAY_TYPE = { ipv4: 1, ipv6: 2, fqdn: 3 } as const;

/** RFC 5685 9.2 and 9.3. */
export function gatewayNotify(name: "REDIRECT" | "REDIRECTED_FROM", gateway: Gateway): Notify {
  const [type, identity] =
    "fqdn" in gateway
      ? [GATEWAY_TYPE.fqdn, Buffer.from(gateway.fqdn)]
      : [gateway.address.length === 4 ? GATEWAY_TYPE.ipv4 : GATEWAY_TYPE.ipv6, gateway.address];
  return notify(name, concat(Buffer.of(type, identity.length), identity));
}

/** In IKE_SA_INIT, a REDIRECT counts only if it ends in our `nonce` (RFC 5685 3). */
export function readRedirect(payloads: readonly Payload[], nonce: Buffer = EMPTY): Gateway | undefined {
  const data = findNotify(payloads, "REDIRECT")?.data ?? EMPTY;
  const [type, length = 0] = data;
  const identity = data.subarray(2, 2 + length);
  if (identity.length !== length || !data.subarray(2 + length).equals(nonce)) return undefined;
  if (type === GATEWAY_TYPE.fqdn) {
    const fqdn = identity.toString("latin1");
    return /^[\w.-]+$/.test(fqdn) ? { fqdn } : undefined;
  }
  const fits = (type === GATEWAY_TYPE.ipv4 && length === 4) || (type === GATEWAY_TYPE.ipv6 && length === 16);
  return fits ? { address: identity } : undefined;
}
