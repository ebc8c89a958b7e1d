/** Charts as plain SVG, so that the report needs no script. */
import { createRequire } from "node:module";
import type * as ECharts from "echarts";
import type { LoadResult, Sample } from "../result.ts";
import { highest } from "../sums.ts";
import { number } from "./format.ts";
import { Html, markup } from "./html.ts";

/** Each is legible on the light page and on the dark one. */
const PALETTE = [
  "#5c7cfa",
  "#12b886",
  "#f08c00",
  "#be4bdb",
  "#1098ad",
  "#e64980",
  "#74b816",
  "#a9805b",
  "#868e96",
];
const RED = "#fa5252";
const INK = "#7a8599";
const RULE = "rgba(122,133,153,0.22)";

type Point = [x: number, y: number | null];

interface Series {
  readonly name: string;
  readonly points: readonly Point[];
  readonly color?: string;
  readonly dashed?: boolean;
}

export function charts(result: LoadResult): Html[] {
  const { timeline, latencyByTunnels, scenario } = result;
  const over = (name: string, value: (sample: Sample) => number | null, more?: Partial<Series>): Series => ({
    name,
    points: timeline.map((sample) => [sample.second, value(sample)]),
    ...more,
  });
  const latency = (key: "p50" | "p99"): Series =>
    over(key, ({ latencyMs }) => (latencyMs.count > 0 ? latencyMs[key] : null));
  const names = [...new Set(timeline.flatMap(({ processes }) => Object.keys(processes)))].sort();
  const usage = (key: "cores" | "residentBytes", unit: number): Series[] =>
    names.map((name) => over(name, ({ processes: { [name]: use } }) => (use ? use[key] / unit : null)));
  const inTime = (title: string, unit: string, series: Series[]): Html =>
    chart(title, unit, "seconds", series, result);
  const { p99Ms = Infinity } = scenario.thresholds;
  // A distant threshold would flatten the curves.
  const inReach = p99Ms <= 3 * highest(timeline, ({ latencyMs }) => latencyMs.p99);
  const byTunnels = (["p50", "p99"] as const).map((key) => ({
    name: key,
    points: latencyByTunnels.map(({ upTo, latencyMs }): Point => [upTo, latencyMs[key]]),
  }));
  return [
    inTime("Attach rate", "a second", [
      over("established", (it) => it.establishedPerSecond),
      over("attempted", (it) => it.attemptedPerSecond, { color: INK, dashed: true }),
      over("failed", (it) => it.failedPerSecond, { color: RED }),
    ]),
    inTime("Attach latency", "ms", [
      latency("p50"),
      latency("p99"),
      ...(inReach ? [over("p99 threshold", () => p99Ms, { color: RED, dashed: true })] : []),
    ]),
    inTime("Held", "sessions", [
      ...(scenario.access === "wifi" ? [] : [over("tunnels", (it) => it.tunnels)]),
      ...(scenario.access === "tunnel" ? [] : [over("WLAN sessions", (it) => it.wlanSessions)]),
    ]),
    ...(latencyByTunnels.length > 1 ? [chart("Latency by tunnels held", "ms", "tunnels", byTunnels)] : []),
    inTime("CPU", "cores", usage("cores", 1)),
    inTime("Memory", "MB resident", usage("residentBytes", 1e6)),
  ];
}

function chart(
  title: string,
  unit: string,
  across: string,
  series: readonly Series[],
  run?: LoadResult,
): Html {
  // It takes a fifth of a second to load, which no other command should pay.
  const echarts = createRequire(import.meta.url)("echarts") as typeof ECharts;
  const canvas = echarts.init(null, null, { renderer: "svg", ssr: true, width: 540, height: 250 });
  const colored = series.map((each, index) => ({ color: PALETTE[index % PALETTE.length], ...each }));
  const end = highest(series[0]?.points ?? [], ([x]) => x);
  const axis = {
    type: "value",
    axisLabel: { color: INK, formatter: (value: number) => number(value, 2) },
    axisLine: { lineStyle: { color: RULE } },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: RULE } },
  } as const;
  canvas.setOption({
    animation: false,
    grid: { left: 52, right: 22, top: 22, bottom: 42 },
    xAxis: {
      ...axis,
      min: 0,
      max: end,
      minInterval: 1,
      axisLabel: { ...axis.axisLabel, showMaxLabel: false },
      splitLine: { show: false },
      name: across,
      nameLocation: "middle",
      nameGap: 26,
      nameTextStyle: { color: INK },
    },
    yAxis: { ...axis, splitNumber: 4 },
    series: colored.map(({ points, color, dashed }, index) => ({
      type: "line",
      data: [...points],
      color,
      z: 20 - Math.min(index, 10),
      symbol: "circle",
      symbolSize: 5,
      showSymbol: !dashed && points.filter(([, y]) => y !== null).length <= 40,
      lineStyle: { width: dashed ? 1.25 : 2, type: dashed ? "dashed" : "solid" },
      areaStyle: index === 0 && series.length <= 3 ? { opacity: 0.1 } : undefined,
      markLine: index === 0 && run ? phaseMarks(run, end) : undefined,
    })),
  });
  const svg = new Html(canvas.renderToSVGString());
  canvas.dispose();
  const legend = colored.map(
    ({ name, color }) => markup`<li><i style="background:${color}"></i>${name}</li>`,
  );
  return markup`<figure class="card"><figcaption>${title} <small>${unit}</small></figcaption>
    <div role="img" aria-label="${title} by ${across}">${svg}</div><ul class="legend">${legend}</ul></figure>`;
}

/** A line where each phase begins, and its name where there is room. */
function phaseMarks({ phases, startedAt }: LoadResult, end: number): ECharts.MarkLineComponentOption {
  const starts = phases.map(({ fromMs }) => Math.max(0, (fromMs - Date.parse(startedAt)) / 1000));
  const data = phases.map(({ name }, index) => {
    const [xAxis = 0, next = end] = starts.slice(index);
    const formatter = (): string => (next - xAxis > end / 9 ? name.replace(/[^\w ]/g, "") : "");
    return { xAxis, label: { formatter, color: INK, fontSize: 11, align: "left" as const } };
  });
  return { silent: true, symbol: "none", lineStyle: { color: RULE, type: "solid" }, data };
}
