import { fileURLToPath } from "node:url";
import { RADIUS_PORTS } from "@wlancore/aaa/config";
import { isWildcard, publicAddresses } from "@wlancore/epdg/config";
import { addressOf, contains, prefixOf } from "@wlancore/ip";
import { ConfigError, joinAddress } from "@wlancore/platform/config";
import type { Config } from "../config.ts";
import type { ServiceName } from "../services.ts";
import { andsfNames, gatewayNames, labCertificate } from "./certificates.ts";
import type { ProcessPlan } from "./child.ts";
import { LOOPBACK, openEdges, type Replica } from "./edges.ts";
import { natsBinary } from "./nats-binary.ts";
import { planNats } from "./nats.ts";
import type { Ports } from "./ports.ts";
import { postgresBuild } from "./postgres-binary.ts";
import { clusterVersion, planPostgres, POSTGRES_USER } from "./postgres.ts";
import type { Endpoints, Lab, Secrets, State } from "./state.ts";

/** Room in Postgres for replicas that a reload adds. */
const SPARE_PROCESSES = 8;
const CONNECTIONS_PER_PROCESS = 12;
const TIERS: Partial<Record<ServiceName, ProcessPlan["tier"]>> = { epdg: "edge", console: "console" };

export interface Plan extends Omit<Lab, "processes" | "started"> {
  processes: ProcessPlan[];
  notices: string[];
}

/** From the user's config to the processes that run it: their ports, their credentials and their own configs. */
export async function planLab(
  state: State,
  given: Config,
  ports: Ports,
  tell: (text: string) => void,
): Promise<Plan> {
  const secrets = state.ensureSecrets();

  const config = structuredClone(given);
  if (config.epdg.replicas > 1 && config.apns.some(({ breakout }) => breakout === "tun")) {
    throw new ConfigError(
      "epdg.replicas: on one host only one epdg can hold a `tun` APN's route; use 1, or `breakout: sandbox`.",
    );
  }
  if (config.epdg.replicas > 1 && config.apns.some(({ breakout }) => breakout === "s2b"))
    throw new ConfigError("epdg.replicas: on one host only one epdg can hold the ports of S2b; use 1.");
  config.epdg.certificate ??= await labCertificate(state, "epdg", gatewayNames(config));
  config.andsf.certificate ??= await labCertificate(state, "andsf", andsfNames(config)).then(
    ({ chain, key }) => ({ chain, key }),
  );
  config.console.captures ??= "all";
  config.aaa.radius.clients ??= [
    {
      address: "127.0.0.0/8",
      secret: secrets.radiusSecret,
      disconnectPort: RADIUS_PORTS.disconnectPort,
      accessNetwork: "WLAN",
    },
  ];

  const replicas = await listReplicas(config, ports);
  for (const replica of replicas) await openEdges(replica, config, ports);
  connect(config, replicas);

  const storage: ProcessPlan[] = [];
  if (!config.postgres.url) {
    const port = await ports.internal("postgres");
    config.postgres.url = `postgres://${POSTGRES_USER}:${secrets.postgresPassword}@${LOOPBACK}:${port}/postgres`;
    storage.push(
      planPostgres(
        state,
        await postgresBuild(clusterVersion(state), tell),
        port,
        secrets.postgresPassword,
        (replicas.length + SPARE_PROCESSES) * CONNECTIONS_PER_PROCESS,
      ),
    );
  }
  if (!config.nats.url) {
    const port = await ports.internal("nats");
    config.nats.url = `nats://${secrets.natsToken}@${LOOPBACK}:${port}`;
    storage.push(planNats(state, await natsBinary(config.nats.binary, tell), port, secrets.natsToken));
  }
  ports.remember();

  const facing = replicas.filter(({ service }) => service !== "hss-adapter" && service !== "slf");

  return {
    processes: [...storage, ...replicas.map((replica) => planService(state, replica, config, secrets))],
    endpoints: Object.assign({}, ...facing.toReversed().map(({ endpoints }) => endpoints)) as Endpoints,
    caCertificate: config.epdg.certificate.ca ?? null,
    radiusSecret: ownRadiusSecret(config),
    notices: ports.notices,
  };
}

