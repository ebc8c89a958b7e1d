import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Lab } from "../support/lab.ts";
import type { Blow } from "./schedule.ts";

interface Line {
  level: string;
  msg: string;
  flow?: string;
  outcome?: string;
  cause?: string;
}

/** What the processes said: why attaches failed, and whether anything broke that no fault had touched. */
export function readLogs(
  lab: Lab,
  services: readonly string[],
  blows: readonly Blow[],
): { causes: Record<string, number>; findings: string[] } {
  const causes: Record<string, number> = {};
  const findings = new Set<string>();
  for (const name of services) {
    for (const text of readFileSync(join(lab.state, "logs", `${name}.log`), "utf8").split("\n")) {
      // A kill can cut a line short.
      if (!/^\{.*\}$/.test(text)) continue;
      const { level, msg, flow, outcome, cause = "" } = JSON.parse(text) as Line;
      if (flow === "attach" && outcome === "failed") causes[cause] = (causes[cause] ?? 0) + 1;
      const unexplained = level === "error" && !cause.endsWith("-unavailable");
      if (unexplained || cause === "internal-error") findings.add(`in the log of ${name}: ${msg}`);
    }
  }
  const kills = blows.filter(({ kind }) => kind === "kill").map(({ process }) => process);
  for (const [line, name = ""] of lab.supervisor.log.matchAll(
    /(\S+) +(?:was killed|ended with).*is restarted/g,
  )) {
    if (kills.includes(name)) kills.splice(kills.indexOf(name), 1);
    else findings.add(`a process that died by itself: ${line}`);
  }
  return { causes, findings: [...findings] };
}
