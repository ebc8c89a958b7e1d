/** The words and numbers that the summary and the report share. */
import { isDeviceCheck } from "../checks.ts";
import type { Counter, Mishap } from "../meter.ts";
import type { Check, Latency, Limits, LoadResult } from "../result.ts";
import { groupBy } from "../sums.ts";

export function number(value: number, digits = 0): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: digits });
}

export function rate(perSecond: number): string {
  return number(perSecond, perSecond < 100 ? 1 : 0);
}

export function milliseconds(ms: number): string {
  if (ms >= 10_000) return `${number(ms / 1000, 1)} s`;
  return `${number(ms, ms < 10 ? 2 : ms < 100 ? 1 : 0)} ms`;
}

export function percentiles({ count, p50, p90, p99, max }: Latency): string[] {
  return [p50, p90, p99, max].map((ms) => (count > 0 ? milliseconds(ms) : "-"));
}

/** Text from a gateway or a file must not steer a terminal, nor spoil XML. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
}

export function checkText({ name, ok, detail, examined, broken }: Check): string {
  if (!isDeviceCheck(name)) return detail;
  return `${detail} (${ok ? "" : `broken by ${number(broken)} of `}${number(examined)}${ok ? " examined" : ""})`;
}

/** One line for the APNs that have the same limits. */
function limitLines(limits: readonly Limits[]): string[] {
  const sources = { scenario: "the scenario", core: "the core", probe: "a probe" };
  const part = (what: string, limit: Limits["ikeSas"]): string[] =>
    limit ? [`${what} ${limit.value ?? "unlimited"} (from ${sources[limit.source]})`] : [];
  const alike = groupBy(limits, (it) =>
    [...part("child SAs", it.childSas), ...part("IKE SAs", it.ikeSas)].join(", "),
  );
  return [...alike].flatMap(([text, group]) =>
    text === ""
      ? []
      : `${group
          .map(({ apn }) => apn ?? "default APN")
          .sort()
          .join(", ")}: ${text}`,
  );
}

export const MISHAPS: Record<Mishap, string> = {
  failures: "Failed attaches",
  faults: "Faults after the attach",
  refusals: "Refusals of bad devices",
};

export interface CauseRow {
  readonly kind: Mishap;
  readonly cause: string;
  readonly count: number;
  readonly examples: LoadResult["examples"];
}

/** The commonest of each kind first. */
export function causeRows(result: LoadResult): CauseRow[] {
  return (Object.keys(MISHAPS) as Mishap[]).flatMap((kind) =>
    Object.entries(result[kind])
      .sort(([, a], [, b]) => b - a)
      .map(([cause, count]) => {
        const examples = result.examples.filter((it) => it.kind === kind && it.cause === cause);
        return { kind, cause, count, examples };
      }),
  );
}

/** Names and values, without those that the run gave no occasion for. */
export function countRows(result: LoadResult): [string, string][] {
  const { counters, childSas, limits, scenario } = result;
  const listed = (labels: Partial<Record<Counter, string>>): string =>
    (Object.entries(labels) as [Counter, string][])
      .flatMap(([counter, label]) => (counters[counter] > 0 ? `${number(counters[counter])} ${label}` : []))
      .join(", ");
  const tunnels = scenario.access !== "wifi";
  const { packetsSent, packetsLost, octetsEchoed, retransmissions, requests, gatewayRetransmissions } =
    counters;
  const repeated = gatewayRetransmissions > 0 ? `, and ${number(gatewayRetransmissions)} by the gateway` : "";
  const rows: [string, string | false][] = [
    [
      "Child SAs",
      tunnels && `${number(childSas.established)} established, ${number(childSas.refused)} refused`,
    ],
    [
      "IKE SAs",
      tunnels && `${number(result.peakTunnels)} at the peak, ${number(counters.ikeSasEvicted)} evicted`,
    ],
    ...limitLines(limits).map((line): [string, string] => ["Limits", line]),
    [
      "Authentications",
      listed({
        wlanAuthentications: "over Wi-Fi",
        fastReauthentications: "fast",
        resynchronizations: "resynchronized",
      }),
    ],
    [
      "Rekeys and moves",
      listed({ childRekeys: "child SA rekeys", ikeRekeys: "IKE SA rekeys", moves: "moves" }),
    ],
    ["Liveness checks", listed({ livenessChecks: "by devices", livenessChecksAnswered: "by the gateway" })],
    [
      "Traffic",
      packetsSent > 0 &&
        `${number(packetsSent)} packets, ${number(packetsLost)} lost, ${number(octetsEchoed / 1e6, 1)} MB echoed`,
    ],
    ["Bad devices", listed({ badDevices: "tries" })],
    ["Retransmissions", `${number(retransmissions)} in ${number(requests)} requests${repeated}`],
  ];
  return rows.flatMap(([name, value]) => (value ? [[name, value]] : []));
}

export function cautions({ bottleneck, warnings }: LoadResult): string[] {
  const advice = "The figures understate the target; add --workers, or split the run with --shard.";
  return [
    ...(bottleneck === null ? [] : [`The tester was the bottleneck: ${bottleneck}. ${advice}`]),
    ...warnings,
  ];
}

export function runText({ devices, seconds, target, shards, scenario }: LoadResult): string {
  const shard = shards.count > 1 ? `, shard ${shards.included.join("+")} of ${shards.count}` : "";
  return `${number(devices)} devices for ${number(seconds, 1)} s against ${target}, seed ${scenario.seed}${shard}`;
}
