import { setTimeout as pause } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { protos } from "@wlancore/protos";
import { Bus } from "./bus.ts";
import { ConfigError, joinAddress, splitAddress, type CoreConfig } from "./config/index.ts";
import { openDatabase } from "./database.ts";
import { Flows } from "./flows.ts";
import { describeOutbox } from "./inventory.ts";
import { leaseMigrations, openLeases, RENEW_MS, type Leases } from "./leases.ts";
import { Lifetime } from "./lifetime.ts";
import { Links } from "./links.ts";
import { createLogger, type Logger } from "./log.ts";
import { Metrics } from "./metrics.ts";
import { migrate, type Migrations } from "./migrations.ts";
import { startMonitor } from "./monitor.ts";
import { Outbox, outboxMigrations } from "./outbox.ts";
import { DatabaseDenied } from "./postgres-errors.ts";
import { Pool } from "./postgres-pool.ts";
import { Refusal } from "./refusal.ts";
import { RpcClients } from "./rpc-client.ts";
import { RpcServer } from "./rpc-server.ts";
import { optionalSetting, setting } from "./settings.ts";
import { startTracing, type TraceStore } from "./span-export.ts";
import { Store } from "./store.ts";

const START_PATIENCE_SECONDS = 60;
const CONNECTIONS = 8;
const QUERY_TIMEOUT_MS = 10_000;
const EXIT_MS = 1000;
const RELAY_MS = 2000;
const EXPORT_DEADLINE_MS = 4000;

/** What tells one process of a service from another. */
export interface Launch {
  name: string;
  /** `HOST:PORT` for gRPC, and for health and metrics. */
  rpc: string;
  monitor: string;
  /** The host at which other processes reach this one, if not that of `rpc`. */
  advertise?: string;
  /** Which HSS an hss-adapter is. */
  instance?: string;
  /** Ends the service. Its reason is SIGTERM if a successor is expected, and SIGINT if the core is stopping. */
  signal: AbortSignal;
}

export interface Platform<Tables> {
  readonly log: Logger;
  readonly metrics: Metrics;
  readonly flows: Flows;
  readonly lifetime: Lifetime;
  readonly store: Store<Tables>;
  readonly bus: Bus;
  readonly leases: Leases;
  readonly links: Links;
  readonly server: RpcServer;
  readonly clients: RpcClients;
  /** What the core's processes know each other by. */
  readonly credential: string;
}

export interface ServiceDefinition<Tables> {
  service: string;
  schema: string;
  migrations: Migrations;
  /** Registers the service's handlers and consumers, and opens its own ports. */
  start(platform: Platform<Tables>): Promise<void> | void;
}

/** Runs a service until `launch.signal`, then stops all that it started, last first. */
export async function runService<Tables>(
  definition: ServiceDefinition<Tables>,
  config: CoreConfig,
  launch: Launch,
): Promise<void> {
  // Left alone, V8 lets a busy heap grow to four times what is live before it collects.
  setFlagsFromString("--heap-growing-percent=30");
  const log = createLogger(launch.name, config.log.level);
  const lifetime = new Lifetime(log);
  try {
    await start(definition, config, launch, log, lifetime);
    log.info("ready");
    if (!launch.signal.aborted) await new Promise((stop) => launch.signal.addEventListener("abort", stop));
  } catch (error) {
    if (!launch.signal.aborted) throw error;
  } finally {
    await lifetime.stop();
    // A socket to a server that is frozen or cut off would keep the process.
    setTimeout(() => process.exit(), EXIT_MS).unref();
  }
}

