import { fail, ok, type Result } from "@wlancore/bytes";
import type { Plmn } from "./plmn.ts";
import { isRealm, realmOf, type RealmKind } from "./realm.ts";
import { parseUsername, permanentUsername, type Method, type User } from "./username.ts";

/** In octets: what a RADIUS User-Name holds (RFC 7542 2.3). */
export const MAX_NAI_LENGTH = 253;
const ALTERNATIVE_NAI_REALM = "unreachable.3gppnetwork.org";

export interface Nai {
  /** Without decoration or realm. */
  readonly username: string;
  readonly user: User;
  /** After the `@`, in lower case: where the request goes first. */
  readonly realm: string | undefined;
  /** In lower case: where the request ends up. It differs from `realm` only in a decorated NAI. */
  readonly homeRealm: string | undefined;
  readonly decorated: boolean;
  /** The device wants the list of reachable networks (TS 24.234 4.2.4). */
  readonly alternative: boolean;
  readonly emergency: boolean;
}

interface Parts {
  /** The realms before the username, the next hop first (RFC 5729). */
  readonly route: readonly string[];
  readonly username: string;
  readonly realm: string | undefined;
}

function split(nai: string): Parts {
  const at = nai.lastIndexOf("@");
  const local = at < 0 ? nai : nai.slice(0, at);
  const route = local.split("!");
  const username = route.pop() ?? "";
  return { route, username, realm: at < 0 ? undefined : nai.slice(at + 1) };
}

function join({ route, username, realm }: Parts): string {
  return [...route, username].join("!") + (realm === undefined ? "" : `@${realm}`);
}

/** Reads `[home realm!]username[@realm]`. The username may be empty if there is a realm. */
export function parseNai(text: string): Result<Nai, "malformed-nai"> {
  if (text === "" || Buffer.byteLength(text) > MAX_NAI_LENGTH)
    return fail("malformed-nai", `an identity must have 1 to ${MAX_NAI_LENGTH} octets`);
  const { route, username, realm } = split(text);
  if (/[@\p{Cc}]/u.test(username))
    return fail("malformed-nai", "the identity's username holds an @ or a control character");
  const realms = (realm === undefined ? route : [realm, ...route]).map((name) => name.toLowerCase());
  if (!realms.every(isRealm)) return fail("malformed-nai", "a realm in the identity is not a domain name");
  if (realm === undefined && route.length > 0)
    return fail("malformed-nai", "the identity is decorated, but has no realm");

  return ok({
    username,
    user: parseUsername(username),
    realm: realms[0],
    homeRealm: realms.at(-1),
    decorated: route.length > 0,
    alternative: realms[0] === ALTERNATIVE_NAI_REALM,
    emergency: realms.some((name) => name.startsWith("sos.")),
  });
}

export function rootNai(imsi: string, method: Method, plmn: Plmn, kind: RealmKind): string {
  return `${permanentUsername(imsi, method)}@${realmOf(plmn, kind)}`;
}

/** @param username a permanent one, or for a device without a card `imei<IMEI>` or `mac<MAC>` */
export function emergencyNai(username: string, plmn: Plmn, kind: RealmKind): string {
  return `${username}@sos.${realmOf(plmn, kind)}`;
}

/** @param username anything but the IMSI (TS 23.003 14.6) */
export function alternativeNai(username = "anonymous"): string {
  return `${username}@${ALTERNATIVE_NAI_REALM}`;
}

/** `user@home` becomes `home!user@visited`. */
export function decorateNai(nai: string, visitedRealm: string): string {
  const { route, username, realm } = split(nai);
  return join({ route: realm === undefined ? route : [realm, ...route], username, realm: visitedRealm });
}

/** Takes one hop off: `home!user@visited` becomes `user@home`. Any other NAI stays as it is. */
export function undecorateNai(nai: string): string {
  const { route, username } = split(nai);
  const [realm, ...rest] = route;
  return realm === undefined ? nai : join({ route: rest, username, realm });
}
