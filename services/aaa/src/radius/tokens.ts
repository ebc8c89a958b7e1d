/** The two attributes that we give an access point for it to send back: State and Class. */
import { randomBytes } from "node:crypto";
import { concat, fromHex } from "@wlancore/bytes";
import type { Vault } from "@wlancore/platform";
import { Attr, find, findAll, type Packet } from "@wlancore/radius";

const MARK = Buffer.from("wlc");
const ID_LENGTH = 16;
const STATE_LENGTH = MARK.length + 2 * ID_LENGTH;

/** The State of an EAP-Request/Identity, which any replica can follow up. */
export const HINTED_STATE = Buffer.from("wlc-hinted");

/** Names the replica that holds the conversation by its lease. */
export function newState(lease: string): Buffer {
  return concat(MARK, fromHex(lease.replaceAll("-", "")), randomBytes(ID_LENGTH));
}

/** Nothing for a State that is not ours. */
export function ownerOf(packet: Packet): ((lease: string) => boolean) | undefined {
  const state = find(packet, Attr.State);
  if (state?.length !== STATE_LENGTH || !state.subarray(0, MARK.length).equals(MARK)) return undefined;
  const owner = state.toString("hex", MARK.length, MARK.length + ID_LENGTH);
  return (lease) => lease.replaceAll("-", "") === owner;
}

export interface SessionClass {
  imsi: string;
  sessionId: string;
}

/** Sealed, so that accounting names its subscriber though the access point never learns the IMSI. */
export function makeClass(vault: Vault, { imsi, sessionId }: SessionClass): Buffer {
  return vault.seal("Class", Buffer.from(`${imsi} ${sessionId}`));
}

export function readClass(vault: Vault, packet: Packet): SessionClass | undefined {
  for (const value of findAll(packet, Attr.Class)) {
    const [imsi, sessionId] = vault.tryOpen("Class", value)?.toString().split(" ") ?? [];
    if (imsi && sessionId) return { imsi, sessionId };
  }
  return undefined;
}
