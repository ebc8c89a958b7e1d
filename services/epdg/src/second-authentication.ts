import { isUtf8 } from "node:buffer";
import { randomBytes } from "node:crypto";
import { concat } from "@wlancore/bytes";
import { EAP_TYPE, encodeEap, PasswordPrompt } from "@wlancore/eap";
import type { ResponderInput } from "@wlancore/ike";
import { Refusal, valueOf } from "@wlancore/platform";
import type { ApnConfig } from "@wlancore/platform/config";
import {
  Attr,
  attribute,
  Code,
  eapAttributes,
  find,
  findAll,
  findEap,
  optional,
  passwordRequest,
  revealMppeKeys,
  type Attribute,
  type Exchange,
  type Request,
} from "@wlancore/radius";
import type { Tunnel } from "./tunnel.ts";

const MAX_USER_OCTETS = 253;
const MAX_PASSWORD_OCTETS = 128;
/** With the other attributes it fits RADIUS's 4,096 octets. */
const MAX_EAP_OCTETS = 3000;
const MAX_CLASSES = 4;

export type Server = NonNullable<ApnConfig["privateNetwork"]>;

/** Who a tunnel is in its private network. It is stored. */
export interface Login {
  user: string;
  /** In base64. */
  classes: string[];
  /** By its Session-Timeout. */
  endsMs?: number;
}

/** One device's rounds. */
export interface SecondAuthentication {
  start(): Promise<ResponderInput>;
  receive(packet: Buffer): Promise<ResponderInput>;
  /** The EAP-Failure that ends them, if the device has answered and the server has not accepted. */
  failure(): Buffer | undefined;
}

interface Link {
  /** What every request says of the gateway and the APN. */
  about: Attribute[];
  ask: (request: Request) => Promise<Exchange>;
}

/** Relays EAP to a private network's RADIUS server, or turns it into PAP or CHAP (TS 33.234 6.1.5.3). */
export function secondAuthentication(
  tunnel: Tunnel,
  server: Server,
  identity: Buffer,
  { about, ask }: Link,
): SecondAuthentication {
  const user = identity.toString();
  if (identity.length > MAX_USER_OCTETS || !isUtf8(identity) || !/^\P{Cc}+$/u.test(user))
    throw rejected(`the second identity is not a text of 1 to ${MAX_USER_OCTETS} octets`);
  const prompt = server.method === "eap" ? undefined : new PasswordPrompt(server.method, randomBytes);
  let state: Buffer | undefined;
  let identifier: number | undefined;

  const requestFor = (packet: Buffer): Request => {
    if (packet.length > MAX_EAP_OCTETS) throw rejected(`an EAP response has over ${MAX_EAP_OCTETS} octets`);
    if (!prompt) {
      const attributes = [attribute(Attr.UserName, user), ...about, ...optional(Attr.State, state)];
      return { code: Code.AccessRequest, attributes: [...attributes, ...eapAttributes(packet)] };
    }
    const proof = valueOf(prompt.read(packet));
    if (proof.kind === "pap" && proof.password.length > MAX_PASSWORD_OCTETS)
      throw rejected(`the password has over ${MAX_PASSWORD_OCTETS} octets`);
    return passwordRequest(user, proof, about);
  };
  const relay = async (packet: Buffer): Promise<ResponderInput> => {
    const { request, response } = await ask(requestFor(packet));
    const eap = prompt ? undefined : findEap(response);
    state = find(response, Attr.State);
    if (eap?.length && response.code === Code.AccessChallenge) return { kind: "eap-request", packet: eap };
    if (response.code !== Code.AccessAccept) throw rejected(`${server.radius} refused "${user}"`);
    // We send none. It is how an answer without a Message-Authenticator is forged (CVE-2024-3596).
    if (find(response, Attr.ProxyState)) throw rejected("the Access-Accept has a Proxy-State");
    const seconds = find(response, Attr.SessionTimeout);
    tunnel.login = {
      user,
      classes: findAll(response, Attr.Class)
        .slice(0, MAX_CLASSES)
        .map((each) => each.toString("base64")),
      endsMs: seconds ? Date.now() + seconds * 1000 : undefined,
    };
    const keys = revealMppeKeys(response, request, server.secret);
    const msk = !prompt && keys.ok ? concat(keys.value.recv, keys.value.send) : undefined;
    return { kind: "eap-success", packet: encodeEap({ code: "success", identifier: packet[1] ?? 0 }), msk };
  };
  return {
    // Step 15 has EAP-Start, which hostapd does not take, and which would only ask for this identity again.
    start: () =>
      prompt
        ? Promise.resolve({ kind: "eap-request", packet: prompt.request })
        : relay(encodeEap({ code: "response", identifier: 0, type: EAP_TYPE.identity, data: identity })),
    receive(packet) {
      identifier = packet[1];
      return relay(packet);
    },
    failure: () =>
      identifier === undefined || tunnel.login ? undefined : encodeEap({ code: "failure", identifier }),
  };
}

function rejected(detail: string): Refusal {
  return new Refusal("private-network-rejected", detail);
}
