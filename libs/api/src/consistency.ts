import { z } from "zod";

/** Longer than NATS takes to deliver again what a dead process had taken, and than a gateway's default grace. */
const SETTLE_SECONDS = 25;
/** The check may wait six times as long, and an HTTP client waits five minutes. */
const MAX_SETTLE_SECONDS = 45;

export const consistencyQuery = z.object({
  settle: z.coerce
    .number()
    .int()
    .min(1)
    .max(MAX_SETTLE_SECONDS)
    .default(SETTLE_SECONDS)
    .describe("For how many seconds something must stay wrong to be a finding"),
});

export const consistency = z.object({
  ok: z.boolean(),
  findings: z
    .array(
      z.object({ kind: z.string(), imsi: z.string().optional(), detail: z.string(), remedy: z.string() }),
    )
    .describe("At most 100 of each kind"),
  found: z.record(z.string(), z.int()).describe("How many there are of each kind"),
  checked: z.record(z.string(), z.int()).describe("How many of each thing were read"),
});

export type Consistency = z.infer<typeof consistency>;
