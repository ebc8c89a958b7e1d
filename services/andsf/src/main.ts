import { keepSealed, openVault, runService, type Launch, type Platform } from "@wlancore/platform";
import { serveAdmin } from "./admin.ts";
import type { Config } from "./config.ts";
import { Credentials } from "./credentials.ts";
import { Devices } from "./devices.ts";
import { zhThrough } from "./hss.ts";
import { Policies } from "./policies.ts";
import { Pushes } from "./pushes.ts";
import { serveDevices } from "./s14.ts";
import { migrations, type Tables } from "./schema.ts";

const PRUNE_MS = 600_000;

export function main(config: Config, launch: Launch): Promise<void> {
  const vault = openVault();
  const start = async (platform: Platform<Tables>): Promise<void> => {
    const { store, clients, lifetime } = platform;
    const [credentials, devices] = [new Credentials(store.db, vault), new Devices(store.db, vault)];
    const stores = { policies: new Policies(store), credentials, devices, zh: zhThrough(clients, config) };
    await keepSealed(platform, vault, () => credentials.reseal());
    lifetime.every("pruning", PRUNE_MS, () => credentials.prune().then(() => devices.prune()));
    serveAdmin(platform, config, stores);
    await new Pushes(platform, config, stores.policies, devices, stores.zh).start();
    await serveDevices(platform, config, stores);
  };
  return runService({ service: "andsf", schema: "andsf", migrations, start }, config, launch);
}
