/** Which EAP methods may prove a gateway that sends no certificate (RFC 5998 3 and 4). */
import { because, type Closure } from "../session/lifecycle.ts";

const TYPE_OFFSET = 4;
/** Identity, Notification and Nak, which are no methods (RFC 3748 5). */
const LAST_SPECIAL_TYPE = 3;
/** Those of the RFC's list that a device can have here: EAP-TLS, SIM, AKA and AKA'. */
const SAFE_METHODS = [13, 18, 23, 50];

/** The method of an EAP request or response, if it is of one. */
export function methodIn(packet: Buffer): number | undefined {
  const type = packet[TYPE_OFFSET] ?? 0;
  return type > LAST_SPECIAL_TYPE ? type : undefined;
}

export function objectionToEapOnly(method: number | undefined): Closure | undefined {
  if (method !== undefined && SAFE_METHODS.includes(method)) return undefined;
  return because(
    "unsafe-eap-method",
    `EAP type ${method ?? "none"} cannot stand in for the gateway's certificate`,
  );
}
