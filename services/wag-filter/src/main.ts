import { annotate, runService, type Launch, type Platform } from "@wlancore/platform";
import type { CoreConfig } from "@wlancore/platform/config";
import { protos } from "@wlancore/protos";
import type { WagFilterConfig } from "./config.ts";
import { Enforcer } from "./enforcer.ts";
import { serveInventory } from "./inventory.ts";
import { Policy } from "./policy.ts";
import { RuleStore } from "./rule-store.ts";
import { migrations, type Tables } from "./schema.ts";

const SYNC_MS = 250;
const RECONCILE_MS = 5000;
const PRUNE_MS = 3_600_000;

export function main(config: CoreConfig & { wagFilter: WagFilterConfig }, launch: Launch): Promise<void> {
  const definition = { service: "wag-filter", schema: "wag_filter", migrations };
  return runService<Tables>(
    { ...definition, start: (platform) => start(platform, config.wagFilter) },
    config,
    launch,
  );
}

async function start(platform: Platform<Tables>, config: WagFilterConfig): Promise<void> {
  const { store, server, leases, lifetime, metrics, log } = platform;
  const policy = new Policy(config);
  const rules = new RuleStore(store.db, policy);
  const enforcer = new Enforcer(policy, config, log);
  await rules.sync();
  await enforcer.reconcile();
  lifetime.onStop(() => enforcer.stop());
  lifetime.every("checking the nftables table", RECONCILE_MS, () => enforcer.reconcile());
  let lastCompanyMs = Date.now();
  lifetime.every("following the other replicas", SYNC_MS, async () => {
    if (leases.known.filter(({ service }) => service === "wag-filter").length > 1) lastCompanyMs = Date.now();
    if (Date.now() - lastCompanyMs < RECONCILE_MS) await enforcer.apply(await rules.sync());
  });
  lifetime.every("pruning", PRUNE_MS, () => rules.prune());

  metrics.gauge("filter_rules", "Filter rules held.", () => policy.rules);
  metrics.gauge("filter_enforcing", "1 while the kernel enforces the rules.", () =>
    Number(enforcer.enforcing),
  );
  metrics.counterFrom("filter_dropped_packets", "Packets that the filter dropped.", [], async () => [
    [{}, (await enforcer.droppedPackets()) ?? 0],
  ]);

  server.serve(protos.wg.v1.WgService, {
    async SetRules(request) {
      annotate({ rules: request.rules.length });
      await enforcer.apply(await rules.set(request));
    },
  });
  serveInventory(platform);
  server.serve(protos.admin.v1.WagAdminService, {
    ListFilters: async (request) => ({ filters: await rules.list(request) }),
    CheckPacket: (request) => Promise.resolve(policy.check(request)),
    async DescribeEnforcement() {
      const { enforcing, detail } = enforcer;
      return { enforcing, detail, rules: policy.rules, droppedPackets: await enforcer.droppedPackets() };
    },
  });
}
