import type { X509Certificate } from "node:crypto";
import { checked } from "@wlancore/platform/config";
import { parseEspProposals, parseIkeProposals } from "@wlancore/transforms";
import { AccessPoint, certificatesIn, type AttachOptions, type Tunnel } from "@wlancore/ue";
import type { Target, TargetGateway } from "../api.ts";
import { Meter } from "../meter.ts";
import type { Profile } from "../plan/profile.ts";
import type { Limits } from "../result.ts";
import type { Scenario } from "../scenario.ts";
import { MeteredEngine, MeteredRadius, MuteEngine, SharedEngine } from "./links.ts";

export type Access = NonNullable<Scenario["access"]>;

function parsedOnce<T>(parse: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => known.get(text) ?? (known.set(text, parse(text)).get(text) as T);
}

const ikeProposals = parsedOnce((text) => checked(parseIkeProposals(text)));
const espProposals = parsedOnce((text) => checked(parseEspProposals(text)));

export function certificatesOf({ cas }: TargetGateway): X509Certificate[] {
  return cas.flatMap(certificatesIn);
}

/** What all the devices of one worker share. */
export class Site {
  readonly meter = new Meter();
  readonly engine = new MeteredEngine(this.meter);
  /** For probes and bad devices, which stay out of the figures. */
  readonly unmetered = new SharedEngine();
  readonly mute = new MuteEngine();
  readonly accessPoint: AccessPoint | undefined;
  readonly timeoutMs: number;
  limits: readonly Limits[] = [];
  /** Set at Ctrl-C: a device begins nothing new. */
  stopping = false;
  lostAnEcho = false;
  private readonly radius = new MeteredRadius(this.meter);
  private readonly gateways;

  constructor(
    readonly scenario: Scenario,
    readonly target: Target,
    readonly access: Access,
  ) {
    const { gateways = [], radius } = target;
    this.timeoutMs = scenario.device.timeoutSeconds * 1000;
    this.gateways = gateways.map((gateway) => ({ gateway, cas: certificatesOf(gateway) }));
    this.accessPoint =
      radius && access !== "tunnel"
        ? new AccessPoint({
            server: radius,
            secret: radius.secret,
            timeoutMs: this.timeoutMs,
            client: this.radius,
          })
        : undefined;
  }

  /** @param turn picks the gateway */
  attachOptions({ apn, ike, esp, fast }: Profile, turn: number, initialContact: boolean): AttachOptions {
    const way = this.gateways[turn % this.gateways.length];
    if (!way) throw new RangeError("there is no gateway");
    return {
      ...way,
      gatewayName: way.gateway.name,
      apn,
      fast,
      ikeProposals: ikeProposals(ike),
      espProposals: espProposals(esp),
      timeoutMs: this.timeoutMs,
      settings: { initialContact, livenessMs: this.scenario.device.livenessSeconds * 1000 },
      engine: this.engine,
    };
  }

  /** Where nobody named one, the tunnel's own servers are worth a try. */
  pingAddress({ apn }: Profile, tunnel: Tunnel): string | undefined {
    const servers = [...tunnel.dns, ...tunnel.pcscf];
    return (
      namedPingAddress(this.target, apn) ??
      servers.find((it) => (it.includes(":") ? tunnel.ipv6 : tunnel.ipv4))
    );
  }

  /** How many a device asks for, and how many it may have: Infinity where no limit is known. */
  quota({ apn }: Profile, kind: "childSas" | "ikeSas"): { asked: number; limit: number } {
    const limit = this.limits.find((each) => each.apn === (apn ?? null))?.[kind]?.value ?? Infinity;
    const wish = this.scenario.device[kind];
    return { asked: wish !== "over-limit" ? wish : limit === Infinity ? 1 : limit + 1, limit };
  }

  async close(): Promise<void> {
    this.radius.close();
    await Promise.all([this.engine, this.unmetered, this.mute].map((engine) => engine.close()));
  }
}

export function namedPingAddress({ apns, pingAddress }: Target, apn: string | undefined): string | undefined {
  return apns?.find(({ name }) => name === apn)?.pingAddress ?? pingAddress;
}
