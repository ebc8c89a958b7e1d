import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { built } from "./installed.ts";
import type { Namespace } from "./namespace.ts";
import {
  METHODS,
  RADIUS_SECRET,
  rootNai,
  sqnHex,
  SUBSCRIBER,
  type EapMethod,
  type Subscriber,
} from "./subscriber.ts";

export interface EapolOptions extends Partial<Subscriber> {
  server: string;
  port?: number;
  secret?: string;
  method: EapMethod;
  /** The highest that the USIM has seen. */
  sqn?: number;
  /** In place of the root NAI. */
  identity?: string;
  /** Used before `identity`: a pseudonym, for instance. */
  anonymousIdentity?: string;
  /** How many authentications follow the first. */
  reauthentications?: number;
  /** Default true. Without it, later authentications are full ones under a pseudonym. */
  fastReauthentication?: boolean;
  resultIndication?: boolean;
  mac?: string;
  /** More RADIUS attributes, by type: a text, an integer or octets. */
  attributes?: Record<number, string | number | Buffer>;
  timeoutSeconds?: number;
}

export interface EapolResult {
  /** Every authentication was accepted, with MPPE keys that match the MSK. */
  ok: boolean;
  /** An Access-Reject came. A silent server is neither. */
  rejected: boolean;
  /** Counts of challenges, fast re-authentications, notifications and resynchronizations. */
  full: number;
  fast: number;
  notifications: number;
  resynchronizations: number;
  /** The User-Name with which each authentication began. */
  identities: string[];
  log: string;
}

/** wpa_supplicant's EAP peer with a Milenage card, behind a simulated access point. */
export async function eapolTest(namespace: Namespace, options: EapolOptions): Promise<EapolResult> {
  const { server, port = 1812, secret = RADIUS_SECRET, mac = "02:00:00:00:00:01" } = options;
  const { reauthentications = 0, timeoutSeconds = 15, attributes = {} } = options;
  const file = join(await namespace.folder("eapol"), "eapol.conf");
  await writeFile(file, configuration(options));
  const { code, stdout: log } = await namespace.run(built("bin/eapol_test"), [
    ...[
      `-c${file}`,
      `-a${server}`,
      `-p${port}`,
      `-s${secret}`,
      `-M${mac}`,
      `-r${reauthentications}`,
      `-t${timeoutSeconds}`,
    ],
    ...Object.entries(attributes).map(([type, value]) => `-N${type}:${attributeValue(value)}`),
  ]);
  const count = (pattern: RegExp) => log.match(pattern)?.length ?? 0;
  return {
    ok: code === 0 && log.includes(`MPPE keys OK: ${reauthentications + 1}  mismatch: 0`),
    rejected: log.includes("(Access-Reject)"),
    full: count(/subtype Challenge/g),
    fast: count(/subtype Reauthentication/g),
    notifications: count(/subtype Notification/g),
    resynchronizations: count(/Generating EAP-AKA Synchronization-Failure/g),
    identities: [
      ...log.matchAll(/Learned identity from EAP-Response-Identity - hexdump\(len=\d+\): (.*)/g),
    ].map(([, hex]) => Buffer.from(hex.replaceAll(" ", ""), "hex").toString()),
    log,
  };
}

function configuration(options: EapolOptions): string {
  const { method, imsi, k, opc, sqn = 0, anonymousIdentity } = { ...SUBSCRIBER, ...options };
  const {
    identity = rootNai(method, imsi, "wlan"),
    fastReauthentication = true,
    resultIndication = false,
  } = options;
  return [
    `fast_reauth=${Number(fastReauthentication)}`,
    "network={",
    "key_mgmt=WPA-EAP",
    `eap=${METHODS[method].name}`,
    `identity="${identity}"`,
    anonymousIdentity ? `anonymous_identity="${anonymousIdentity}"` : "",
    `password="${k}:${opc}${method === "sim" ? "" : `:${sqnHex(sqn)}`}"`,
    `phase1="result_ind=${Number(resultIndication)}"`,
    "}\n",
  ].join("\n");
}

function attributeValue(value: string | number | Buffer): string {
  if (Buffer.isBuffer(value)) return `x:${value.toString("hex")}`;
  return `${typeof value === "number" ? "d" : "s"}:${value}`;
}
