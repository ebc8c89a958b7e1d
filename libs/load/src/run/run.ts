import { availableParallelism } from "node:os";
import { messageOf } from "@wlancore/bytes";
import { ConfigError, joinAddress } from "@wlancore/platform/config";
import type { LoadOptions } from "../api.ts";
import type { Cards } from "../fleet/fleet.ts";
import { certificatesOf, namedPingAddress, type Access } from "../fleet/site.ts";
import type { Holding } from "../fleet/station.ts";
import { deviceCount } from "../plan/schedule.ts";
import type { Check, LoadResult } from "../result.ts";
import { needTunnel } from "../scenario.ts";
import { conclude } from "../verdict.ts";
import { Audit } from "./audit.ts";
import { Crew } from "./crew.ts";
import { findLimits } from "./limits.ts";
import { playScenario } from "./phases.ts";
import { Recorder } from "./recorder.ts";
import { deal, plannedDevices, provision, type Planned } from "./subscribers.ts";

/** Throws a `ConfigError` if the options do not fit together. What the target does is in the result. */
export async function runLoad(options: LoadOptions): Promise<LoadResult> {
  const { scenario, core, subscribers } = options;
  const access = checkOptions(options);
  const devices = plannedDevices(options);
  const recorder = new Recorder(options);
  if (subscribers) return drive(options, access, devices, deal(subscribers, devices), recorder);
  if (!core) throw new ConfigError("There are no subscribers to attach: give a file of them.");

  let result: LoadResult;
  try {
    recorder.enter("provision");
    const cards = await provision(core, devices, scenario.subscribers.maxIkeSas);
    result = await drive(options, access, devices, cards, recorder);
  } catch (error) {
    await core.remove().catch(() => undefined);
    throw error;
  }
  await core.remove().catch((error: unknown) => {
    result.warnings.push(`The test subscribers were not removed: ${messageOf(error)}`);
  });
  return result;
}

function checkOptions({ scenario, target, shard, workers = 1 }: LoadOptions): Access {
  const { gateways = [], radius } = target;
  const access = scenario.access ?? (gateways.length === 0 && radius ? "wifi" : "tunnel");
  const refuse = (message: string): never => {
    throw new ConfigError(message);
  };
  if (access !== "wifi" && gateways.length === 0)
    refuse("The scenario has tunnels, but there is no gateway: name one.");
  if (access !== "tunnel" && !radius)
    refuse("The scenario has Wi-Fi access, but there is no RADIUS server: name one.");
  if (access === "wifi" && needTunnel(scenario.bad.kinds)) {
    refuse("Without a tunnel, a device can only be bad by wrong-key or unknown-imsi; change bad.kinds.");
  }
  if (!Number.isInteger(workers) || workers < 1) refuse("There must be a whole number of workers, from 1.");
  try {
    gateways.forEach(certificatesOf);
  } catch {
    refuse("The gateway's CA is not a certificate: give it as PEM.");
  }
  if (!shard) return access;
  const { index, count } = shard;
  if (![index, count].every(Number.isInteger) || index < 1 || index > count) {
    refuse(`There is no shard ${index}/${count}: the first number is from 1 to the second.`);
  }
  if (count > deviceCount(scenario)) refuse("There are more shards than devices: use fewer shards.");
  if (count > 1 && scenario.search)
    refuse("A search can't be split into shards, since each step depends on the last.");
  return access;
}

async function drive(
  options: LoadOptions,
  access: Access,
  devices: readonly Planned[],
  cards: Cards,
  recorder: Recorder,
): Promise<LoadResult> {
  const { scenario, target, core, signal, shard, workerUrl } = options;
  const { workers = Math.ceil(availableParallelism() / 2) } = options;
  const everyone = { first: 0, size: devices.length };
  const unaccounted = access !== "tunnel" && target.radius?.accountingPort === undefined;
  const imsis = new Set(Array.from(cards.values(), ({ imsi }) => imsi));
  const patienceMs = scenario.device.timeoutSeconds * 1000;
  const audit = core && new Audit(core, imsis, patienceMs, unaccounted ? ["tunnel"] : ["tunnel", "wlan"]);
  const crew = new Crew({ scenario, target, access, cards }, workers, workerUrl);
  const stop = (): void => void crew.salvage("stop");
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  try {
    await audit?.begin();
    const limits = access === "wifi" ? [] : await findLimits(options, devices, cards, crew, recorder);
    await crew.all("expect", limits);
    await recorder.start(crew);
    await playScenario(options, crew, recorder);
    if (!signal?.aborted) {
      recorder.enter("verify");
      const holdings = async (): Promise<Holding[]> => (await crew.all("holdings")).flat();
      const agreement = await audit?.agreement(holdings, signal);
      if (agreement && !signal?.aborted) recorder.addCheck(agreement);
      await crew.all("examine", everyone);
    }
    const interrupted = signal?.aborted ?? false;
    recorder.enter("release");
    await crew.all("release", everyone);
    await recorder.collect();
    recorder.enter("clean up");
    if (audit) recorder.addCheck(await audit.leftovers(!options.subscribers));

    const recorded = await recorder.finish();
    const guessed = devices.some(({ apn }) => namedPingAddress(target, apn) === undefined);
    const unanswered = (check: Check): boolean =>
      guessed && check.name === "packets-flow" && check.broken === check.examined;
    const checks = recorder.checks.filter((check) => !unanswered(check));
    const unpinged =
      access !== "wifi" &&
      !interrupted &&
      recorded.counters.established > 0 &&
      guessed &&
      !checks.some(({ name }) => name === "packets-flow");
    const measurements = {
      ...recorded,
      format: 1 as const,
      scenario: { ...scenario, access },
      target: describeTarget(options, access),
      interrupted,
      shards: { count: shard?.count ?? 1, included: [shard?.index ?? 1] },
      workers: crew.size,
      devices: cards.size,
      examples: (await audit?.traced(recorded.examples)) ?? recorded.examples,
      limits,
      warnings: [
        ...(audit?.warnings ?? []),
        ...(unaccounted
          ? ["There is no accounting port, so the server was not told when a device left."]
          : []),
        ...(unpinged
          ? ["No tunnel was seen to carry packets: name an address inside them that answers ping."]
          : []),
      ],
    };
    return conclude(measurements, checks);
  } catch (error) {
    await crew.salvage("stop");
    await crew.salvage("release", everyone);
    throw error;
  } finally {
    signal?.removeEventListener("abort", stop);
    recorder.stop();
    await crew.end();
  }
}

function describeTarget({ target: { gateways = [], radius } }: LoadOptions, access: Access): string {
  const ike = gateways.map(({ host, port, nattPort }) => `IKE ${joinAddress(host, port ?? nattPort ?? 500)}`);
  const aaa = radius ? [`RADIUS ${joinAddress(radius.host, radius.port)}`] : [];
  return [...(access === "wifi" ? [] : ike), ...(access === "tunnel" ? [] : aaa)].join(", ");
}
