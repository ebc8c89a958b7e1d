import { hostname, networkInterfaces } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { Argument, Option, type Command } from "commander";
import { matching, seconds } from "../arguments.ts";
import { Context, interruption, subcommand } from "../context.ts";
import { describeFailure } from "../failure.ts";
import { deployedStatus, labStatus, statusText, type CoreStatus } from "../lab/status.ts";
import type { UpOptions } from "../lab/up.ts";
import { printJson, say } from "../output.ts";
import { SERVICES, type ServiceName } from "../services.ts";

const POLL_MS = 200;
const listenAddress = matching(/^(\[[0-9a-f:.]+\]|[\w.-]+):\d{1,5}$/i, "HOST:PORT");

interface RunOptions {
  config?: string;
  name?: string;
  rpc?: string;
  monitor?: string;
  advertise?: string;
  instance?: string;
}

export const configOption = (): Option =>
  new Option("--config <file>", "the config, in YAML").env("WLANCORE_CONFIG");

export function addLabCommands(program: Command): void {
  subcommand(
    program,
    "up",
    "Run a lab core in the foreground: Postgres, NATS and every service",
    "up --config lab.yaml",
  )
    .addOption(configOption())
    .option("--demo", "attach a demo device and ping through its tunnel")
    .action(async (options: UpOptions, command: Command) =>
      (await import("../lab/up.ts")).up(new Context(command), options),
    );

  subcommand(
    program,
    "run",
    "Run one service: the container's entry point",
    "run aaa --config core.yaml --rpc 0.0.0.0:7401",
  )
    .addArgument(new Argument("<service>").choices(Object.keys(SERVICES)))
    .addOption(configOption())
    .addOption(
      new Option("--name <name>", "this process, unique in the core (default: SERVICE-HOSTNAME)").env(
        "WLANCORE_NAME",
      ),
    )
    .addOption(
      new Option("--rpc <host:port>", "where gRPC listens").argParser(listenAddress).env("WLANCORE_RPC"),
    )
    .addOption(
      new Option("--monitor <host:port>", "where /healthz, /readyz and /metrics are")
        .argParser(listenAddress)
        .env("WLANCORE_MONITOR"),
    )
    .addOption(
      new Option("--advertise <host>", "where other processes reach this one").env("WLANCORE_ADVERTISE"),
    )
    .option("--instance <name>", "which HSS an hss-adapter is")
    .action(run);

  subcommand(program, "status", "Say whether everything is ready, and where it listens", "status --wait 30")
    .option("--wait <seconds>", "how long to wait for it to be ready", seconds)
    .action(({ wait = 0 }: { wait?: number }, command: Command) => status(new Context(command), wait));
}

async function run(service: ServiceName, options: RunOptions): Promise<void> {
  const signal = interruption();
  const { rpcPort, load } = SERVICES[service];
  const [{ readConfig }, implementation] = await Promise.all([import("../config.ts"), load()]);
  await implementation.main(readConfig(options.config), {
    name: `${service}-${hostname()}`,
    // A wildcard is no address to be called at.
    advertise: /^(0\.0\.0\.0|\[::\]):/.test(options.rpc ?? "") ? ownAddress() : undefined,
    rpc: `127.0.0.1:${rpcPort}`,
    monitor: `127.0.0.1:${rpcPort + 2000}`,
    ...options,
    signal,
  });
}

function ownAddress(): string | undefined {
  return Object.values(networkInterfaces())
    .flatMap((each) => each ?? [])
    .find(({ internal, scopeid }) => !internal && !scopeid)?.address;
}

async function status(context: Context, waitSeconds: number): Promise<void> {
  const deadline = Date.now() + waitSeconds * 1000;
  const read = async (): Promise<CoreStatus> =>
    context.url ? deployedStatus(context.client()) : labStatus(context.state);
  for (;;) {
    const found = await read().catch((error: unknown) => describeFailure(error));
    const final = "text" in found ? !found.cause.endsWith("-unavailable") : found.ready;
    if (!final && Date.now() < deadline) {
      await pause(POLL_MS);
    } else if ("text" in found) {
      const { text, status: exitCode, ...problem } = found;
      say(text);
      if (context.json)
        printJson({ ready: false, caCertificate: null, processes: [], endpoints: {}, ...problem });
      process.exitCode = exitCode;
      return;
    } else {
      context.answer(found, statusText);
      process.exitCode = found.ready ? 0 : 1;
      return;
    }
  }
}
