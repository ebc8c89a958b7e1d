import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { ExportResultCode, hrTimeToMilliseconds } from "@opentelemetry/core";
import { resourceFromAttributes } from "@opentelemetry/resources";
import {
  BasicTracerProvider,
  BatchSpanProcessor,
  type ReadableSpan,
  type SpanExporter,
} from "@opentelemetry/sdk-trace-base";
import type { Span } from "@wlancore/protos";
import type { Metrics } from "./metrics.ts";

const MAX_QUEUED_SPANS = 16_384;
const MAX_ATTRIBUTE_LENGTH = 2048;

/** Turns tracing on for the process, with spans going to `send` in batches. Returns the last flush. */
export function startTracing(
  service: string,
  metrics: Metrics,
  send: (spans: Span[]) => Promise<unknown>,
): () => Promise<void> {
  const lost = metrics.counter("spans_lost", "Spans that the trace store did not take.", []);
  const exporter: SpanExporter = {
    export(spans, done) {
      void send(spans.map(toMessage))
        .catch(() => lost.inc(spans.length))
        .then(() => done({ code: ExportResultCode.SUCCESS }));
    },
    shutdown: () => Promise.resolve(),
  };
  const provider = new BasicTracerProvider({
    resource: resourceFromAttributes({ "service.name": service }),
    spanLimits: { attributeValueLengthLimit: MAX_ATTRIBUTE_LENGTH },
    spanProcessors: [
      new BatchSpanProcessor(exporter, { scheduledDelayMillis: 100, maxQueueSize: MAX_QUEUED_SPANS }),
    ],
  });
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(provider);
  return () => provider.shutdown();
}

function toMessage(span: ReadableSpan): Span {
  const { traceId, spanId } = span.spanContext();
  return {
    traceId,
    spanId,
    parentSpanId: span.parentSpanContext?.spanId ?? "",
    causedBy: span.links[0]?.context.traceId ?? "",
    name: span.name,
    startMs: hrTimeToMilliseconds(span.startTime),
    durationMs: hrTimeToMilliseconds(span.duration),
    attributes: Object.fromEntries(
      Object.entries(span.attributes).flatMap(([key, value]) => (value === "" ? [] : [[key, String(value)]])),
    ),
  };
}
