import { isApn } from "@wlancore/identity";
import {
  checkedBy,
  ConfigError,
  mapping,
  matching,
  pathName,
  section,
  whole,
} from "@wlancore/platform/config";
import { parseEspProposals, parseIkeProposals } from "@wlancore/transforms";
import { z } from "zod";

const MAX_DEVICES = 1_000_000;
const MAX_RATE = 100_000;
const MAX_SECONDS = 7 * 86_400;
const DEFAULT_RATE = 100;

/** The config reader leaves a number such as 0.50 as it was typed. */
function decimal(min: number, max: number): z.ZodType<number> {
  const error = `expected a number from ${min} to ${max}`;
  return z.preprocess(
    (value) => (typeof value === "string" && /^\d*\.?\d+$/.test(value) ? Number(value) : value),
    z.number(error).min(min, error).max(max, error),
  );
}

const ues = whole(1, MAX_DEVICES);
const rate = decimal(0.01, MAX_RATE);
const seconds = decimal(0, MAX_SECONDS);
const share = decimal(0, 1);
const milliseconds = decimal(0.001, 600_000);
const line = matching(/^\P{Cc}{1,300}$/u, "one line of up to 300 characters");

/** One choice, or several with a weight each. */
function weights<Key extends string>(
  fault: (key: string) => string | undefined,
): z.ZodType<Partial<Record<Key, number>>> {
  const table = z.record(z.string(), decimal(0, 1_000_000), "expected a name, or names with a weight each");
  const checked = table.superRefine((value, context) => {
    for (const key of Object.keys(value)) {
      const message = fault(key);
      if (message !== undefined) context.addIssue({ code: "custom", path: [key], message });
    }
    if (!Object.values(value).some((weight) => weight > 0)) context.addIssue("expected a weight above 0");
  });
  const one = (value: unknown): unknown => (typeof value === "string" ? { [value]: 1 } : value);
  return z.preprocess(one, checked) as z.ZodType as z.ZodType<Partial<Record<Key, number>>>;
}

function among<const Key extends string>(keys: readonly Key[]): z.ZodType<Partial<Record<Key, number>>> {
  return weights((key) => (keys.includes(key as Key) ? undefined : `expected one of ${keys.join(", ")}`));
}

function suites(parse: Parameters<typeof checkedBy>[0]): z.ZodType<Partial<Record<string, number>>> {
  return weights((key) => checkedBy(parse).safeParse(key).error?.issues[0]?.message);
}

function saCount(max: number): z.ZodType<number | "over-limit"> {
  const error = `expected a whole number from 1 to ${max}, or over-limit`;
  return z.union([whole(1, max), z.literal("over-limit")], error).default(1);
}

const FLAWS = ["wrong-key", "unknown-imsi", "unknown-apn", "no-proposal", "silent"] as const;
export type Flaw = (typeof FLAWS)[number];

export function needTunnel(flaws: Partial<Record<Flaw, number>>): boolean {
  return Object.keys(flaws).some((flaw) => flaw !== "wrong-key" && flaw !== "unknown-imsi");
}

const phase = z.discriminatedUnion(
  "kind",
  [
    mapping({ kind: z.literal("ramp"), ues, rate: rate.default(DEFAULT_RATE), toRate: rate.optional() }),
    mapping({ kind: z.literal("hold"), seconds }),
    mapping({ kind: z.literal("churn"), seconds, rate }),
    mapping({
      kind: z.literal("spike"),
      ues,
      withinSeconds: seconds.default(1),
      seconds: seconds.default(5),
    }),
  ],
  "expected a phase of the kind ramp, hold, churn or spike",
);

const habit = mapping({ share: share.default(1), everySeconds: decimal(0.1, MAX_SECONDS) }).optional();

