import type { Turns, Vault } from "@wlancore/platform";
import type { RadiusClient } from "@wlancore/radius";
import type { Authenticators } from "./eap/authenticators.ts";
import type { EapServices } from "./eap/claimant.ts";
import type { Emergencies } from "./eap/emergency.ts";
import type { Realms } from "./realms.ts";
import type { Links } from "./sessions/links.ts";
import type { Registry } from "./sessions/registry.ts";
import type { TunnelGrants } from "./sessions/tunnel-grants.ts";
import type { WlanSessions } from "./sessions/wlan-sessions.ts";

/** The logic that gRPC, RADIUS and Diameter share. */
export interface Services extends EapServices {
  readonly vault: Vault;
  readonly radius: RadiusClient;
  /** For RADIUS and Diameter. Our own gateways take turns before they ask. */
  readonly turns: Turns;
  readonly realms: Realms;
  readonly authenticators: Authenticators;
  readonly emergencies: Emergencies;
  readonly registry: Registry;
  readonly links: Links;
  readonly grants: TunnelGrants;
  readonly sessions: WlanSessions;
}
