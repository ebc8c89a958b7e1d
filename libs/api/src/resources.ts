/** What the admin API answers with, subscribers aside. */
import { z } from "zod";
import type { Problem } from "./fields.ts";

const text = z.string();
const maybeText = z.string().nullable();
const maybeNumber = z.number().nullable();

export const session = z.object({
  id: text,
  imsi: text,
  kind: z.enum(["wlan", "tunnel"]),
  startedAt: text,
  apn: maybeText,
  ipv4: maybeText,
  ipv6: maybeText,
  childSas: z.int(),
  maxChildSas: maybeNumber,
  gateway: maybeText,
  deviceAddress: maybeText,
  ikeSuite: maybeText,
  imei: maybeText,
  chargingCharacteristics: maybeText,
  uplinkBytes: maybeNumber,
  downlinkBytes: maybeNumber,
  mac: maybeText,
  radioNetwork: maybeText,
  visitedNetwork: maybeText,
  accessPoint: maybeText,
  expiresAt: maybeText,
});

export const span = z.object({
  spanId: text,
  parentSpanId: maybeText,
  service: text,
  process: text,
  name: text,
  startMs: z.number().describe("Since 1970"),
  durationMs: z.number(),
  attributes: z.record(text, text),
});

const link = z.object({ traceId: text, name: maybeText });

export const traceSummary = z.object({
  traceId: text,
  position: z.int().describe("Rises in the order in which traces are stored"),
  name: text,
  imsi: maybeText,
  address: maybeText,
  outcome: z.enum(["ok", "failed"]),
  cause: maybeText,
  startedAt: text,
  durationMs: z.number(),
});

export const trace = traceSummary.extend({
  detail: maybeText.describe("The evidence"),
  summary: maybeText.describe("What the cause means"),
  remedy: maybeText,
  causedBy: link.nullable(),
  caused: z.array(link),
  spans: z.array(span),
});

export const gateway = z.object({
  name: text,
  addresses: z.array(text),
  fqdn: text,
  ikePort: z.int(),
  nattPort: z.int(),
  caCertificate: text.describe("PEM"),
  tunnels: z.int(),
  halfOpen: z.int(),
  packetPath: text,
  packetThreads: z.int(),
  maxChildSas: z.int().describe("In one IKE SA, unless the APN or the subscriber has a limit of its own"),
});

export const network = z.object({
  plmn: z.object({ mcc: text, mnc: text }),
  apns: z.array(
    z.object({
      name: text,
      breakout: text,
      ipv4Pool: maybeText,
      ipv6Pool: maybeText,
      maxChildSas: maybeNumber,
      gatewayAddresses: z.array(text),
    }),
  ),
  gateways: z.array(gateway),
});

export const status = z.object({
  ready: z.boolean(),
  processes: z.array(z.object({ name: text, service: text, pid: z.int(), ready: z.boolean() })),
  links: z
    .array(z.object({ process: text, protocol: text, peer: text, up: z.boolean(), detail: text }))
    .describe("To Diameter peers, HLRs and PGWs"),
  counts: z
    .object({
      subscribers: maybeNumber,
      registrations: maybeNumber,
      wlanSessions: maybeNumber,
      grants: maybeNumber.describe("Tunnels, by aaa's count"),
      tunnels: maybeNumber.describe("By the gateways' count"),
      addresses: maybeNumber,
      filters: maybeNumber,
    })
    .describe("Null where the service does not answer"),
});

export const range = z.object({ first: text, last: text, hss: text });
export const ranges = z.object({ catchAll: text, ranges: z.array(range) });
export const identityKey = z.object({ indicator: z.int(), createdAt: text, active: z.boolean() });

export const accountingRecord = z.object({
  id: z.int(),
  receivedAt: text,
  status: text,
  imsi: maybeText,
  sessionId: maybeText,
  acctSessionId: maybeText,
  userName: maybeText,
  accessPoint: maybeText,
  mac: maybeText,
  apn: maybeText,
  chargingCharacteristics: maybeText,
  seconds: z.int(),
  uplinkBytes: z.int(),
  downlinkBytes: z.int(),
  terminateCause: maybeText,
});

