import { isApn } from "@wlancore/identity";
import { familyOf, formatAddress, formatPrefix, parseAddress, prefixAround, type Family } from "@wlancore/ip";
import { MAX_SQN } from "@wlancore/sim";
import { z } from "zod";
import { imsi, line } from "./fields.ts";

const CLOCK = String.raw`([01]\d|2[0-3]):[0-5]\d`;
const count = (max: number): z.ZodInt => z.int().min(1).max(max);
const key = z.string().regex(/^([0-9a-f]{32}|[0-9a-f]{64})$/i, "expected 32 hex digits, or 64 for TUAK");
const chargingCharacteristics = z.string().regex(/^[0-9a-f]{4}$/i, "expected 4 hex digits");

/** For IPv6 it is the /64 that belongs to the subscriber. */
function staticAddress(family: Family): z.ZodType<string, string> {
  return z.string().transform((text, context) => {
    const parsed = parseAddress(family === 6 ? text.replace(/\/64$/, "") : text);
    if (parsed.ok && familyOf(parsed.value) === family) {
      return family === 4 ? formatAddress(parsed.value) : formatPrefix(prefixAround(parsed.value, 64));
    }
    context.addIssue(`expected an IPv${family} address`);
    return z.NEVER;
  });
}

const apnInput = z.strictObject({
  name: z
    .string()
    .toLowerCase()
    .refine((name) => name === "*" || isApn(name), "expected an APN, or * for every APN"),
  maxIkeSas: count(1024).default(1),
  visitedGatewayAllowed: z.boolean().default(false),
  ipv4: staticAddress(4).nullish(),
  ipv6: staticAddress(6).nullish(),
  chargingCharacteristics: chargingCharacteristics.nullish(),
});

/** In each of these, null or an empty list means no restriction, or the core's default. */
const subscription = {
  name: line(200).nullable(),
  msisdn: z
    .string()
    .regex(/^\d{1,15}$/, "expected up to 15 digits")
    .nullable(),
  barred: z.boolean(),
  wlanAccessBarred: z.boolean(),
  ipAccessBarred: z.boolean(),
  roamingBarred: z.boolean(),
  visitedNetworks: z.array(z.string().regex(/^\d{5,6}$/, "expected an MCC and MNC, such as 00101")).max(256),
  ssids: z.array(line(32).min(1)).max(64),
  sessionTimeoutSeconds: count(366 * 86_400).nullable(),
  validUntil: z.iso
    .datetime({ offset: true, error: "expected a time such as 2030-01-31T00:00:00Z" })
    .nullable(),
  accessHours: z
    .array(z.string().regex(new RegExp(`^${CLOCK}-(${CLOCK}|24:00)$`), "expected HH:MM-HH:MM"))
    .max(24),
  maxWlanSessions: count(64).nullable(),
  maxActiveApns: count(64).nullable(),
  maxChildSas: count(1024).nullable(),
  chargingCharacteristics: chargingCharacteristics.nullable(),
  filterId: line(63).nullable(),
  vlan: count(4094).nullable(),
};

const tuak = z.strictObject({
  resBits: z.literal([32, 64, 128]).default(64),
  keccakIterations: count(255).default(1),
});

/** What is left out stays as it is. */
export const subscriberChange = z
  .strictObject({
    ...subscription,
    apns: z
      .array(apnInput)
      .max(64)
      .refine((apns) => new Set(apns.map(({ name }) => name)).size === apns.length, "each APN may stand once")
      .refine(
        (apns) => !apns.some((apn) => apn.name === "*" && (apn.ipv4 ?? apn.ipv6)),
        "a static address needs a named APN",
      )
      .describe("The first is the default"),
    sim: z.boolean().describe("A SIM without a USIM application"),
    algorithm: z.enum(["milenage", "tuak"]),
    tuak: tuak.nullable(),
    k: key,
    opc: key.describe("TOPc with TUAK"),
    op: key.describe("In place of opc; TOP with TUAK"),
    sqn: z.int().min(0).max(MAX_SQN).describe("Never lowers the stored one"),
  })
  .partial();

export const newSubscriber = subscriberChange.extend({ imsi, k: key });

export const subscriber = z.object({
  imsi: z.string(),
  hss: z.string(),
  sim: z.boolean(),
  algorithm: z.enum(["milenage", "tuak"]),
  k: z.string().optional().describe("Only with secrets=true"),
  opc: z.string().optional().describe("Only with secrets=true"),
  tuak: z
    .object({ resBits: z.int(), keccakIterations: z.int() })
    .optional()
    .describe("Only with secrets=true"),
  sqn: z.int(),
  apns: z.array(
    z.object({
      name: z.string(),
      maxIkeSas: z.int(),
      visitedGatewayAllowed: z.boolean(),
      ipv4: z.string().nullable(),
      ipv6: z.string().nullable(),
      chargingCharacteristics: z.string().nullable(),
    }),
  ),
  ...subscription,
  registration: z
    .object({
      aaaServer: z.string(),
      mac: z.string().nullable(),
      radioNetwork: z.string().nullable(),
      visitedNetwork: z.string().nullable(),
    })
    .nullable(),
  lastFailure: z.object({ cause: z.string(), at: z.string() }).nullable().describe("Of a re-authentication"),
});

export const storedSubscriber = subscriber.extend({ warnings: z.array(z.string()) });

export type Subscriber = z.output<typeof subscriber>;
export type StoredSubscriber = z.output<typeof storedSubscriber>;
export type SubscriberChange = z.output<typeof subscriberChange>;
export type NewSubscriber = z.output<typeof newSubscriber>;
export type SubscriberInput = z.input<typeof subscriberChange>;
