import { randomBytes } from "node:crypto";
import type { Network, Subscriber } from "@wlancore/api";
import { fromHex } from "@wlancore/bytes";
import { imsiInPlmn } from "@wlancore/identity";
import { checkCredentials, deriveOpc, deriveTopc, type Credentials } from "@wlancore/sim";
import { Device } from "@wlancore/ue";
import type { Client } from "../client.ts";
import { Failure, sentence } from "../failure.ts";
import { say } from "../output.ts";
import type { AttachFlags } from "./flags.ts";
import { readIdentities } from "./identities.ts";
import type { Reason } from "./outcome.ts";

/** The core that the device attaches to, where the command has one to ask. */
export interface Home {
  client: Client;
  network: Network;
}

export interface Keys {
  k?: string;
  opc?: string;
  op?: string;
  sim?: boolean;
  tuak?: { resBits?: number; keccakIterations?: number } | null;
}

export function hasKeys({ k, opc, op }: Keys): boolean {
  return k !== undefined && (opc ?? op) !== undefined;
}

export function credentialsOf({ k: hex = "", opc, op, sim, tuak }: Keys): Credentials {
  const [k, variant] = [fromHex(hex), fromHex(op ?? opc ?? "")];
  const resBits = ([32, 128] as const).find((bits) => bits === tuak?.resBits) ?? 64;
  const keccakIterations = tuak?.keccakIterations ?? 1;
  const given: Credentials =
    variant.length === 32
      ? { algorithm: "tuak", k, topc: variant, resBits, keccakIterations }
      : { algorithm: sim ? "gsm-milenage" : "milenage", k, opc: variant };
  const checked = checkCredentials(given);
  if (!checked.ok) throw new Failure(sentence(checked.detail), 2);
  if (op === undefined) return given;
  return given.algorithm === "tuak"
    ? { ...given, topc: deriveTopc(k, variant, keccakIterations) }
    : { ...given, opc: deriveOpc(k, variant) };
}

/** What wrong keys lead to. A device on EAP-SIM tells the network no more than a Client-Error. */
const KEY_FAULTS = ["autn-rejected", "wrong-mac", "client-error"];
const GIVE_KEYS = "Give the card's keys with --k and --opc.";

/** The catalogue's remedy compares with the core's keys, and it may have none. */
export function withKeyRemedy(reason: Reason, madeUpKeys = false): Reason {
  return madeUpKeys && KEY_FAULTS.includes(reason.cause)
    ? { ...reason, remedy: `The device made its keys up. ${GIVE_KEYS}` }
    : reason;
}

/** What the flags leave out is as the core has it. */
export async function makeDevice(
  imsi: string,
  flags: Pick<AttachFlags, (keyof Keys & keyof AttachFlags) | "sqn" | "plmn" | "identities">,
  home: Home | undefined,
): Promise<{ device: Device; madeUpKeys: boolean }> {
  const stored = await home?.client
    .get<Subscriber>(`/subscribers/${imsi}`, { secrets: !hasKeys(flags) })
    .catch((error: unknown) => {
      if (error instanceof Failure && error.cause === "user-unknown") return undefined;
      // With the HSS away there are no keys to be had, but the attach still shows how the core refuses.
      if (error instanceof Failure && /^(hss|slf)-unavailable/.test(error.cause)) return undefined;
      throw error;
    });
  // A card that the core does not know has keys all the same.
  const madeUpKeys = !(flags.k ?? stored?.k) || !(flags.op ?? flags.opc ?? stored?.opc);
  if (madeUpKeys) say(`The core gave no keys for ${imsi}, so the device made some up. ${GIVE_KEYS}`);
  const random = (): string => randomBytes(16).toString("hex");
  const { k = stored?.k ?? random(), opc = stored?.opc ?? random(), op, sim = stored?.sim } = flags;
  const plmn = flags.plmn ?? (home && imsiInPlmn(imsi, home.network.plmn) ? home.network.plmn : undefined);
  const credentials = credentialsOf({ k, opc, op, sim, tuak: stored?.tuak });
  const device = new Device({
    imsi,
    credentials,
    plmn,
    sqn: flags.sqn ?? stored?.sqn,
    methods: sim ? ["sim"] : undefined,
    memory: flags.identities === undefined ? undefined : readIdentities(flags.identities, imsi),
  });
  return { device, madeUpKeys };
}
