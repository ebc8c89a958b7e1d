import type { Span } from "@wlancore/api";
import { formatDuration } from "@wlancore/ladder";
import type { ReactNode } from "react";
import { Listbox, type Choice } from "../components/Listbox.tsx";
import { colorOf } from "../services.ts";

const INDENT = 12;

/** Each span under its parent. One whose parent was not kept stands at the top level. */
function inTreeOrder(spans: Span[]): { span: Span; depth: number }[] {
  const branch = (span: Span, depth: number): { span: Span; depth: number }[] => [
    { span, depth },
    ...spans
      .filter(({ parentSpanId }) => parentSpanId === span.spanId)
      .flatMap((child) => branch(child, depth + 1)),
  ];
  const known = new Set<string | null>(spans.map(({ spanId }) => spanId));
  return spans.filter(({ parentSpanId }) => !known.has(parentSpanId)).flatMap((root) => branch(root, 0));
}

export function Waterfall({ spans, ...choice }: Choice & { spans: Span[] }): ReactNode {
  const firstMs = Math.min(...spans.map(({ startMs }) => startMs));
  const totalMs = Math.max(0.1, ...spans.map(({ startMs, durationMs }) => startMs + durationMs - firstMs));
  const share = (ms: number): string => `${(100 * ms) / totalMs}%`;
  const options = inTreeOrder(spans).map(({ span, depth }) => ({
    key: span.spanId,
    className: span.attributes.cause && span.attributes.outcome !== "ok" ? "failed" : undefined,
    children: (
      <>
        <span className="name" style={{ paddingLeft: depth * INDENT }}>
          <span className="dot" style={{ color: colorOf(span.service) }} /> {span.name}{" "}
          <small>{span.service}</small>
        </span>
        <span className="track">
          <span
            className="bar"
            style={{
              left: share(span.startMs - firstMs),
              width: share(span.durationMs),
              color: colorOf(span.service),
            }}
          />
        </span>
        <span className="at">{formatDuration(span.durationMs)}</span>
      </>
    ),
  }));
  return (
    <div className="waterfall">
      <div className="scale" aria-hidden>
        {[0, 0.5, 1].map((part) => (
          <span key={part}>{formatDuration(part * totalMs)}</span>
        ))}
      </div>
      <Listbox label="Timing" options={options} {...choice} />
    </div>
  );
}
