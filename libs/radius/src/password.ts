import { concat, u8 } from "@wlancore/bytes";
import type { PasswordProof } from "@wlancore/eap";
import { attribute } from "./attributes.ts";
import { Attr } from "./dictionary.ts";
import { Code, type Attribute } from "./packet.ts";
import type { Request } from "./signing.ts";

/** An Access-Request by PAP or CHAP (RFC 2865 2.2, 5.2, 5.3). */
export function passwordRequest(
  user: string,
  proof: PasswordProof,
  more: readonly Attribute[] = [],
): Request {
  const attributes = [attribute(Attr.UserName, user), ...more];
  if (proof.kind === "pap") return { code: Code.AccessRequest, attributes, userPassword: proof.password };
  attributes.push(
    attribute(Attr.ChapPassword, concat(u8(proof.identifier), proof.response)),
    attribute(Attr.ChapChallenge, proof.challenge),
  );
  return { code: Code.AccessRequest, attributes };
}
