import { ladderOf, type Step } from "./ladder.ts";
import type { LadderTrace } from "./trace.ts";
import { findingsOf, headingOf, wrap } from "./words.ts";

const NOTE_WIDTH = 80;
const ARROWS = { message: "->>", call: "->>", answer: "-->>", event: "--)" };

/** All but the plainest characters become entity codes, so that nothing is read as syntax or HTML. */
function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{N} .,'()/_=+·…✗-]/gu, (character) => `#${character.codePointAt(0) ?? 0};`);
}

function paragraph(lines: readonly string[]): string {
  return lines.flatMap((line) => wrap(line, NOTE_WIDTH).map(escaped)).join("<br/>");
}

/** A Mermaid sequence diagram, without a code fence. */
export function ladderMermaid(trace: LadderTrace): string {
  const ladder = ladderOf(trace);
  const lanes = ladder.lanes.length > 0 ? ladder.lanes : ["wlancore"];
  const id = (lane: string): string => `L${lanes.indexOf(lane)}`;
  const banner = (lines: string[]): string[] =>
    lines.length > 0 ? [`Note over L0,L${lanes.length - 1}: ${paragraph(lines)}`] : [];
  const statement = ({ kind, from, to, atMs, label, aside, failed }: Step): string => {
    const text = paragraph([`${atMs.toFixed(1)} ms · ${failed ? "✗ " : ""}${label}`, aside]);
    return kind === "note"
      ? `Note over ${id(from)}: ${text}`
      : `${id(from)}${ARROWS[kind]}${id(to)}: ${text}`;
  };
  const { title, outcome, subtitle } = headingOf(trace);
  return [
    "sequenceDiagram",
    ...lanes.map((lane) => `participant ${id(lane)} as ${escaped(lane)}`),
    ...banner([`${title} · ${outcome}`, subtitle]),
    ...ladder.steps.map(statement),
    ...banner(findingsOf(trace).map(({ term, text }) => `${term}: ${text}`)),
  ].join("\n  ");
}