async function start<Tables>(
  definition: ServiceDefinition<Tables>,
  config: CoreConfig,
  launch: Launch,
  log: Logger,
  lifetime: Lifetime,
): Promise<void> {
  const { service, schema } = definition;
  const token = setting("WLANCORE_RPC_TOKEN");
  const postgresUrl = config.postgres.url ?? setting("WLANCORE_POSTGRES_URL", "postgres.url");
  const natsUrl = config.nats.url ?? setting("WLANCORE_NATS_URL", "nats.url");
  const patiently = <T>(attempt: () => Promise<T>): Promise<T> => retry(attempt, log, launch.signal);

  const metrics = new Metrics();
  const state = { started: false, ready: false };
  const monitor = await startMonitor(launch.monitor, metrics, state);
  lifetime.onStop(() => monitor.close().closeAllConnections());

  const clients = new RpcClients(token, config.tls);
  lifetime.onStop(() => clients.close());
  let consoles = [config.services.console];
  const traceStores = (): TraceStore[] =>
    consoles.map((target) =>
      clients.stub(protos.trace.v1.TraceService, target, {
        unavailable: "console-unavailable",
        deadlineMs: EXPORT_DEADLINE_MS,
      }),
    );
  lifetime.onStop(await startTracing(service, launch.name, metrics, traceStores));

  await patiently(() => migrate(postgresUrl, "platform", leaseMigrations));
  await patiently(() => migrate(postgresUrl, schema, { ...outboxMigrations, ...definition.migrations }));
  const pool = new Pool(postgresUrl, { schema, connections: CONNECTIONS, timeoutMs: QUERY_TIMEOUT_MS });
  const db = openDatabase<Tables>(pool);
  lifetime.onStop(() => db.destroy());

  const bus = await patiently(() => Bus.connect(natsUrl, config.nats.ca, log, lifetime, metrics));
  const outbox = new Outbox(db, bus);
  const store = new Store(db, outbox);
  lifetime.onStop(() => outbox.relayLeftovers());
  lifetime.every("publishing events", RELAY_MS, () => outbox.relayLeftovers());

  const rpc = splitAddress(launch.rpc);
  const address = joinAddress(launch.advertise ?? rpc.host, rpc.port);
  const own = { name: launch.name, service, address, pid: process.pid };
  const leases = openLeases(postgresUrl, own, pool, lifetime);
  await patiently(() => leases.acquire());
  lifetime.onStop(() => leases.release());

  const flows = new Flows(log, metrics);
  const server = new RpcServer(token, log, metrics, flows);
  const links = new Links(metrics);
  server.serve(protos.admin.v1.ProcessService, {
    ListLinks: () => Promise.resolve({ links: links.all }),
    ReadMetrics: async ({ names }) => ({ samples: await metrics.read(names) }),
  });
  server.serve(protos.admin.v1.OutboxService, { DescribeOutbox: () => describeOutbox(db, schema) });

  const report = async (): Promise<void> => {
    leases.own.ready = state.started && bus.connected;
    let renewed = false;
    try {
      renewed = await leases.renew();
      if (!renewed) {
        log.error(`another process has taken the name ${launch.name}`);
        // At once, since all that it held is the successor's now, and an orderly stop would undo some of it.
        process.exit(1);
      }
      const serving = leases.known.filter((lease) => lease.service === "console" && lease.ready);
      consoles = serving.length > 0 ? serving.map((lease) => lease.address) : [config.services.console];
    } finally {
      state.ready = renewed && leases.own.ready;
      server.setReady(state.ready);
    }
  };
  lifetime.every("renewing the lease", RENEW_MS, report);

  await definition.start({
    log,
    metrics,
    flows,
    lifetime,
    store,
    bus,
    leases,
    links,
    server,
    clients,
    credential: token,
  });
  await server.listen(launch.rpc, config.tls);
  lifetime.onStop(() => {
    state.started = state.ready = false;
    return server.close();
  });
  state.started = true;
  await report();
}

/** Postgres and NATS may be starting too. */
async function retry<T>(attempt: () => Promise<T>, log: Logger, signal: AbortSignal): Promise<T> {
  const seconds = Number(optionalSetting("WLANCORE_WAIT_SECONDS") ?? START_PATIENCE_SECONDS);
  if (!(seconds >= 0)) throw new ConfigError("WLANCORE_WAIT_SECONDS must be a number of seconds.");
  const deadline = Date.now() + seconds * 1000;
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof DatabaseDenied) throw new ConfigError(error.message);
      if (!(error instanceof Refusal) || Date.now() > deadline) throw error;
      if (tries === 100) log.warn({ cause: error.cause }, `still waiting: ${error.message}`);
      await pause(100, undefined, { signal });
    }
  }
}
