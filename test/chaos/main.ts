import { parseArgs } from "node:util";
import { Chaos } from "./chaos.ts";
import { describe, misses } from "./report.ts";
import { schedule, type Plan } from "./schedule.ts";

const USAGE = `npm run chaos -- [FLAG]...
  --seed N       chooses the order and length of the faults, and the work; default 1
  --short        one brief fault for each process, as in CI
  --replicas N   of every service, from 1 to 3; default 1
  --only REGEXP  keeps the faults whose names match, such as "freeze postgres"
  --keep         leaves the lab's folder, with its logs and its database
  --json         prints the report as JSON`;

function readArguments(): { plan: Plan; keep: boolean; json: boolean } {
  const flag = { type: "boolean", default: false } as const;
  const number = { type: "string", default: "1" } as const;
  try {
    const { seed, short, replicas, only, keep, json } = parseArgs({
      options: {
        seed: number,
        short: flag,
        replicas: number,
        only: { type: "string" },
        keep: flag,
        json: flag,
      },
    }).values;
    if (!/^\d{1,15}$/.test(seed)) throw new Error("--seed takes a whole number.");
    if (!/^[1-3]$/.test(replicas)) throw new Error("--replicas takes 1, 2 or 3.");
    const plan = {
      seed: Number(seed),
      short,
      replicas: Number(replicas),
      only: only ? new RegExp(only) : undefined,
    };
    if (schedule(plan).length === 0) throw new Error("--only matches no fault.");
    return { plan, keep, json };
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}

const { plan, keep, json } = readArguments();
const tell = (text: string): void => console.error(`${new Date().toTimeString().slice(0, 8)} ${text}`);
const chaos = new Chaos(plan, tell);
const interrupted = new Promise<never>((_, reject) => {
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => reject(new Error("interrupted")));
});
try {
  const report = await Promise.race([chaos.run(), interrupted]);
  console.log(json ? JSON.stringify(report) : describe(report));
  process.exitCode = report.findings.length + misses(report).length > 0 ? 1 : 0;
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
await chaos.close(keep);
if (keep) tell(`The lab is in ${chaos.lab.state}.`);
process.exit();
