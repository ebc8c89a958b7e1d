import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { ROOT } from "../support/lab.ts";

const RAMP_RATE = 10;

/** Stores that keep days of history by default are made small, so that they are full after a few minutes. */
export const CONFIG = { console: { traces: { keep: 1000 } }, aaa: { accounting: { maxRecords: 1000 } } };

/** The shipped `soak`, lighter and longer, and with no threshold of speed. */
export function scenariosFor(seconds: number): Record<string, object> {
  const soak = parse(readFileSync(join(ROOT, "scenarios/soak.yaml"), "utf8")) as { device: object };
  const common = {
    ...soak,
    device: { ...soak.device, timeoutSeconds: 60 },
    traffic: { ping: { share: 0.5, everySeconds: 10 } },
    thresholds: {},
  };
  const ramp = { kind: "ramp", ues: 100, rate: RAMP_RATE };
  const kinds = { "wrong-key": 1, "unknown-imsi": 1, "unknown-apn": 1, "no-proposal": 1, silent: 1 };
  return {
    // What piles up inside a tunnel shows only in one that lasts.
    staying: {
      ...common,
      name: "staying",
      phases: [ramp, { kind: "hold", seconds }],
      traffic: { ...common.traffic, voice: { share: 0.01 } },
    },
    churning: {
      ...common,
      name: "churning",
      access: "both",
      phases: [ramp, { kind: "churn", seconds, rate: 2 }],
      bad: { share: 0.1, kinds },
    },
  };
}
