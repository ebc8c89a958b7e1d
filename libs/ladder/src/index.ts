export { ladderOf, type Ladder, type Step, type StepKind } from "./ladder.ts";
export { ladderMermaid } from "./mermaid.ts";
export { ladderSvg } from "./svg.ts";
export { ladderText, type TextOptions } from "./text.ts";
export type { LadderSpan, LadderTrace } from "./trace.ts";
export { formatDuration } from "./words.ts";
