import { fileURLToPath } from "node:url";
import { RADIUS_PORTS } from "@wlancore/aaa/config";
import { CONSOLE_PORT, DNS_PORT } from "@wlancore/console/config";
import { IKE_PORTS, isWildcard, publicAddresses } from "@wlancore/epdg/config";
import { addressOf, contains, prefixOf } from "@wlancore/ip";
import { ConfigError, joinAddress } from "@wlancore/platform/config";
import type { Config } from "../config.ts";
import type { ServiceName } from "../services.ts";
import { labCertificate } from "./certificates.ts";
import type { ProcessPlan } from "./child.ts";
import { natsBinary } from "./nats-binary.ts";
import { planNats } from "./nats.ts";
import type { Ports } from "./ports.ts";
import { planPostgres, POSTGRES_USER } from "./postgres.ts";
import type { Endpoints, Lab, Secrets, State } from "./state.ts";

const LOOPBACK = "127.0.0.1";
/** Room in Postgres for replicas that a reload adds. */
const SPARE_PROCESSES = 8;
const CONNECTIONS_PER_PROCESS = 12;
const TIERS: Partial<Record<ServiceName, ProcessPlan["tier"]>> = { epdg: "edge", console: "console" };

export interface Plan extends Omit<Lab, "processes" | "started"> {
  processes: ProcessPlan[];
  notices: string[];
}

/** One process of a service. */
interface Replica {
  service: ServiceName;
  name: string;
  instance?: string;
  /** Only the first gets the configured and the standard ports. */
  first: boolean;
  rpc: string;
  monitor: string;
  /** The sections in which its config differs from the lab's. */
  own: Partial<Config>;
  endpoints: Partial<Endpoints>;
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
  config.epdg.certificate ??= await labCertificate(state, config);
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

  return {
    processes: [...storage, ...replicas.map((replica) => planService(state, replica, config, secrets))],
    endpoints: Object.assign({}, ...replicas.toReversed().map(({ endpoints }) => endpoints)) as Endpoints,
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
    console: config.console.replicas,
  };
  const replicas: Replica[] = [];
  for (const [service, count] of Object.entries(counts) as [ServiceName, number][]) {
    for (let i = 0; i < count; i++) {
      const name = count > 1 ? `${service}-${i + 1}` : service;
      const rpc = joinAddress(LOOPBACK, await ports.internal(`${name} rpc`));
      const monitor = joinAddress(LOOPBACK, await ports.internal(`${name} monitor`));
      const instance = service === "hss-adapter" ? instances[i] : undefined;
      replicas.push({ service, name, instance, first: i === 0, rpc, monitor, own: {}, endpoints: {} });
    }
  }
  return replicas;
}

/** How this host reaches what listens on `listen`. */
function reach(listen: string, port: number): string {
  return joinAddress(isWildcard(listen) ? (listen.includes(":") ? "::1" : LOOPBACK) : listen, port);
}

/** The ports on which a replica faces devices, access points and people. */
async function openEdges(replica: Replica, config: Config, ports: Ports): Promise<void> {
  const { epdg, aaa, console } = config;
  const udp = (
    key: string,
    hosts: string[],
    configured: number | undefined,
    standard: number,
    preferred?: number,
  ): Promise<number> =>
    ports.choose({
      protocol: "udp",
      hosts,
      preferred,
      ...(replica.first ? { key, configured, standard } : { key: `${replica.name} ${key}` }),
    });

  if (replica.service === "epdg") {
    const ikePort = await udp("epdg.ikePort", epdg.listen, epdg.ikePort, IKE_PORTS.ikePort);
    const nattPort = await udp("epdg.nattPort", epdg.listen, epdg.nattPort, IKE_PORTS.nattPort);
    const [address = LOOPBACK] = publicAddresses(epdg);
    replica.own = { epdg: { ...epdg, ikePort, nattPort } };
    replica.endpoints = { ike: joinAddress(address, ikePort), natt: joinAddress(address, nattPort) };
  } else if (replica.service === "aaa") {
    const { radius } = aaa;
    const open = (key: keyof typeof RADIUS_PORTS, preferred?: number): Promise<number> =>
      udp(`aaa.radius.${key}`, [radius.listen], radius[key], RADIUS_PORTS[key], preferred);
    const port = await open("port");
    // Clients tend to assume that accounting is on the next port.
    const accountingPort = await open("accountingPort", port < 65_535 ? port + 1 : undefined);
    const disconnectPort = radius.proxy.length > 0 ? await open("disconnectPort") : undefined;
    replica.own = { aaa: { ...aaa, radius: { ...radius, port, accountingPort, disconnectPort } } };
    replica.endpoints = {
      radius: reach(radius.listen, port),
      accounting: reach(radius.listen, accountingPort),
    };
  } else if (replica.service === "console") {
    const { listen, dns } = console;
    const own = replica.first
      ? { key: "console.port", configured: console.port, standard: CONSOLE_PORT }
      : { key: `${replica.name} console.port` };
    const port = await ports.choose({ protocol: "tcp", hosts: [listen], ...own });
    const dnsPort = await udp("console.dns.port", [dns.listen], dns.port, DNS_PORT);
    replica.own = { console: { ...console, port, dns: { ...dns, port: dnsPort } } };
    replica.endpoints = { console: `http://${reach(listen, port)}`, dns: reach(dns.listen, dnsPort) };
  }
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
