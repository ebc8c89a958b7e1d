// The load tester, as functions over plain data, for `loadIn`.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { fromHex } from "@wlancore/bytes";
import { runLoad, scenarioSchema, summaryText, type Progress, type Target } from "@wlancore/load";
import type { Subscriber } from "./peers/index.ts";

export interface Run {
  scenario: object;
  subscribers: Subscriber[];
  /** `ca` is a file. */
  gateway?: { host: string; ca: string };
  target: Target;
  worker: string;
}

let latest: Progress | undefined;

export function progress() {
  return latest;
}

export async function run({ scenario, subscribers, gateway, target, worker }: Run) {
  latest = undefined;
  const result = await runLoad({
    scenario: scenarioSchema.parse(scenario),
    target: {
      ...target,
      gateways: gateway && [{ host: gateway.host, cas: [readFileSync(gateway.ca, "utf8")] }],
    },
    subscribers: subscribers.map(({ imsi, k, opc }) => ({
      imsi,
      credentials: { algorithm: "milenage", k: fromHex(k), opc: fromHex(opc) },
    })),
    workerUrl: pathToFileURL(worker),
    onProgress: (now) => (latest = now),
  });
  return { result, summary: summaryText(result) };
}
