// The two ways into a core, for simulated devices with a phone's patience.
import { randomBytes, X509Certificate } from "node:crypto";
import { createSocket } from "node:dgram";
import { readFileSync } from "node:fs";
import type { Result } from "@wlancore/bytes";
import type { MessageNote } from "@wlancore/ike";
import { checked } from "@wlancore/platform/config";
import { Attr, Code, find, RadiusClient } from "@wlancore/radius";
import { parseIkeProposals } from "@wlancore/transforms";
import { AccessPoint, Engine, type AttachOptions, type Tunnel, type WlanSession } from "@wlancore/ue";
import type { Subscriber } from "../../interop/peers/index.ts";
import { deviceWith } from "./device.ts";

export interface Target {
  host: string;
  ca: string;
  apn: string;
  secret: string;
}

export type Door = "tunnel" | "radius";

/** Finds the gateway once, since that takes a socket. */
class OneRoute extends Engine {
  private route: ReturnType<Engine["routeTo"]> | undefined;

  override routeTo(...where: Parameters<Engine["routeTo"]>): ReturnType<Engine["routeTo"]> {
    return (this.route ??= super.routeTo(...where));
  }
}

class Watched extends RadiusClient {
  constructor(private readonly admitted: () => void) {
    super({ createSocket, setTimeout, clearTimeout, now: Date.now, random: randomBytes });
  }

  override async request(...order: Parameters<RadiusClient["request"]>): ReturnType<RadiusClient["request"]> {
    const result = await super.request(...order);
    const challenged = result.ok && result.value.response.code === Code.AccessChallenge;
    if (challenged && !find(result.value.request, Attr.State)) this.admitted();
    return result;
  }
}

export class Doors {
  /** Attempts whose IKE_SA_INIT was accepted, or whose first Access-Request was challenged. */
  admitted = 0;
  private readonly options: AttachOptions;
  private readonly accessPoint: AccessPoint;

  constructor({ host, ca, apn, secret }: Target) {
    const onMessage = ({ direction, payloads }: MessageNote): void => {
      if (direction === "out" && payloads.includes("IDi")) this.admitted++;
    };
    this.options = {
      gateway: { host },
      cas: [new X509Certificate(readFileSync(ca))],
      apn,
      engine: new OneRoute(),
      // The cheapest for the devices.
      ikeProposals: checked(parseIkeProposals("aes128-sha256-x25519")),
      families: [4],
      onMessage,
    };
    this.accessPoint = new AccessPoint({
      server: { host },
      secret,
      client: new Watched(() => this.admitted++),
    });
  }

  tunnel(card: Subscriber, livenessMs?: number): Promise<Result<Tunnel>> {
    return deviceWith(card).attach({ ...this.options, settings: { livenessMs, keepaliveMs: undefined } });
  }

  radius(card: Subscriber): Promise<Result<WlanSession>> {
    return deviceWith(card).authenticate({ accessPoint: this.accessPoint, method: "aka" });
  }
}
