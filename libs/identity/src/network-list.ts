import { isRealm } from "./realm.ts";

/** The data of an EAP-Request/Identity (RFC 4284 2.1). */
export interface NetworkList {
  /** For display to the user. */
  readonly message: string;
  readonly realms: readonly string[];
}

/** EAP's smallest MTU less the header, since this request cannot be fragmented (RFC 3748 3.1). */
const MAX_LENGTH = 1020 - 5;
const PREFIX = "NAIRealms=";

/** Realms that do not fit are left out, so put the preferred ones first. */
export function encodeNetworkList(realms: readonly string[], message = ""): Buffer {
  let text = `${message}\0`;
  for (const [index, realm] of realms.entries()) {
    const longer = text + (index === 0 ? PREFIX : ";") + realm;
    if (Buffer.byteLength(longer) > MAX_LENGTH) break;
    text = longer;
  }
  return Buffer.from(text);
}

/** The list is only a hint, so whatever is not a realm is passed over. */
export function decodeNetworkList(data: Buffer): NetworkList {
  const [message = "", ...rest] = data.toString().split("\0");
  const items = rest.join("\0").split(",");
  const list = items.find((item) => item.startsWith(PREFIX)) ?? PREFIX;
  return { message, realms: list.slice(PREFIX.length).split(";").filter(isRealm) };
}
