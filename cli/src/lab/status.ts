import { once } from "node:events";
import { connect } from "node:net";
import type { Enforcement, Network, Status } from "@wlancore/api";
import { Client } from "../client.ts";
import { httpRequest } from "../http.ts";
import { grid, table } from "../output.ts";
import { isAlive } from "./pids.ts";
import type { Endpoints, LabProcess, State } from "./state.ts";

const PROBE_MS = 2000;

export interface CoreStatus {
  ready: boolean;
  caCertificate: string | null;
  processes: {
    name: string;
    pid: number;
    ready: boolean;
    metrics?: string;
    endpoints?: Partial<Endpoints>;
  }[];
  endpoints: Record<"console" | "ike" | "radius", string | null> &
    Partial<Record<keyof Endpoints, string | null>>;
  counts: Status["counts"] | null;
  /** Of the first gateway: `native` or `portable`. */
  packetPath: string | null;
  packetThreads: number | null;
  filter: Enforcement | null;
  /** To Diameter peers, HLRs and PGWs. */
  links: Status["links"];
}

async function isReady({ monitor, port, ...pid }: LabProcess): Promise<boolean> {
  if (!isAlive(pid)) return false;
  const signal = AbortSignal.timeout(PROBE_MS);
  if (monitor)
    return httpRequest(new URL(`http://${monitor}/readyz`), { signal }).then(
      (response) => response.resume().statusCode === 200,
      () => false,
    );
  const socket = connect({ host: "127.0.0.1", port: port ?? 0 });
  return once(socket, "connect", { signal })
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

function ask<T>(client: Client, path: string): Promise<T | undefined> {
  return client.call<T>("GET", path, { timeoutMs: 2 * PROBE_MS }).catch(() => undefined);
}

/** The supervisor's own account, so that it has an answer while the console or Postgres is down. */
export async function labStatus(state: State): Promise<CoreStatus> {
  const { started, processes: records, endpoints, caCertificate } = state.running();
  const processes = await Promise.all(
    records.map(async (record) => ({
      name: record.name,
      pid: record.pid,
      ready: await isReady(record),
      metrics: record.monitor && `http://${record.monitor}/metrics`,
      endpoints: record.endpoints,
    })),
  );
  const ready = started && processes.every((each) => each.ready);
  const client = new Client(endpoints.console, state.secrets().token);
  const [status, network, filter] = ready
    ? await Promise.all([
        ask<Status>(client, "/status"),
        ask<Network>(client, "/network"),
        ask<Enforcement>(client, "/filters/enforcement"),
      ])
    : [];
  return {
    ready,
    caCertificate,
    processes,
    endpoints,
    counts: status?.counts ?? null,
    links: status?.links ?? [],
    packetThreads: network?.gateways[0]?.packetThreads ?? null,
    packetPath: network?.gateways[0]?.packetPath ?? null,
    filter: filter ?? null,
  };
}

export async function deployedStatus(client: Client): Promise<CoreStatus> {
  const [status, network, filter] = await Promise.all([
    client.get<Status>("/status"),
    ask<Network>(client, "/network"),
    ask<Enforcement>(client, "/filters/enforcement"),
  ]);
  const gateway = network?.gateways[0];
  const [address] = gateway?.addresses ?? [];
  const at = (port?: number): string | null =>
    address && port ? `${address.includes(":") ? `[${address}]` : address}:${port}` : null;
  const endpoints = {
    console: client.url,
    ike: at(gateway?.ikePort),
    natt: at(gateway?.nattPort),
    radius: null,
  };
  return {
    ...status,
    caCertificate: null,
    endpoints,
    packetPath: gateway?.packetPath ?? null,
    packetThreads: gateway?.packetThreads ?? null,
    filter: filter ?? null,
  };
}

export function endpointRows({ endpoints, caCertificate }: CoreStatus): string[][] {
  const rows = [
    ["  Console", endpoints.console],
    ["  IKEv2", endpoints.ike && `${endpoints.ike}, NAT-T ${endpoints.natt ?? ""}`],
    ["  RADIUS", endpoints.radius && `${endpoints.radius}, accounting ${endpoints.accounting ?? ""}`],
    ["  Diameter", endpoints.diameter],
    ["  ANDSF", endpoints.andsf && `${endpoints.andsf}, bootstrapping ${endpoints.bsf ?? ""}`],
    ["  DNS", endpoints.dns],
    ["  CA", caCertificate],
  ];
  return rows.filter((row): row is string[] => Boolean(row[1]));
}

export function statusText(status: CoreStatus): string {
  const { ready, processes, counts, packetPath, packetThreads, filter, links } = status;
  const held =
    counts &&
    `subscribers: ${counts.subscribers ?? "?"}, WLAN sessions: ${counts.wlanSessions ?? "?"}, tunnels: ${counts.tunnels ?? "?"}`;
  const facts = [
    ["  Holds", held],
    [
      "  Packets",
      packetPath && `take the ${packetPath} path${packetThreads ? `, on ${packetThreads} threads` : ""}`,
    ],
    ["  Filter", filter && `${filter.enforcing ? "enforces" : "does not enforce:"} ${filter.detail}`],
  ];
  return [
    ready ? "Ready." : "Not ready.",
    table(processes, { PROCESS: ({ name }) => name, PID: ({ pid }) => pid, READY: (each) => each.ready }, ""),
    grid([...endpointRows(status), ...facts.filter((row) => row[1])]),
    table(
      links,
      {
        LINK: ({ protocol }) => protocol,
        FROM: ({ process }) => process,
        TO: ({ peer }) => peer,
        STATE: ({ up, detail }) => (up ? "up" : `down: ${detail}`),
      },
      "",
    ),
  ]
    .filter(Boolean)
    .join("\n\n");
}
