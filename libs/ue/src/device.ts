import type { PeerMemory } from "@wlancore/eap";
import { plmnOfImsi, type Plmn } from "@wlancore/identity";
import { SoftCard, type Credentials } from "@wlancore/sim";
import { createPeer, type EapOptions, type Methods, type Subscription } from "./subscription.ts";
import { attach, type AttachResult } from "./tunnel/attach.ts";
import type { AttachOptions } from "./tunnel/options.ts";
import { AccessPoint, type WlanResult } from "./wlan/access-point.ts";
import type { AccessPointOptions } from "./wlan/radius-link.ts";

export interface DeviceOptions {
  readonly imsi: string;
  /** `gsm-milenage` makes the card a SIM, any other a USIM. They must pass `checkCredentials`. */
  readonly credentials: Credentials;
  /** The highest that the card has seen. */
  readonly sqn?: number;
  /** Home. By default the IMSI's, with an MNC of two digits. */
  readonly plmn?: Plmn;
  /** Best first. By default EAP-SIM for a SIM, and EAP-AKA for a USIM (TS 24.234 6.1.1.2). */
  readonly methods?: Methods;
  /** Another device's `memory`, or a copy of it. It is changed in place. */
  readonly memory?: PeerMemory;
}

export type AuthenticateOptions = EapOptions & {
  /** By default one made from the IMSI. */
  readonly mac?: string;
} & (AccessPointOptions | { readonly accessPoint: AccessPoint });

/** A simulated phone. Its pseudonym and fast re-authentication context serve Wi-Fi and tunnels alike. */
export class Device implements Subscription {
  readonly imsi: string;
  readonly plmn: Plmn;
  readonly card: SoftCard;
  readonly methods: Methods;
  readonly memory: PeerMemory;

  constructor({ imsi, credentials, sqn, plmn, methods, memory = {} }: DeviceOptions) {
    this.imsi = imsi;
    this.plmn = plmn ?? plmnOfImsi(imsi, 2);
    this.card = new SoftCard(credentials, sqn);
    this.methods = methods ?? [credentials.algorithm === "gsm-milenage" ? "sim" : "aka"];
    this.memory = memory;
  }

  /** Sets up a tunnel to an ePDG (TS 24.302 7.2.2). */
  attach(options: AttachOptions): Promise<AttachResult> {
    return attach(this, options);
  }

  /** Joins a WLAN (TS 24.234 6.1.1), through the access point given or through one made for the occasion. */
  authenticate(options: AuthenticateOptions): Promise<WlanResult> {
    const accessPoint = "accessPoint" in options ? options.accessPoint : new AccessPoint(options);
    // Locally administered, and distinct for each subscriber of a network.
    const mac = options.mac ?? `02${this.imsi.slice(-10).padStart(10, "0")}`;
    return accessPoint.authenticate(createPeer(this, "wlan", options), mac);
  }
}
