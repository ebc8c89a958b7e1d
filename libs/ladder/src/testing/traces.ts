import type { LadderSpan, LadderTrace } from "../trace.ts";

const START_MS = Date.UTC(2030, 0, 31, 12);

/** `path` is `parent/id`, or only the id for the flow's own span. */
export function span(
  path: string,
  service: string,
  name: string,
  atMs: number,
  durationMs = 0,
  attributes: Record<string, string> = {},
): LadderSpan {
  const [spanId = "", parentSpanId = null] = path.split("/").reverse();
  return { spanId, parentSpanId, service, name, startMs: START_MS + atMs, durationMs, attributes };
}

export function traceOf(spans: LadderSpan[], changes: Partial<LadderTrace> = {}): LadderTrace {
  return {
    traceId: "4bf92f3577b34da6a3ce929d0e0e4736",
    name: "attach",
    imsi: "001010000000001",
    address: "192.0.2.7:500",
    outcome: "ok",
    cause: null,
    startedAt: new Date(START_MS).toISOString(),
    durationMs: 31.5,
    detail: null,
    summary: null,
    remedy: null,
    causedBy: null,
    caused: [],
    spans,
    ...changes,
  };
}

export const FAILED_ATTACH = traceOf(
  [
    span("flow", "epdg", "attach", 0, 31.5),
    span("flow/1", "epdg", "IKE_SA_INIT request", 0, 0, {
      from: "device",
      "ike.payloads": "SA KE Ni N(NAT_DETECTION_SOURCE_IP) N(NAT_DETECTION_DESTINATION_IP) V",
    }),
    span("flow/2", "epdg", "IKE_SA_INIT response", 3, 0, { to: "device", "ike.payloads": "SA KE Nr" }),
    span("flow/3", "epdg", "IKE_AUTH request", 8, 0, {
      from: "device",
      "ike.payloads": "IDi IDr CP SA TSi TSr",
    }),
    span("flow/4", "aaa", "Authenticate", 9, 10, {
      via: "grpc",
      request: "EAP-Response/Identity",
      answer: "EAP-Request/AKA-Challenge",
    }),
    span("4/5", "slf", "Locate", 10, 1, { via: "grpc" }),
    span("4/6", "hss-adapter", "GetVectors", 12, 5, { via: "grpc" }),
    span("6/7", "hss-adapter", "advance the SQN", 13, 2),
    span("flow/8", "epdg", "IKE_AUTH response", 20, 0, { to: "device", "ike.payloads": "IDr CERT AUTH EAP" }),
    span("flow/9", "epdg", "IKE_AUTH request", 25, 0, { from: "device", "ike.payloads": "EAP" }),
    span("flow/10", "aaa", "Authenticate", 26, 3, { via: "grpc", cause: "wrong-res" }),
    span("flow/11", "epdg", "IKE_AUTH response", 30, 0, { to: "device", "ike.payloads": "EAP" }),
    span("10/12", "wag-filter", "session.ended", 33, 1, { via: "nats" }),
    span("10/13", "aaa", "session.ended", 34, 1, { via: "nats" }),
  ],
  {
    outcome: "failed",
    cause: "wrong-res",
    summary: "The device's answer to the challenge is not the expected one.",
    detail: "RES has 64 bits and differs from XRES.",
    remedy:
      "Compare the K and the OPc that are stored for this subscriber with those that the card's vendor supplied, and store them again.",
    caused: [{ traceId: "0af7651916cd43dd8448eb211c80319c", name: "release" }],
  },
);
