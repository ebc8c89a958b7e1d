/** Puts the spans of several processes, whose clocks differ a little, into one order. */
import type { LadderSpan } from "./trace.ts";

const CLOCK_SKEW_MS = 1.5;

/** A span's start, or the end of a call. */
export interface Moment<S extends LadderSpan> {
  readonly edge: "start" | "end";
  readonly timeMs: number;
  readonly span: S;
  readonly parent: S | undefined;
}

interface Window {
  readonly fromMs: number;
  readonly untilMs: number;
}

const isCall = (span: LadderSpan): boolean => span.attributes.via === "grpc";
const isEvent = (span: LadderSpan): boolean => span.attributes.via === "nats";
const within = (ms: number, { fromMs, untilMs }: Window): number => Math.min(Math.max(ms, fromMs), untilMs);

/** Where the clocks cannot tell, a call is taken to follow what happened at its start. */
function rank(span: LadderSpan): number {
  return span.startMs + (isCall(span) ? Math.min(CLOCK_SKEW_MS, span.durationMs / 2) : 0);
}

function childrenByParent<S extends LadderSpan>(spans: readonly S[]): Map<string | null, S[]> {
  const known = new Set(spans.map(({ spanId }) => spanId));
  const children = new Map<string | null, S[]>();
  for (const span of spans.toSorted((a, b) => rank(a) - rank(b))) {
    const parentId = span.parentSpanId !== null && known.has(span.parentSpanId) ? span.parentSpanId : null;
    const siblings = children.get(parentId) ?? [];
    siblings.push(span);
    children.set(parentId, siblings);
  }
  return children;
}

/** A call that seems to end just after its next sibling starts was over by then. */
function endOfCall(call: LadderSpan, next: LadderSpan | undefined): number {
  const endMs = call.startMs + call.durationMs;
  return next && endMs - next.startMs <= CLOCK_SKEW_MS ? Math.min(endMs, next.startMs) : endMs;
}

export function timelineOf<S extends LadderSpan>(spans: readonly S[]): Moment<S>[] {
  const children = childrenByParent(spans);
  const moments: Moment<S>[] = [];

  function visitChildren(parent: S | undefined, window: Window): void {
    const parentId = parent?.spanId ?? null;
    const siblings = children.get(parentId) ?? [];
    children.delete(parentId);
    let { fromMs } = window;
    siblings.forEach((span, index) => {
      // An event may be handled long after the call that published it was answered.
      const untilMs = isEvent(span) ? Infinity : window.untilMs;
      const startMs = within(span.startMs, { fromMs, untilMs });
      const own = { fromMs: startMs, untilMs };
      if (isCall(span)) own.untilMs = within(endOfCall(span, siblings[index + 1]), own);
      moments.push({ edge: "start", timeMs: startMs, span, parent });
      visitChildren(span, own);
      if (isCall(span)) moments.push({ edge: "end", timeMs: own.untilMs, span, parent });
      fromMs = startMs;
    });
  }

  visitChildren(undefined, { fromMs: -Infinity, untilMs: Infinity });
  // The sort is stable, so equal times keep the order of cause and effect.
  return moments.sort((a, b) => a.timeMs - b.timeMs);
}
