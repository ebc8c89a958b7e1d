import { explain } from "@wlancore/causes";
import type { Check, LoadResult } from "../result.ts";
import { meetsThresholds, phaseSeconds } from "../verdict.ts";
import { charts } from "./charts.ts";
import {
  causeRows,
  cautions,
  checkText,
  countRows,
  MISHAPS,
  number,
  percentiles,
  rate,
  runText,
} from "./format.ts";
import { Html, markup, table, type Content } from "./html.ts";
import { STYLE } from "./style.ts";

const PERCENTILES = ["p50", "p90", "p99", "max"];

/** One page that loads nothing and runs nothing. */
export function reportHtml(result: LoadResult): string {
  const { scenario, verdict, startedAt, workers } = result;
  const outcome = verdict.ok ? "Passed" : "Failed";
  const causes = causeRows(result).length > 0 && section("Failures by cause", causesTable(result));
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${outcome}: ${scenario.name} · wlancore load test</title>
<style>${new Html(STYLE)}</style></head>
<body><main>
<header><div>
  <p class="dim">wlancore load test · ${startedAt.slice(0, 19).replace("T", " ")} UTC</p>
  <h1>${scenario.name}</h1>
  <p>${scenario.description}</p>
  <p class="dim">${runText(result)}, ${number(workers)} ${workers === 1 ? "worker" : "workers"}</p>
</div><strong class="verdict ${verdict.ok ? "good" : "bad"}">${verdict.ok ? "✓" : "✕"} ${outcome}</strong></header>
${cautions(result).map((text) => markup`<p class="card caution">${text}</p>`)}
<dl class="tiles">${tiles(result)}</dl>
${section("Verdict", table(["Result", "Check", "What was expected, or found"], verdict.checks.map(checkRow), []))}
<h2>Over time</h2><div class="charts">${charts(result)}</div>
${causes}
${section("Phases", phasesTable(result))}
${section("Exchanges", exchangesTable(result))}
${section("Counts", table(["What", "How many"], countRows(result), []))}
${section("Scenario", markup`<details><summary>With all its defaults</summary><pre>${JSON.stringify(scenario, null, 2)}</pre></details>`)}
</main></body></html>
`.markup;
}

function section(title: string, content: Html): Html {
  return markup`<h2>${title}</h2><div class="card">${content}</div>`;
}

function badge(ok: boolean, good: string, bad: string): Html {
  return markup`<span class="badge ${ok ? "good" : "bad"}">${ok ? good : bad}</span>`;
}

function tiles(result: LoadResult): Html[] {
  const { established, attempted, highestRate, latencyMs, childSas, counters, scenario } = result;
  const [p50 = "", , p99 = ""] = percentiles(latencyMs);
  const ofTunnels = [
    ["Peak tunnels", number(result.peakTunnels), `${number(result.ikeSas.evicted)} evicted`],
    ["Child SAs", number(childSas.established), `${number(childSas.refused)} refused`],
  ];
  return [
    ["Established", number(established), `of ${number(attempted)} attaches`],
    highestRate === null
      ? ["Attach rate", rate(result.attachesPerSecond), "a second"]
      : ["Highest rate", rate(highestRate), "a second"],
    ["Latency p99", p99, `p50 ${p50}`],
    ...(scenario.access === "wifi" ? [] : ofTunnels),
    ["Retransmissions", number(counters.retransmissions), `in ${number(counters.requests)} requests`],
  ].map(
    ([name, value, note]) =>
      markup`<div class="card"><dt>${name}</dt><dd><b>${value}</b><small>${note}</small></dd></div>`,
  );
}

function checkRow(check: Check): Content[] {
  const { ok, name, devices, broken } = check;
  const items = devices.map(({ imsi, detail }) => markup`<li><code>${imsi}</code> ${detail}</li>`);
  const which = devices.length < broken ? `${number(devices.length)} of the devices` : "The devices";
  const list = markup`<details open><summary>${which}</summary><ul class="devices" tabindex="0">${items}</ul></details>`;
  return [
    badge(ok, "passed", "failed"),
    markup`<code>${name}</code>`,
    [checkText(check), devices.length > 0 && list],
  ];
}

function causesTable(result: LoadResult): Html {
  const rows = causeRows(result).map(({ kind, cause, count, examples }) => {
    const { summary = examples[0]?.detail, remedy } = explain(cause) ?? {};
    const advice = kind !== "refusals" && remedy !== undefined && markup`<p><small>${remedy}</small></p>`;
    return [
      markup`<code>${cause}</code><p><small>${MISHAPS[kind]}</small></p>`,
      number(count),
      [summary, advice],
      examples.map(({ imsi, detail }) => markup`<code title="${detail}">${imsi}</code><br>`),
      examples.map(({ traceId }) => markup`<code>${traceId ?? "-"}</code><br>`),
    ];
  });
  return table(["Cause", "Count", "What it means", "Devices", "Traces"], rows, [1]);
}

function phasesTable({ phases, scenario }: LoadResult): Html {
  const rows = phases.map((phase) => [
    [phase.name, " ", scenario.search && badge(meetsThresholds(phase, scenario.thresholds), "met", "missed")],
    number(phaseSeconds(phase), 1),
    phase.offeredPerSecond > 0 ? rate(phase.offeredPerSecond) : "-",
    number(phase.established),
    number(phase.attempted - phase.established),
    ...percentiles(phase.latencyMs),
    percentiles(phase.startLagMs)[2],
  ]);
  const head = [
    "Phase",
    "Seconds",
    "Offered a second",
    "Established",
    "Failed",
    ...PERCENTILES,
    "Tester's lag, p99",
  ];
  return table(head, rows, [1, 2, 3, 4, 5, 6, 7, 8, 9]);
}

function exchangesTable({ exchanges }: LoadResult): Html {
  const rows = Object.entries(exchanges).map(([name, it]) => [name, number(it.count), ...percentiles(it)]);
  return table(["From first transmission to answer", "Count", ...PERCENTILES], rows, [1, 2, 3, 4, 5]);
}
