/** Between a subscriber as the API has it and as the HSS has it. */
import type { Subscriber, SubscriberChange } from "@wlancore/api";
import { fromHex } from "@wlancore/bytes";
import { formatPlmn, imsiInPlmn } from "@wlancore/identity";
import { addressOf, contains } from "@wlancore/ip";
import { Refusal, required } from "@wlancore/platform";
import { gatewayAddresses, prefixes, type CoreConfig } from "@wlancore/platform/config";
import type { Credentials, Subscriber as HssSubscriber, Subscription } from "@wlancore/protos";
import { deriveOpc, deriveTopc } from "@wlancore/sim";
import { nulled } from "./nulls.ts";

const BLANK_APN = { ipv4: "", ipv6: "", chargingCharacteristics: "" };

export const DEFAULT_SUBSCRIPTION: Subscription = {
  name: "",
  msisdn: "",
  barred: false,
  wlanAccessBarred: false,
  ipAccessBarred: false,
  roamingBarred: false,
  visitedNetworks: [],
  ssids: [],
  sessionTimeoutSeconds: 0,
  validUntil: "",
  accessHours: [],
  maxWlanSessions: 0,
  maxActiveApns: 0,
  maxChildSas: 0,
  chargingCharacteristics: "",
  filterId: "",
  vlan: 0,
  apns: [{ ...BLANK_APN, name: "*", maxIkeSas: 1, visitedGatewayAllowed: false }],
};

/** Takes from `change` the keys that `blank` has. Null sets one back to its blank value. */
function overlay<T extends object>(base: T, blank: T, change: Partial<Record<keyof T, unknown>>): T {
  const keys = Object.keys(blank) as (keyof T)[];
  return Object.fromEntries(
    keys.map((key) => [key, change[key] === undefined ? base[key] : (change[key] ?? blank[key])]),
  ) as T;
}

export function changedSubscription(base: Subscription, change: SubscriberChange): Subscription {
  const apns = change.apns?.map((apn) => ({ ...apn, ...overlay(BLANK_APN, BLANK_APN, apn) }));
  return overlay(base, DEFAULT_SUBSCRIPTION, { ...change, apns });
}

/** Only the fields that `change` sets. */
export function subscriptionPatch(change: SubscriberChange): Partial<Subscription> {
  const fields = Object.entries(changedSubscription(DEFAULT_SUBSCRIPTION, change));
  return Object.fromEntries(fields.filter(([key]) => change[key as keyof Subscription] !== undefined));
}

/** Nothing if the change leaves the keys as they are. */
export function changedCredentials(
  base: Credentials | null,
  change: SubscriberChange,
): Credentials | undefined {
  const { k: newK, opc, op, algorithm } = change;
  if ([newK, opc, op, algorithm, change.tuak].every((value) => value === undefined)) return undefined;
  if (opc && op) throw new Refusal("invalid-request", "give opc or op, not both");
  const usesTuak = algorithm ? algorithm === "tuak" : Boolean(change.tuak ?? base?.tuak);
  const tuak = usesTuak ? (change.tuak ?? base?.tuak ?? { resBits: 64, keccakIterations: 1 }) : null;
  const k = newK ? fromHex(newK) : required(base?.k, "k");
  const variant = fromHex(opc ?? op ?? "");
  if (variant.length === 0) return { k, opc: required(base?.opc, "opc or op"), tuak };
  if (tuak ? variant.length !== 32 : variant.length !== 16 || k.length !== 16) {
    throw new Refusal(
      "invalid-request",
      tuak ? "TUAK's TOP and TOPc have 64 hex digits" : "Milenage's K, OP and OPc have 32 hex digits",
    );
  }
  if (opc) return { k, opc: variant, tuak };
  return { k, opc: tuak ? deriveTopc(k, variant, tuak.keccakIterations) : deriveOpc(k, variant), tuak };
}

export function toSubscriber(stored: HssSubscriber, hss: string): Subscriber {
  const { imsi, sim, subscription } = required(stored.profile, "profile");
  const { apns, ...terms } = required(subscription, "subscription");
  const { credentials, registration, sqn, lastFailure } = stored;
  const access = registration?.access ?? { mac: "", radioNetwork: "", visitedNetwork: "" };
  return {
    imsi,
    hss,
    sim,
    algorithm: stored.tuak ? "tuak" : "milenage",
    ...(credentials && {
      k: credentials.k.toString("hex"),
      opc: credentials.opc.toString("hex"),
      tuak: credentials.tuak ?? undefined,
    }),
    sqn,
    apns: apns.map((apn) => ({ ...nulled(apn), name: apn.name })),
    ...nulled(terms),
    sessionTimeoutSeconds: terms.sessionTimeoutSeconds || null,
    maxWlanSessions: terms.maxWlanSessions || null,
    maxActiveApns: terms.maxActiveApns || null,
    maxChildSas: terms.maxChildSas || null,
    vlan: terms.vlan || null,
    registration: registration?.aaaServer ? { aaaServer: registration.aaaServer, ...nulled(access) } : null,
    lastFailure,
  };
}

/** What is stored as asked, but probably not what was meant. */
export function warningsFor(
  imsi: string,
  { apns = [] }: Partial<Subscription>,
  config: CoreConfig,
): string[] {
  const warnings = imsiInPlmn(imsi, config.plmn)
    ? []
    : [`the IMSI is not of the network ${formatPlmn(config.plmn)}`];
  for (const { name, ipv4, ipv6 } of apns) {
    const served = config.apns.find((apn) => apn.name === name);
    if (!served && name !== "*") warnings.push(`the APN ${name} is not configured`);
    if (!served) continue;
    for (const text of [ipv4, ipv6].filter(Boolean)) {
      const [first = "", slash] = text.split("/");
      const isGateway = gatewayAddresses(served).includes(slash ? `${first}1` : first);
      const inPool = prefixes([served.ipv4Pool, served.ipv6Pool]).some((pool) =>
        contains(pool, addressOf(first)),
      );
      if (isGateway || !inPool) warnings.push(`the static address ${text} is outside the pools of ${name}`);
    }
  }
  return warnings;
}
