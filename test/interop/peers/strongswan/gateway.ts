import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import type { Namespace } from "../namespace.ts";
import { SUBSCRIBER } from "../subscriber.ts";
import { Charon, launch, type CharonOptions, type Launched } from "./charon.ts";
import { makePki, type Pki } from "./pki.ts";
import type { Settings } from "./settings.ts";

export interface GatewayOptions extends CharonOptions {
  /** Any IMSI with these keys is admitted. */
  k?: string;
  opc?: string;
  /** A connection for each, with one child, both named as the APN. Default `internet` and `ims`. */
  apns?: string[];
  ike?: string;
  esp?: string;
  keyType?: "rsa" | "ecdsa";
  /** Sends no certificate (RFC 5998). */
  eapOnly?: boolean;
  /** Relays EAP to this server, in place of running EAP-AKA itself. */
  radius?: { server: string; port: number; secret: string };
  /** Overrides in swanctl.conf, for each connection. */
  connectionSettings?: Settings;
}

const HOST = { ipv4: "198.51.100.1", ipv6: "2001:db8:100::1" };
const IKE = "aes128-aes256-3des-sha256-sha384-sha512-sha1-aesxcbc-modp2048-ecp256-x25519-modp1024,default";
const ESP = "aes128gcm16-aes256gcm16,aes128-aes256-3des-sha256-sha1-aesxcbc";
/** RFC 7651 */
const P_CSCF = { ipv4: 20, ipv6: 21 };

/** strongSwan as an ePDG. The first APN's pools are 198.18.0.0/24 and 2001:db8:a0::/112, the next 198.18.1.0/24, … */
export class StrongswanGateway extends Charon {
  /** Answers inside every tunnel, and is handed out as DNS server and P-CSCF. */
  readonly host = HOST;

  private constructor(
    launched: Launched,
    readonly pki: Pki,
  ) {
    super(launched);
  }

  static async start(namespace: Namespace, options: GatewayOptions = {}): Promise<StrongswanGateway> {
    const { apns = ["internet", "ims"], k, opc, radius } = { ...SUBSCRIBER, ...options };
    await namespace.ip(...Object.values(HOST).map((address) => `address replace ${address} dev lo`));
    const pki = await makePki(namespace, [...apns, namespace.ipv4, namespace.ipv6], options.keyType);
    const role = () => ({ plugins: { "eap-radius": radius } });
    const gateway = new StrongswanGateway(
      await launch(namespace, radius ? ["eap-radius"] : [], role, options),
      pki,
    );
    await copyFile(pki.certificate, join(gateway.folder, "x509", "gateway.pem"));
    await copyFile(pki.key, join(gateway.folder, "private", "gateway.key"));
    await gateway.load(
      { secrets: { eap: { id: "%any", secret: `0x${k}${opc}` } } },
      ...apns.flatMap((apn, index) => apnSections(apn, index, options)),
    );
    return gateway;
  }
}

function apnSections(apn: string, index: number, options: GatewayOptions): Settings[] {
  const { ike = IKE, esp = ESP, eapOnly, radius, connectionSettings } = options;
  const name = apn.replaceAll(".", "-");
  const pool = (family: keyof typeof HOST, addrs: string) => ({
    addrs,
    dns: HOST[family],
    [P_CSCF[family]]: HOST[family],
  });
  const pools = {
    [`${name}-ipv4`]: pool("ipv4", `198.18.${index}.0/24`),
    [`${name}-ipv6`]: pool("ipv6", `2001:db8:a${index}::/112`),
  };
  const connection = {
    version: 2,
    proposals: ike,
    pools: Object.keys(pools),
    send_certreq: false,
    local: eapOnly ? { id: apn, auth: "eap" } : { id: apn, auth: "pubkey", certs: "gateway.pem" },
    remote: { auth: radius ? "eap-radius" : "eap-aka" },
    children: { [name]: { local_ts: "0.0.0.0/0,::/0", esp_proposals: esp } },
  };
  return [{ pools, connections: { [name]: connection } }, { connections: { [name]: connectionSettings } }];
}
