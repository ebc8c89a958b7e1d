import { network, status } from "@wlancore/api";
import {
  openVault,
  optionalSetting,
  runService,
  setting,
  type Launch,
  type Platform,
  type Vault,
} from "@wlancore/platform";
import { listenError } from "@wlancore/platform/config";
import { protos } from "@wlancore/protos";
import { auditRoutes, pruneAudit } from "./audit.ts";
import { CONSOLE_PORT, type Config } from "./config.ts";
import { consistencyRoute } from "./consistency/route.ts";
import { Core } from "./core.ts";
import { Demo } from "./demo.ts";
import { serveDns } from "./dns.ts";
import type { Tokens } from "./guard.ts";
import { createHttp } from "./http.ts";
import { Imports } from "./imports.ts";
import { Meter } from "./meter.ts";
import { activityRoutes } from "./routes/activity.ts";
import { andsfRoutes } from "./routes/andsf.ts";
import { bulkRoutes } from "./routes/bulk.ts";
import { aaaRoutes } from "./routes/aaa.ts";
import { filterRoutes } from "./routes/filters.ts";
import { slfRoutes } from "./routes/slf.ts";
import { subscriberRoutes } from "./routes/subscribers.ts";
import { traceRoutes } from "./routes/traces.ts";
import { migrations, type Tables } from "./schema.ts";
import { readNetwork, readStatus } from "./status.ts";
import { Subscribers } from "./subscribers.ts";
import { Captures } from "./traces/captures.ts";
import { Collector } from "./traces/collector.ts";
import { Watches } from "./traces/watches.ts";

const PRUNE_MS = 10_000;
const SAMPLE_MS = 1000;
const IMPORT_DEADLINE_MS = 240_000;
/** Status is asked for most when something is down. */
const STATUS_DEADLINE_MS = 1500;

export function main(config: Config, launch: Launch): Promise<void> {
  const tokens = { admin: setting("WLANCORE_TOKEN"), readOnly: optionalSetting("WLANCORE_READ_TOKEN") };
  const vault = openVault();
  const definition = { service: "console", schema: "console", migrations };
  return runService<Tables>(
    { ...definition, start: (platform) => start(platform, tokens, vault, config) },
    config,
    launch,
  );
}

async function start(
  platform: Platform<Tables>,
  tokens: Tokens,
  vault: Vault,
  config: Config,
): Promise<void> {
  const { lifetime, flows, log, leases, server } = platform;
  const { db } = platform.store;
  const core = new Core(platform, config);
  const impatientCore = new Core(platform, config, STATUS_DEADLINE_MS);

  const watches = new Watches(db);
  const collector = new Collector(platform, watches, config.console);
  const captures = new Captures(db, vault, config.console);
  server.serve(protos.trace.v1.TraceService, {
    Export: async (request) => ({ captureTraceIds: await collector.collect(request) }),
    Capture: (request) => captures.store(request.captures),
  });
  lifetime.every("reading the watched subscribers", SAMPLE_MS, () => watches.reload());
  lifetime.every("pruning", PRUNE_MS, async () => {
    await collector.prune();
    await pruneAudit(db);
  });

  const meter = new Meter();
  lifetime.every("sampling the core", SAMPLE_MS, async () =>
    meter.add(await core.metrics(Meter.METRICS, ["aaa", "console", "epdg"]), Date.now()),
  );
  const subscribers = new Subscribers(core, flows, config);
  const demo = new Demo(core, subscribers, config);
  lifetime.onStop(() => demo.stop());

  const http = await createHttp(tokens, platform, (api) => {
    auditRoutes(api, db, log);
    api.get(
      "/status",
      { schema: { summary: "The processes, and what they hold", response: { 200: status } } },
      () => readStatus(impatientCore, leases),
    );
    api.get(
      "/network",
      { schema: { summary: "What a device needs to attach", response: { 200: network } } },
      () => readNetwork(core, config),
    );
    activityRoutes(api, platform.bus, core, meter, demo);
    subscriberRoutes(api, subscribers);
    bulkRoutes(api, subscribers, new Imports(new Core(platform, config, IMPORT_DEADLINE_MS), config));
    aaaRoutes(api, core, flows);
    slfRoutes(api, core);
    andsfRoutes(api, core, flows, config);
    filterRoutes(api, core);
    consistencyRoute(api, platform, config);
    traceRoutes(api, db, watches, captures);
  });
  const { listen: host, port = CONSOLE_PORT } = config.console;
  await http.listen({ host, port }).catch((error: unknown) => {
    throw listenError(error, host, port, "console.port");
  });
  lifetime.onStop(() => http.close());
  await serveDns(platform, core, config);
}
