import type { Avps } from "@wlancore/diameter";
import type { DiameterSession } from "@wlancore/protos";
import { Refusal } from "../refusal.ts";

const MAX_TEXT = 1024;

/** The session of a message, as seen by its receiver, whom the sender knows as `ownHost`. */
export function sessionOf(role: string, application: number, avps: Avps, ownHost?: string): DiameterSession {
  // It is stored, and Postgres takes no NUL.
  const texts = [avps["Session-Id"], avps["Origin-Host"], avps["Origin-Realm"], avps["User-Name"]];
  if (texts.some((text = "") => text.includes("\0") || text.length > MAX_TEXT))
    throw new Refusal("invalid-request", `a name in the message holds a NUL, or over ${MAX_TEXT} characters`);
  return {
    role,
    application,
    id: avps["Session-Id"] ?? "",
    host: avps["Origin-Host"]?.toLowerCase() ?? "",
    realm: avps["Origin-Realm"] ?? "",
    userName: avps["User-Name"] ?? "",
    ownHost,
  };
}

/** What addresses a further request of a session. */
export function within({
  id,
  host,
  realm,
  userName,
  ownHost,
}: DiameterSession): Avps & { "Destination-Host": string } {
  return {
    "Session-Id": id,
    "Origin-Host": ownHost,
    "Destination-Host": host,
    "Destination-Realm": realm,
    "User-Name": userName || undefined,
  };
}

/** Of a bare IMSI, as on SWx, or of a permanent NAI with or without its leading digit, as on S6b. */
export function imsiIn(userName = ""): string | undefined {
  const [, digits = "", realm] = /^(\d{6,16})(?:@.*?mcc(\d{3}))?(?:$|@|\.)/.exec(userName) ?? [];
  const led = digits.length === 16 || (realm !== undefined && !digits.startsWith(realm));
  return (led ? digits.slice(1) : digits) || undefined;
}