const fields = mapping({
  name: line.default("load"),
  description: line.optional(),
  seed: whole(0, 2 ** 32 - 1).default(1),
  /** By default `tunnel`, unless the target has no gateway. */
  access: z.enum(["tunnel", "wifi", "both"], "expected tunnel, wifi or both").optional(),
  arrivals: z.enum(["poisson", "even"], "expected poisson or even").default("poisson"),
  phases: z.array(phase, "expected a list of phases").max(100).default([]),
  search: mapping({
    fromRate: rate.default(50),
    toRate: rate.default(2000),
    seconds: decimal(0.1, 600).default(3),
    steps: whole(1, 30).default(8),
  }).optional(),
  mix: section({
    methods: among(["aka", "aka-prime", "sim"]).default({ aka: 1 }),
    apns: weights((name) => (isApn(name) ? undefined : "expected an APN")).optional(),
    ike: suites(parseIkeProposals).default({ "aes128-sha256-x25519-modp2048": 1 }),
    esp: suites(parseEspProposals).default({ "aes128gcm16,aes128-sha256": 1 }),
  }),
  device: section({
    childSas: saCount(1025),
    ikeSas: saCount(65),
    fastReauthentication: share.default(0),
    livenessSeconds: decimal(0.1, MAX_SECONDS).default(120),
    timeoutSeconds: decimal(0.1, 300).default(15),
    childRekeys: habit,
    ikeRekeys: habit,
    moves: habit,
  }),
  traffic: section({
    ping: habit,
    voice: mapping({ share }).optional(),
    bulk: mapping({ share, kilobitsPerSecond: whole(1, 100_000).default(1000) }).optional(),
  }),
  bad: section({ share: share.default(0), kinds: among(FLAWS).default({ "wrong-key": 1 }) }),
  subscribers: section({ maxIkeSas: whole(1, 64).default(1) }),
  limits: section({ childSas: whole(1, 1024).optional(), ikeSas: whole(1, 64).optional() }),
  thresholds: section({
    p50Ms: milliseconds.optional(),
    p99Ms: milliseconds.optional(),
    attachesPerSecond: rate.optional(),
    failureShare: share.default(0),
    retransmissionShare: share.optional(),
    packetLossShare: share.optional(),
  }),
});

export type Scenario = z.output<typeof fields>;
export type Phase = Scenario["phases"][number];

export const scenarioSchema = fields.superRefine(({ phases, search, thresholds, access, bad }, context) => {
  const refuse = (message: string, ...path: PropertyKey[]): void =>
    context.addIssue({ code: "custom", path, message });
  const firstRamp = phases.findIndex(({ kind }) => kind === "ramp");
  const firstChurn = phases.findIndex(({ kind }) => kind === "churn");
  const devices = phases.reduce((sum, each) => sum + ("ues" in each ? each.ues : 0), 0);
  if (firstChurn >= 0 && (firstRamp < 0 || firstRamp > firstChurn)) {
    refuse("churn needs devices: put a ramp before it", "phases", firstChurn);
  } else if (!search && devices === 0) refuse("expected a ramp or a spike, or else a search", "phases");
  if (devices > MAX_DEVICES) refuse(`a run has at most ${MAX_DEVICES} devices`, "phases");
  if (access === "wifi" && needTunnel(bad.kinds)) {
    refuse("without a tunnel, a device can only be bad by wrong-key or unknown-imsi", "bad", "kinds");
  }
  if (!search) return;
  if (phases.length > 0) refuse("a scenario has phases or a search, not both", "search");
  if (thresholds.p99Ms === undefined) refuse("a search needs thresholds.p99Ms to aim at", "search");
  if (search.toRate < search.fromRate) refuse("expected at least fromRate", "search", "toRate");
  if (search.toRate * search.seconds > MAX_DEVICES)
    refuse(`a run has at most ${MAX_DEVICES} devices`, "search");
});

export interface Flags {
  readonly ues: number;
  readonly rate?: number;
  readonly childSas?: number;
  readonly ikeSas?: number;
  readonly holdSeconds?: number;
  readonly method?: string;
  readonly apn?: string;
  readonly seed?: number;
}

const FLAG_OF_KEY = {
  ues: "--ues",
  rate: "--rate",
  childSas: "--child-sas",
  ikeSas: "--ike-sas",
  seconds: "--hold",
  methods: "--method",
  apns: "--apn",
  seed: "--seed",
};

/** One ramp and one hold. Throws a `ConfigError` that names the flag. */
export function scenarioFromFlags(flags: Flags): Scenario {
  const { ues, rate, childSas, ikeSas, holdSeconds, method, apn, seed } = flags;
  const parsed = scenarioSchema.safeParse({
    seed,
    phases: [{ kind: "ramp", ues, rate }, ...(holdSeconds ? [{ kind: "hold", seconds: holdSeconds }] : [])],
    mix: { methods: method, apns: apn },
    device: { childSas, ikeSas },
  });
  if (parsed.success) return parsed.data;
  const { path = [], message = "" } = parsed.error.issues[0] ?? {};
  const flag = Object.entries(FLAG_OF_KEY).find(([key]) => path.includes(key))?.[1];
  throw new ConfigError(`${flag ?? pathName(path)}: ${message}.`);
}
