import { network, status } from "@wlancore/api";
import { listenError, runService, setting, type Launch, type Platform } from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import { CONSOLE_PORT, type Config } from "./config.ts";
import { Core } from "./core.ts";
import { serveDns } from "./dns.ts";
import { createHttp, type Tokens } from "./http.ts";
import { aaaRoutes } from "./routes/aaa.ts";
import { filterRoutes } from "./routes/filters.ts";
import { slfRoutes } from "./routes/slf.ts";
import { subscriberRoutes } from "./routes/subscribers.ts";
import { traceRoutes } from "./routes/traces.ts";
import { migrations, type Tables } from "./schema.ts";
import { readNetwork, readStatus } from "./status.ts";
import { Subscribers } from "./subscribers.ts";
import { Collector } from "./traces/collector.ts";
import { Watches } from "./traces/watches.ts";

const PRUNE_MS = 5000;
/** Status is asked for most when something is down. */
const STATUS_DEADLINE_MS = 1500;

export function main(config: Config, launch: Launch): Promise<void> {
  const tokens = { admin: setting("WLANCORE_TOKEN"), readOnly: process.env.WLANCORE_READ_TOKEN };
  const definition = { service: "console", schema: "console", migrations };
  return runService<Tables>(
    { ...definition, start: (platform) => start(platform, tokens, config) },
    config,
    launch,
  );
}

async function start(platform: Platform<Tables>, tokens: Tokens, config: Config): Promise<void> {
  const { lifetime, flows, log, leases, server } = platform;
  const { db } = platform.store;
  const core = new Core(platform, config);
  const impatientCore = new Core(platform, config, STATUS_DEADLINE_MS);

  const watches = new Watches(db);
  const collector = new Collector(platform, watches, config.console.traces);
  await watches.reload();
  server.serve(protos.trace.v1.TraceService, { Export: (request) => collector.collect(request) });
  lifetime.every("pruning traces", PRUNE_MS, () => collector.prune());

  const http = await createHttp(tokens, log, (api) => {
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
    subscriberRoutes(api, new Subscribers(core, flows, config));
    aaaRoutes(api, core, flows);
    slfRoutes(api, core);
    filterRoutes(api, core);
    traceRoutes(api, db, watches);
  });
  const { listen: host, port = CONSOLE_PORT } = config.console;
  await http.listen({ host, port }).catch((error: unknown) => {
    throw listenError(error, host, port, "console.port");
  });
  lifetime.onStop(() => http.close());
  await serveDns(platform, core, config);
}
