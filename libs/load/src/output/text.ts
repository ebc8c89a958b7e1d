import Table from "cli-table3";
import type { Progress } from "../api.ts";
import type { Check, LoadResult } from "../result.ts";
import { meetsThresholds } from "../verdict.ts";
import { causeRows, cautions, checkText, countRows, milliseconds, MISHAPS } from "./format.ts";
import { number, percentiles, printable, rate, runText } from "./format.ts";

const NAMED_DEVICES = 5;
const BORDERS = `top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right
  left left-mid mid mid-mid right right-mid`.split(/\s+/);

/** @param numeric sets all columns but the first to the right */
export function columns(rows: readonly (readonly string[])[], numeric = false): string {
  const table = new Table({
    chars: { ...Object.fromEntries(BORDERS.map((name) => [name, ""])), middle: "  " },
    style: { "padding-left": 0, "padding-right": 0, head: [], border: [] },
    colAligns: rows[0]?.map((_, index) => (numeric && index > 0 ? "right" : "left")) ?? [],
  });
  table.push(...rows.map((row) => row.map(printable)));
  return table.toString().replace(/ +$/gm, "");
}

/** One line. */
export function progressText(progress: Progress): string {
  const { stage, seconds, attempted, established, failed, tunnels, wlanSessions, p99Ms } = progress;
  return [
    `${String(seconds).padStart(4)} s  ${stage.padEnd(9)}`,
    `attached ${number(established)}/${number(attempted)}`,
    ...(failed > 0 ? [`failed ${number(failed)}`] : []),
    ...(tunnels > 0 || wlanSessions === 0 ? [`tunnels ${number(tunnels)}`] : []),
    ...(wlanSessions > 0 ? [`on Wi-Fi ${number(wlanSessions)}`] : []),
    ...(p99Ms === null ? [] : [`${rate(progress.attachesPerSecond)}/s`, `p99 ${milliseconds(p99Ms)}`]),
  ].join("  ");
}

/** Without a newline at its end. */
export function summaryText(result: LoadResult): string {
  const { attempted, established, latencyMs, verdict, highestRate } = result;
  const [p50, p90, p99, max] = percentiles(latencyMs);
  const speed = highestRate === null ? `, ${rate(result.attachesPerSecond)} a second` : "";
  const figures = [
    ["Attaches", `${number(established)} of ${number(attempted)} established${speed}`],
    ...(highestRate === null
      ? [["Latency", `p50 ${p50 ?? ""}, p90 ${p90 ?? ""}, p99 ${p99 ?? ""}, max ${max ?? ""}`]]
      : [["Highest rate", `${rate(highestRate)} a second`]]),
    ...countRows(result),
  ];
  const broken = verdict.checks.filter(({ ok }) => !ok).map(({ name }) => name);
  const parts = [
    printable(`${result.scenario.name}: ${runText(result)}`),
    highestRate === null ? "" : searchText(result),
    columns(figures),
    causesText(result),
    columns(verdict.checks.flatMap(checkRows)),
    cautions(result).map(printable).join("\n"),
    printable(verdict.ok ? "Verdict: passed" : `Verdict: FAILED (${broken.join(", ")})`),
  ];
  return parts.filter((part) => part !== "").join("\n\n");
}

function searchText({ phases, scenario }: LoadResult): string {
  const rows = phases.map((phase) => [
    phase.name,
    rate(phase.offeredPerSecond),
    number(phase.attempted - phase.established),
    ...percentiles(phase.latencyMs),
    meetsThresholds(phase, scenario.thresholds) ? "met" : "missed",
  ]);
  return columns([["", "a second", "failed", "p50", "p90", "p99", "max", ""], ...rows], true);
}

function causesText(result: LoadResult): string {
  const rows = causeRows(result).map(({ kind, cause, count, examples }) => {
    const example = examples.find(({ traceId }) => traceId) ?? examples[0];
    const trace = example?.traceId ? `, trace ${example.traceId}` : "";
    return [MISHAPS[kind], number(count), cause, example ? `such as ${example.imsi}${trace}` : ""];
  });
  return columns(rows);
}

function checkRows(check: Check): string[][] {
  const named = check.devices.slice(0, NAMED_DEVICES);
  const more = named.length > 0 ? check.broken - named.length : 0;
  return [
    [check.ok ? "ok" : "FAIL", check.name, checkText(check)],
    ...named.map(({ imsi, detail }) => ["", `  ${imsi}`, detail]),
    ...(more > 0 ? [["", `  and ${number(more)} more`, ""]] : []),
  ];
}
