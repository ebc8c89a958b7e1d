import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Network } from "@wlancore/api";
import { formatAddress } from "@wlancore/ip";
import {
  deviceCount,
  progressText,
  runLoad,
  scenarioFromFlags,
  scenarioSchema,
  type LoadOptions,
  type Progress,
  type Scenario,
  type Target,
  type TestSubscriber,
} from "@wlancore/load";
import { loadConfig } from "@wlancore/platform/config";
import { host, readInput } from "../arguments.ts";
import { interruption, type Context } from "../context.ts";
import { credentialsOf } from "../device/card.ts";
import { readCertificates } from "../device/target.ts";
import { Failure, sentence } from "../failure.ts";
import { say } from "../output.ts";
import { ApiCore } from "./core.ts";
import type { LoadFlags } from "./flags.ts";
import { checkOutputs, conclude } from "./results.ts";

const SHIPPED = fileURLToPath(new URL("../scenarios", import.meta.url));
/** Where progress can't be redrawn in place, a line comes this often. */
const LINE_SECONDS = 5;

export async function load(context: Context, file: string | undefined, flags: LoadFlags): Promise<void> {
  const scenario = readScenario(file, flags);
  checkOutputs(flags);
  const aim =
    (flags.gateway ?? flags.radius) ? await aimElsewhere(flags, scenario) : await aimAtCore(context, flags);
  const { shard, workers } = flags;
  const workerUrl = new URL("load-worker.js", import.meta.url);
  const result = await runLoad({
    ...aim,
    scenario,
    shard,
    workers,
    workerUrl,
    signal: interruption(),
    onProgress: progressLine(),
  }).finally(() => {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  });
  conclude(context, result, flags);
}

function readScenario(file: string | undefined, flags: LoadFlags): Scenario {
  const { ues, rate, childSas, ikeSas, hold, apn, method, seed } = flags;
  const names = readdirSync(SHIPPED)
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => basename(name, ".yaml"));
  if (file === undefined) {
    if (ues === undefined)
      throw new Failure(`Give --ues N, a scenario file, or one of ${names.join(", ")}.`, 2);
    return scenarioFromFlags({ ues, rate, childSas, ikeSas, holdSeconds: hold, apn, method, seed });
  }
  if ([ues, rate, childSas, ikeSas, hold, apn, method].some((value) => value !== undefined)) {
    throw new Failure(
      "A scenario says how many devices do what, so it goes with none of --ues, --rate and the like.",
      2,
    );
  }
  const scenario = loadConfig(
    !existsSync(file) && names.includes(file) ? join(SHIPPED, `${file}.yaml`) : file,
    scenarioSchema,
  );
  return { ...scenario, seed: seed ?? scenario.seed };
}

async function aimAtCore(
  context: Context,
  flags: LoadFlags,
): Promise<Pick<LoadOptions, "target" | "core" | "subscribers">> {
  const client = context.client();
  const network = await client.get<Network>("/network");
  const lab = context.url ? undefined : context.state.running();
  const radius = lab?.radiusSecret
    ? {
        port: 1812,
        ...host(lab.endpoints.radius),
        accountingPort: host(lab.endpoints.accounting).port,
        secret: lab.radiusSecret,
      }
    : undefined;
  const target: Target = {
    plmn: network.plmn,
    radius,
    apns: network.apns.map(({ name, gatewayAddresses }) => ({ name, pingAddress: gatewayAddresses[0] })),
    gateways: network.gateways.map(({ addresses, ikePort, nattPort, caCertificate, fqdn }) => ({
      host: addresses[0] ?? "",
      port: ikePort,
      nattPort,
      cas: caCertificate ? [caCertificate] : [],
      name: fqdn,
    })),
  };
  return {
    target,
    core: new ApiCore(client, network),
    subscribers: flags.subscribers ? await readCards(flags.subscribers) : undefined,
  };
}

async function aimElsewhere(
  flags: LoadFlags,
  scenario: Scenario,
): Promise<Pick<LoadOptions, "target" | "subscribers">> {
  const { gateway, nattPort, ca, radius, secret, accountingPort, k, opc, firstImsi } = flags;
  if (radius && secret === undefined) throw new Failure("--radius needs --secret.", 2);
  const cas = ca ? readCertificates(ca).map(String) : [];
  const target: Target = {
    gateways: gateway?.map((each) => ({ ...each, nattPort, cas, name: flags.gatewayName })),
    radius: radius && { host: radius.host, port: radius.port ?? 1812, accountingPort, secret: secret ?? "" },
    pingAddress: flags.pingAddress && formatAddress(flags.pingAddress),
  };
  if (flags.subscribers) return { target, subscribers: await readCards(flags.subscribers) };
  if (!k || !opc)
    throw new Failure(
      "Another core has subscribers of its own: give --subscribers FILE, or --k and --opc.",
      2,
    );
  const credentials = credentialsOf({ k, opc, sim: flags.method === "sim" });
  const length = deviceCount(scenario);
  const imsiAt = (offset: number): string =>
    String(Number(firstImsi) + offset).padStart(firstImsi.length, "0");
  return { target, subscribers: Array.from({ length }, (_, i) => ({ imsi: imsiAt(i), credentials })) };
}

async function readCards(file: string): Promise<TestSubscriber[]> {
  const read = await (await import("@wlancore/subscriber-files")).readSubscribers(readInput(file));
  if (!read.ok) throw new Failure(`${file}: ${sentence(read.detail)}`, 2, read.cause);
  // A card that has seen nothing takes whatever SQN the HSS has reached.
  return read.value.subscribers.map((each) => ({ imsi: each.imsi, credentials: credentialsOf(each) }));
}

function progressLine(): (progress: Progress) => void {
  let last = { stage: "", seconds: 0 };
  return (progress) => {
    if (process.stderr.isTTY) {
      process.stderr.write(`\r\x1b[K${progressText(progress).slice(0, process.stderr.columns - 1)}`);
    } else if (progress.stage !== last.stage || progress.seconds >= last.seconds + LINE_SECONDS) {
      last = progress;
      say(progressText(progress));
    }
  };
}
