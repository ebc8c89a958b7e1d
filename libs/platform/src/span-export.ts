import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { ExportResultCode, hrTimeToMilliseconds } from "@opentelemetry/core";
import { detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import {
  BasicTracerProvider,
  BatchSpanProcessor,
  type ReadableSpan,
  type SpanExporter,
} from "@opentelemetry/sdk-trace-base";
import type { protos, Span } from "@wlancore/protos";
import { takeCapture } from "./captures.ts";
import type { Metrics } from "./metrics.ts";
import { otlpProcessors } from "./otlp.ts";
import type { Stub } from "./rpc-types.ts";

const MAX_QUEUED_SPANS = 16_384;
const MAX_ATTRIBUTE_LENGTH = 2048;

export type TraceStore = Stub<typeof protos.trace.v1.TraceService.service>;

/**
 * Turns tracing on for the process, with spans going to the stores in batches. Gives the last flush.
 * @param stores at least one. All processes list them in one order, so all spans of a trace meet in one.
 */
export async function startTracing(
  service: string,
  process: string,
  metrics: Metrics,
  stores: () => TraceStore[],
): Promise<() => Promise<void>> {
  const lost = metrics.counter("spans_lost", "Spans that the trace store did not take.", []);
  const sendTo = async (store: TraceStore, spans: Span[]): Promise<void> => {
    const { captureTraceIds } = await store.Export({ service, process, spans });
    const captures = captureTraceIds.flatMap((traceId) => takeCapture(traceId) ?? []);
    for (const { traceId, parentSpanId } of spans) if (!parentSpanId) takeCapture(traceId);
    if (captures.length > 0) await store.Capture({ captures });
  };
  const send = (spans: Span[]): Promise<unknown> =>
    Promise.all(
      stores().map(async (store, index, { length }) => {
        const share = spans.filter(({ traceId }) => parseInt(traceId.slice(-6), 16) % length === index);
        if (share.length > 0) await sendTo(store, share).catch(() => lost.inc(share.length));
      }),
    );
  const exporter: SpanExporter = {
    export(spans, done) {
      void send(spans.map(toMessage)).then(() => done({ code: ExportResultCode.SUCCESS }));
    },
    shutdown: () => Promise.resolve(),
  };
  const provider = new BasicTracerProvider({
    resource: resourceFromAttributes({ "service.name": service, "service.instance.id": process }).merge(
      detectResources({ detectors: [envDetector] }),
    ),
    spanLimits: { attributeValueLengthLimit: MAX_ATTRIBUTE_LENGTH },
    spanProcessors: [
      new BatchSpanProcessor(exporter, { scheduledDelayMillis: 100, maxQueueSize: MAX_QUEUED_SPANS }),
      ...(await otlpProcessors()),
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
