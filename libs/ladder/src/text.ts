/** A ladder for the terminal: times on the left, then the lanes, and the labels in a column of their own. */
import { ladderOf, type Ladder, type Step, type StepKind } from "./ladder.ts";
import type { LadderTrace } from "./trace.ts";
import { findingsOf, headingOf, wrap } from "./words.ts";

export interface TextOptions {
  /** Columns, 100 unless given. */
  readonly width?: number;
  readonly colour?: boolean;
}

const MIN_WIDTH = 40;
const LANE_GAP = { min: 4, max: 13 };
const LABEL_WIDTH = { min: 16, wanted: 44 };
const TERM_WIDTH = 11;

const SGR = { plain: 0, bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 };
type Style = keyof typeof SGR;
type Paint = (style: Style, text: string) => string;

const LOOK: Record<StepKind, { readonly line: string; readonly style: Style }> = {
  message: { line: "━", style: "cyan" },
  call: { line: "─", style: "plain" },
  answer: { line: "─", style: "plain" },
  event: { line: "╌", style: "magenta" },
  note: { line: "", style: "yellow" },
};

interface Layout {
  readonly timeWidth: number;
  /** The column of each lane, counted from the end of the times. */
  readonly columns: ReadonlyMap<string, number>;
  readonly lifelines: string;
  readonly labelWidth: number;
}

function layOut({ lanes, steps }: Ladder, width: number): Layout {
  const timeWidth = Math.max(5, (steps.at(-1)?.atMs ?? 0).toFixed(1).length);
  const first = 2 + Math.floor((lanes[0]?.length ?? 0) / 2);
  const room = width - timeWidth - first - LABEL_WIDTH.wanted;
  const gap = Math.min(
    Math.max(Math.floor(room / Math.max(1, lanes.length - 1)), LANE_GAP.min),
    LANE_GAP.max,
  );
  const lifelines = `${" ".repeat(first)}${lanes.map(() => "│").join(" ".repeat(gap - 1))}  `;
  return {
    timeWidth,
    columns: new Map(lanes.map((lane, index) => [lane, first + index * gap])),
    lifelines,
    labelWidth: Math.max(LABEL_WIDTH.min, width - timeWidth - lifelines.length),
  };
}

/** A name that would touch its neighbour moves up a line. */
function laneNames({ columns, timeWidth }: Layout, paint: Paint): string[] {
  const rows: string[] = [];
  for (const [lane, column] of columns) {
    const start = Math.max(1, column - Math.floor(lane.length / 2));
    const free = rows.findIndex((row) => row.length < start);
    const index = free < 0 ? rows.length : free;
    rows[index] = (rows[index] ?? "").padEnd(start) + lane;
  }
  return rows
    .map((row, index) => paint("dim", (index === 0 ? "ms" : "").padStart(timeWidth)) + paint("bold", row))
    .reverse();
}

function arrow(kind: StepKind, from: number, to: number): { start: number; glyphs: string } {
  if (from === to) return { start: from, glyphs: kind === "note" ? "●" : "↻" };
  const shaft = LOOK[kind].line.repeat(Math.abs(to - from) - 2);
  const [left, right] = kind === "message" ? ["┝", "┥"] : ["├", "┤"];
  return from < to
    ? { start: from, glyphs: `${left}${shaft}▶` }
    : { start: to + 1, glyphs: `◀${shaft}${right}` };
}

function labelLines({ label, aside, failed }: Step, style: Style, width: number, paint: Paint): string[] {
  const text = failed ? `✗ ${label}` : label;
  if (aside && text.length + 2 + aside.length <= width)
    return [`${paint(style, text)}  ${paint("dim", aside)}`];
  return [
    ...wrap(text, width).map((line) => paint(style, line)),
    ...wrap(aside, width - 2).map((line) => `  ${paint("dim", line)}`),
  ];
}

function stepLines(
  step: Step,
  { columns, lifelines, timeWidth, labelWidth }: Layout,
  paint: Paint,
): string[] {
  const style = step.failed ? "red" : LOOK[step.kind].style;
  const { start, glyphs } = arrow(step.kind, columns.get(step.from) ?? 0, columns.get(step.to) ?? 0);
  const [label = "", ...more] = labelLines(step, style, labelWidth, paint);
  const before = step.atMs.toFixed(1).padStart(timeWidth) + lifelines.slice(0, start);
  const after = lifelines.slice(start + glyphs.length);
  return [
    paint("dim", before) + paint(style, glyphs) + paint("dim", after) + label,
    ...more.map((line) => paint("dim", " ".repeat(timeWidth) + lifelines) + line),
  ];
}

function diagramLines(ladder: Ladder, width: number, paint: Paint): string[] {
  if (ladder.steps.length === 0) return [];
  const layout = layOut(ladder, width);
  return [...laneNames(layout, paint), ...ladder.steps.flatMap((step) => stepLines(step, layout, paint))];
}

function headingLines(trace: LadderTrace, width: number, paint: Paint): string[] {
  const { title, outcome, subtitle } = headingOf(trace);
  const verdict = outcome === "ok" ? paint("green", `✓ ${outcome}`) : paint("red", `✗ ${outcome}`);
  const titles = wrap(title, width - outcome.length - 4).map((line) => paint("bold", line));
  return [`${titles.join("\n")}  ${verdict}`, ...wrap(subtitle, width).map((line) => paint("dim", line))];
}

function findingLines(trace: LadderTrace, width: number, paint: Paint): string[] {
  return findingsOf(trace).flatMap(({ term, text }) => {
    const style = term === "Cause" && trace.outcome === "failed" ? "red" : "plain";
    return wrap(text, width - TERM_WIDTH).map(
      (line, index) => paint("bold", (index === 0 ? term : "").padEnd(TERM_WIDTH)) + paint(style, line),
    );
  });
}

/** Has no line end after its last line. */
export function ladderText(trace: LadderTrace, { width = 100, colour = false }: TextOptions = {}): string {
  const columns = Math.max(MIN_WIDTH, Math.floor(width));
  const paint: Paint = (style, text) =>
    colour && style !== "plain" ? `\x1b[${SGR[style]}m${text}\x1b[0m` : text;
  return [
    headingLines(trace, columns, paint),
    diagramLines(ladderOf(trace), columns, paint),
    findingLines(trace, columns, paint),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}
