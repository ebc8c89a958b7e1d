import { busEvent, demoAttach, overview, paging, usage } from "@wlancore/api";
import { decodeEvent, type Platform } from "@wlancore/platform";
import { z } from "zod";
import type { Core } from "../core.ts";
import type { Demo } from "../demo.ts";
import type { Api } from "../http.ts";
import type { Meter } from "../meter.ts";

const [USER_CPU, CPU, MEMORY] = [
  "process_cpu_user_seconds_total",
  "process_cpu_seconds_total",
  "process_resident_memory_bytes",
];

export function activityRoutes(
  api: Api,
  bus: Platform<unknown>["bus"],
  core: Core,
  meter: Meter,
  demo: Demo,
): void {
  api.get(
    "/overview",
    { schema: { summary: "Rates and failures of the last five minutes", response: { 200: overview } } },
    () => meter.overview(),
  );

  api.get(
    "/usage",
    {
      schema: {
        summary: "Each service's CPU and memory",
        response: { 200: z.object({ processes: z.array(usage) }) },
      },
    },
    async () => ({
      processes: (await core.metrics([USER_CPU, CPU, MEMORY])).map(({ lease, samples }) => {
        const value = (name: string): number => samples.find((sample) => sample.name === name)?.value ?? 0;
        return { name: lease.name, cpuSeconds: value(CPU), residentBytes: value(MEMORY) };
      }),
    }),
  );

  const querystring = z.object({
    limit: paging.limit,
    since: z.coerce
      .number()
      .int()
      .min(0)
      .optional()
      .describe("A sequence number; without it, the last events"),
  });
  api.get(
    "/events",
    {
      schema: {
        summary: "Events on the bus, oldest first",
        querystring,
        response: { 200: z.object({ items: z.array(busEvent) }) },
      },
    },
    async ({ query }) => ({
      items: (await bus.read(query.limit, query.since)).map(
        ({ sequence, at, subject, payload, traceparent }) => ({
          sequence,
          at: at.toISOString(),
          subject,
          traceId: traceparent.split("-")[1] ?? null,
          event: { ...decodeEvent(subject, payload) },
        }),
      ),
    }),
  );

  api.post(
    "/demo/attach",
    {
      schema: { summary: "Attach a demo device, and ping through its tunnel", response: { 200: demoAttach } },
    },
    () => demo.attach(),
  );
}
