import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { messageOf } from "@wlancore/bytes";
import { ConfigError, splitAddress } from "./config/index.ts";
import type { Metrics } from "./metrics.ts";

/** Serves /healthz, /startedz, /readyz and /metrics, which need no credential. Ready is started, with Postgres and NATS in reach. */
export async function startMonitor(
  address: string,
  metrics: Metrics,
  state: { started: boolean; ready: boolean },
): Promise<Server> {
  const page = async (path: string | undefined): Promise<[status: number, body: string]> => {
    if (path === "/metrics") return [200, await metrics.registry.metrics()];
    if (path === "/healthz") return [200, "alive\n"];
    if (path === "/startedz") return state.started ? [200, "started\n"] : [503, "starting or stopping\n"];
    if (path === "/readyz") return state.ready ? [200, "ready\n"] : [503, "not ready\n"];
    return [404, "try /healthz, /readyz or /metrics\n"];
  };
  const server = createServer((request, response) => {
    void page(request.url?.split("?")[0])
      .catch((error: unknown) => [500, messageOf(error)] as const)
      .then(([status, body]) =>
        response.writeHead(status, { "content-type": metrics.registry.contentType }).end(body),
      );
  });
  const { host, port } = splitAddress(address);
  await once(server.listen(port, host), "listening").catch((error: unknown) => {
    throw new ConfigError(
      `Cannot listen on ${address} (${messageOf(error)}); give --monitor a free address.`,
    );
  });
  return server;
}