export const filterRule = z.object({
  imsi: text,
  sessionId: text,
  kind: z.enum(["wlan", "tunnel"]),
  mac: maybeText,
  deviceAddress: maybeText,
  gatewayAddress: maybeText,
});
export const enforcement = z.object({
  enforcing: z.boolean(),
  detail: text,
  rules: z.int(),
  droppedPackets: z.int(),
});
export const verdict = z.object({ passes: z.boolean(), reason: text });

export type Session = z.output<typeof session>;
export type Span = z.output<typeof span>;
export type TraceSummary = z.output<typeof traceSummary>;
export type Trace = z.output<typeof trace>;
export type Network = z.output<typeof network>;
export type Status = z.output<typeof status>;
export type Ranges = z.output<typeof ranges>;
export type IdentityKey = z.output<typeof identityKey>;
export type AccountingRecord = z.output<typeof accountingRecord>;
export type FilterRule = z.output<typeof filterRule>;
export type Enforcement = z.output<typeof enforcement>;
export type Verdict = z.output<typeof verdict>;

export const overview = z.object({
  samples: z
    .array(
      z.object({
        at: text,
        attachesPerSecond: z.number(),
        failuresPerSecond: z.number(),
        tunnels: z.int(),
        uplinkBitsPerSecond: z.number(),
        downlinkBitsPerSecond: z.number(),
      }),
    )
    .describe("One a second for the last five minutes, oldest first"),
  failures: z
    .array(z.object({ cause: text, count: z.int(), summary: text, remedy: text }))
    .describe("In those five minutes, the most frequent first"),
});

export const importReport = z.object({
  format: text,
  dryRun: z.boolean(),
  added: z.int(),
  updated: z.int(),
  unchanged: z.int(),
  warnings: z.array(text),
  preview: z
    .array(
      z.object({
        imsi: text,
        name: maybeText,
        apns: z.array(text),
        change: z.enum(["added", "updated", "unchanged"]),
      }),
    )
    .describe("The first rows"),
});

export const capture = z.object({
  packets: z.int(),
  warnings: z.array(text),
  files: z.array(z.object({ name: text, base64: text })).describe("A .pcapng, and Wireshark's key tables"),
});

export const demoAttach = z.object({
  ok: z.boolean(),
  imsi: text,
  ipv4: maybeText,
  ipv6: maybeText,
  cause: maybeText,
  ping: z
    .object({ address: text, sent: z.int(), received: z.int(), roundTripsMs: z.array(z.number()) })
    .nullable(),
});

export const generated = z.object({ added: z.int(), firstImsi: text, lastImsi: text });
export const usage = z.object({ name: text, cpuSeconds: z.number(), residentBytes: z.number() });

export const busEvent = z.object({
  sequence: z.int(),
  at: text,
  subject: text,
  traceId: maybeText,
  event: z.record(text, z.unknown()),
});

export const auditEntry = z.object({
  id: z.int(),
  at: text,
  address: text,
  method: text,
  path: text,
  detail: maybeText.describe("The names of the fields that were set, never their values"),
  status: z.int(),
});

export const identity = z.object({ role: z.enum(["admin", "read-only"]) });

export type Overview = z.output<typeof overview>;
export type ImportReport = z.output<typeof importReport>;
/** A line of an import's answer, where NDJSON was asked for. The last is a report or a problem. */
export type ImportLine =
  { progress: { done: number; total: number } } | { report: ImportReport } | { problem: Problem };
export type Generated = z.output<typeof generated>;
export type Usage = z.output<typeof usage>;
export type Capture = z.output<typeof capture>;
export type DemoAttach = z.output<typeof demoAttach>;
export type BusEvent = z.output<typeof busEvent>;
export type AuditEntry = z.output<typeof auditEntry>;
export type Identity = z.output<typeof identity>;
