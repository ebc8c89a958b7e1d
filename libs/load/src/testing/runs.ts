import { runLoad, scenarioSchema, type LoadOptions, type LoadResult } from "../index.ts";
import { startCore, subscribers, type Rules } from "./core.ts";

export const UES = 10;
export const RAMP = { kind: "ramp", ues: UES, rate: 500 };

/** Sees the core from the inside, and takes its subscribers from it. */
export async function runInside(rules: Rules, scenario: object, options: Partial<LoadOptions> = {}) {
  const { core, target, ...inside } = await startCore(rules);
  const result = await runLoad({ scenario: scenarioOf(scenario), target, core, ...options });
  return { result, ...inside };
}

/** Knows the gateway only by its address. */
export function runOutside(rules: Rules, scenario: object, options: Partial<LoadOptions> = {}) {
  return runInside(rules, scenario, { core: undefined, subscribers: subscribers(200), ...options });
}

export function scenarioOf(scenario: object) {
  return scenarioSchema.parse({ phases: [RAMP], ...scenario });
}

export function brokenChecks({ verdict }: LoadResult) {
  return verdict.checks.filter(({ ok }) => !ok).map(({ name }) => name);
}

export function checkOf({ verdict }: LoadResult, name: string) {
  return verdict.checks.find((check) => check.name === name);
}
