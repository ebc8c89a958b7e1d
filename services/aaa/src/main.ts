import { addressOf } from "@wlancore/ip";
import { openRadiusClient } from "@wlancore/platform/radius";
import {
  events,
  keepSealed,
  openVault,
  runService,
  Turns,
  type Launch,
  type Platform,
  type Vault,
} from "@wlancore/platform";
import { pruneRecords } from "./accounting.ts";
import { serveAdmin } from "./admin.ts";
import type { Config } from "./config.ts";
import { diameterNode, serveDiameter } from "./diameter/node.ts";
import { Authenticators } from "./eap/authenticators.ts";
import { Emergencies } from "./eap/emergency.ts";
import { FastContexts } from "./eap/fast-contexts.ts";
import { Identities } from "./eap/identities.ts";
import { IdentityKeys, KEY_REFRESH_MS } from "./eap/identity-keys.ts";
import { Hss } from "./hss.ts";
import { serveInventory } from "./inventory.ts";
import { serveWa } from "./radius/wa.ts";
import { Realms } from "./realms.ts";
import { migrations, type Tables } from "./schema.ts";
import type { Services } from "./services.ts";
import { Filters } from "./sessions/filters.ts";
import { LifeCycle } from "./sessions/life-cycle.ts";
import { Links } from "./sessions/links.ts";
import { Registrar } from "./sessions/registrar.ts";
import { Registry } from "./sessions/registry.ts";
import { TunnelGrants } from "./sessions/tunnel-grants.ts";
import { WlanSessions } from "./sessions/wlan-sessions.ts";
import { serveWm } from "./wm.ts";

const PRUNE_MS = 60_000;

export function main(config: Config, launch: Launch): Promise<void> {
  const vault = openVault();
  const definition = { service: "aaa", schema: "aaa", migrations };
  return runService<Tables>(
    { ...definition, start: (platform) => start(platform, vault, config) },
    config,
    launch,
  );
}

async function start(platform: Platform<Tables>, vault: Vault, config: Config): Promise<void> {
  const { db } = platform.store;
  const hss = new Hss(platform.clients, config);
  const keys = new IdentityKeys(db, vault, config.aaa.identityKeys);
  const eap = {
    config,
    hss,
    identities: new Identities(keys, config.aaa.eap),
    contexts: new FastContexts(db, vault),
  };
  const filters = new Filters(platform.clients, config);
  const registry = new Registry(platform, filters, config.aaa.wlan);
  const diameter = diameterNode(platform, config);
  const registrar = new Registrar(registry, hss, config, diameter?.host);
  const lifeCycle = new LifeCycle(platform, registry, registrar, config);

  await keys.refresh();
  await keepSealed(platform, vault, () => keys.reseal());
  platform.lifetime.every("refreshing the identity keys", KEY_REFRESH_MS, () => keys.refresh());
  platform.lifetime.every("pruning", PRUNE_MS, async () => {
    await eap.contexts.prune();
    await pruneRecords(db, config.aaa.accounting);
  });
  await lifeCycle.start();
  await platform.bus.consume("aaa", events.filtersChanged, (change) => filters.deliver(change));
  const { listen } = config.aaa.radius;
  // Peers know us by the address that we listen on.
  const radius = openRadiusClient(addressOf(listen).some(Boolean) ? listen : undefined);
  const emergencies = new Emergencies(db, vault, config);
  const turns = new Turns("newest");
  platform.metrics.gauge(
    "steps_waiting",
    "Steps of authentications that wait for their turn.",
    () => turns.waiting,
  );
  const services: Services = {
    ...eap,
    turns,
    vault,
    radius,
    registry,
    emergencies,
    realms: new Realms(eap),
    authenticators: new Authenticators(eap, emergencies, radius, diameter),
    links: new Links(db, registry),
    grants: new TunnelGrants(registry, registrar, config),
    sessions: new WlanSessions(registry, registrar, hss, config),
  };
  serveWm(platform, services, diameter);
  serveAdmin(platform, lifeCycle, keys);
  serveInventory(platform, config);
  await serveWa(platform, services, await serveDiameter(platform, services, diameter));
}
