/** Between a subscriber as the API has it and as the form's inputs have it. */
import type { Subscriber, SubscriberInput } from "@wlancore/api";

/** An input is empty where the API has null, and a number is text while it is being typed. */
type Typed<T> = { [K in keyof T]: T[K] extends number | null ? number | string : NonNullable<T[K]> };

type Apn = Subscriber["apns"][number];
type Keys = Pick<Subscriber, "k" | "opc" | "tuak">;

export type Draft = Typed<Omit<Subscriber, keyof Keys | "apns" | "hss" | "registration" | "lastFailure">> & {
  apns: Typed<Apn>[];
  k: string;
  operatorKey: string;
  operatorKeyIs: "opc" | "op";
  resBits: string;
  keccakIterations: number | string;
};

export const BLANK_APN: Typed<Apn> = {
  name: "",
  maxIkeSas: 1,
  visitedGatewayAllowed: false,
  ipv4: "",
  ipv6: "",
  chargingCharacteristics: "",
};

export const BLANK: Draft = {
  imsi: "",
  name: "",
  msisdn: "",
  sim: false,
  algorithm: "milenage",
  ...keysDraft({}),
  sqn: "",
  apns: [{ ...BLANK_APN, name: "*" }],
  barred: false,
  wlanAccessBarred: false,
  ipAccessBarred: false,
  roamingBarred: false,
  visitedNetworks: [],
  ssids: [],
  accessHours: [],
  validUntil: "",
  sessionTimeoutSeconds: "",
  maxWlanSessions: "",
  maxActiveApns: "",
  maxChildSas: "",
  chargingCharacteristics: "",
  filterId: "",
  vlan: "",
};

export function keysDraft({
  k = "",
  opc = "",
  tuak,
}: Keys): Pick<Draft, "k" | "operatorKey" | "operatorKeyIs" | "resBits" | "keccakIterations"> {
  return {
    k,
    operatorKey: opc,
    operatorKeyIs: "opc",
    resBits: String(tuak?.resBits ?? 64),
    keccakIterations: tuak?.keccakIterations ?? 1,
  };
}

function withoutNulls<T extends object>(record: T): Typed<T> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, value ?? ""])) as Typed<T>;
}

/** What an input of type datetime-local takes. */
function localTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function draftOf(subscriber: Subscriber): Draft {
  const {
    hss: _hss,
    registration: _registration,
    lastFailure: _lastFailure,
    k,
    opc,
    tuak,
    apns,
    ...rest
  } = subscriber;
  return {
    ...withoutNulls(rest),
    ...keysDraft({ k, opc, tuak }),
    apns: apns.map(withoutNulls),
    validUntil: rest.validUntil ? localTime(rest.validUntil) : "",
  };
}

const text = (typed: string): string | null => typed.trim() || null;
const count = (typed: number | string): number | null => (typed === "" ? null : Number(typed));
const hex = (typed: string): string | undefined => typed.replace(/\s/g, "").replace(/^0x/i, "") || undefined;

function inputOf(draft: Draft): SubscriberInput {
  const { imsi: _imsi, operatorKey, operatorKeyIs, resBits, keccakIterations, ...rest } = draft;
  return {
    ...rest,
    name: text(draft.name),
    msisdn: text(draft.msisdn),
    k: hex(draft.k),
    [operatorKeyIs]: hex(operatorKey),
    tuak:
      draft.algorithm === "tuak"
        ? {
            resBits: Number(resBits) as 32 | 64 | 128,
            keccakIterations: count(keccakIterations) ?? undefined,
          }
        : undefined,
    sqn: count(draft.sqn) ?? undefined,
    apns: draft.apns.map((apn) => ({
      name: apn.name.trim(),
      maxIkeSas: count(apn.maxIkeSas) ?? undefined,
      visitedGatewayAllowed: apn.visitedGatewayAllowed,
      ipv4: text(apn.ipv4),
      ipv6: text(apn.ipv6),
      chargingCharacteristics: text(apn.chargingCharacteristics),
    })),
    validUntil: draft.validUntil ? new Date(draft.validUntil).toISOString() : null,
    sessionTimeoutSeconds: count(draft.sessionTimeoutSeconds),
    maxWlanSessions: count(draft.maxWlanSessions),
    maxActiveApns: count(draft.maxActiveApns),
    maxChildSas: count(draft.maxChildSas),
    chargingCharacteristics: text(draft.chargingCharacteristics),
    filterId: text(draft.filterId),
    vlan: count(draft.vlan),
  };
}

/** Only the fields that differ, so that saving undoes nobody else's change. */
export function changeBetween(before: Draft, after: Draft): SubscriberInput {
  const old: Record<string, unknown> = inputOf(before);
  const fields: [string, unknown][] = Object.entries(inputOf(after));
  return Object.fromEntries(
    fields.filter(
      ([name, value]) => value !== undefined && JSON.stringify(value) !== JSON.stringify(old[name]),
    ),
  );
}