async function listReplicas(config: Config, ports: Ports): Promise<Replica[]> {
  const hss = config.hssAdapter;
  const instances = hss.instances.flatMap((instance) => Array<string>(hss.replicas).fill(instance));
  const counts = {
    "hss-adapter": instances.length,
    slf: config.slf.replicas,
    "wag-filter": config.wagFilter.replicas,
    aaa: config.aaa.replicas,
    epdg: config.epdg.replicas,
    andsf: config.andsf.replicas,
    console: config.console.replicas,
  };
  const replicas: Replica[] = [];
  for (const [service, count] of Object.entries(counts) as [ServiceName, number][]) {
    for (let i = 0; i < count; i++) {
      const name = count > 1 ? `${service}-${i + 1}` : service;
      const rpc = joinAddress(LOOPBACK, await ports.internal(`${name} rpc`));
      const monitor = joinAddress(LOOPBACK, await ports.internal(`${name} monitor`));
      const instance = service === "hss-adapter" ? instances[i] : undefined;
      // An outside HSS has a Diameter port of its own, and the stores share one.
      const section = (each?: string): string => (each && each in hss.outside ? each : "");
      const first = (instance ? instances.findIndex((each) => section(each) === section(instance)) : 0) === i;
      replicas.push({ service, name, instance, first, rpc, monitor, own: {}, endpoints: {} });
    }
  }
  return replicas;
}

/** Tells the services where the others are. */
function connect(config: Config, replicas: readonly Replica[]): void {
  const target = (service: ServiceName, instance?: string): string => {
    const own = replicas.filter((replica) => replica.service === service && replica.instance === instance);
    return `ipv4:${own.map(({ rpc }) => rpc).join()}`;
  };
  config.services = {
    aaa: target("aaa"),
    slf: target("slf"),
    console: target("console"),
    wagFilter: target("wag-filter"),
    andsf: target("andsf"),
    hss: Object.fromEntries(config.hssAdapter.instances.map((name) => [name, target("hss-adapter", name)])),
  };
  const gateways = replicas.flatMap(({ own }) => own.epdg ?? []);
  config.wagFilter.gateways ??= publicAddresses(config.epdg);
  config.wagFilter.ikePorts ??= gateways.flatMap(({ ikePort }) => ikePort ?? []);
  config.wagFilter.nattPorts ??= gateways.flatMap(({ nattPort }) => nattPort ?? []);
}

function planService(state: State, replica: Replica, config: Config, secrets: Secrets): ProcessPlan {
  const { service, name, instance, rpc, monitor, endpoints } = replica;
  const file = state.writeJson(`run/${name}.json`, { ...config, ...replica.own });
  const flags = [
    "--config",
    file,
    "--name",
    name,
    "--rpc",
    rpc,
    "--monitor",
    monitor,
    ...(instance ? ["--instance", instance] : []),
  ];
  const env = {
    ...process.env,
    WLANCORE_RPC_TOKEN: secrets.rpcToken,
    WLANCORE_MASTER_KEY: secrets.masterKey,
    WLANCORE_TOKEN: secrets.token,
    WLANCORE_READ_TOKEN: secrets.readToken,
  };
  return {
    name,
    tier: TIERS[service] ?? "core",
    command: process.execPath,
    args: [fileURLToPath(new URL("main.js", import.meta.url)), "run", service, ...flags],
    options: { env },
    fingerprint: JSON.stringify([config, replica, secrets]),
    ready: /"msg":"ready"/,
    stopSignal: "SIGINT",
    about: { monitor, endpoints },
  };
}

function ownRadiusSecret({ aaa: { radius } }: Config): string | null {
  const source = addressOf(isWildcard(radius.listen) ? LOOPBACK : radius.listen);
  const holding = radius.clients?.filter(({ address }) => contains(prefixOf(address), source)) ?? [];
  return holding.sort((a, b) => prefixOf(b.address).length - prefixOf(a.address).length)[0]?.secret ?? null;
}
