import { createHash } from "node:crypto";
import { secretsEqual } from "@wlancore/bytes";

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/** Checks `Authorization` values against a token. Digests are compared, so its length stays secret too. */
export function bearerCheck(token: string): (authorization: unknown) => boolean {
  const expected = digest(`Bearer ${token}`);
  return (authorization) =>
    typeof authorization === "string" && secretsEqual(digest(authorization), expected);
}
