import { decodeEap, EAP_TYPE, encodeEap } from "@wlancore/eap";
import type { Opening } from "./authenticator.ts";

export function identityIn(eap: Buffer): { identity: Buffer; identifier: number } | undefined {
  const decoded = decodeEap(eap);
  if (!decoded.ok || decoded.value.code !== "response" || decoded.value.type !== EAP_TYPE.identity)
    return undefined;
  return { identity: decoded.value.data, identifier: decoded.value.identifier };
}

/** The EAP-Response/Identity with which a home server's conversation begins. */
export function identityResponse({ identity: data, identifier = 0 }: Opening): Buffer {
  return encodeEap({ code: "response", identifier, type: EAP_TYPE.identity, data });
}
