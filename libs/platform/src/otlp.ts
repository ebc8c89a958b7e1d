import { BatchSpanProcessor, type SpanProcessor } from "@opentelemetry/sdk-trace-base";
import { ConfigError } from "./config/index.ts";

const EXPORTERS = {
  "http/protobuf": () => import("@opentelemetry/exporter-trace-otlp-proto"),
  "http/json": () => import("@opentelemetry/exporter-trace-otlp-http"),
  grpc: () => import("@opentelemetry/exporter-trace-otlp-grpc"),
};

/**
 * Export by the standard OTEL_* variables, of which the exporters read the rest themselves. It is off until an
 * endpoint or the exporter is named, and only then are they loaded.
 */
export async function otlpProcessors(env = process.env): Promise<SpanProcessor[]> {
  const endpoint = env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT || env.OTEL_EXPORTER_OTLP_ENDPOINT;
  const exporters = (env.OTEL_TRACES_EXPORTER || (endpoint ? "otlp" : "")).split(/\s*,\s*/);
  if (!exporters.includes("otlp") || env.OTEL_SDK_DISABLED?.toLowerCase() === "true") return [];
  const protocol =
    env.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL || env.OTEL_EXPORTER_OTLP_PROTOCOL || "http/protobuf";
  const load = Object.entries(EXPORTERS).find(([name]) => name === protocol)?.[1];
  if (!load)
    throw new ConfigError(`OTEL_EXPORTER_OTLP_PROTOCOL must be one of ${Object.keys(EXPORTERS).join(", ")}.`);
  return [new BatchSpanProcessor(new (await load()).OTLPTraceExporter())];
}
