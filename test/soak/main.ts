// A lab on loopback under light, steady churn: does anything grow?
import { appendFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { parseArgs } from "node:util";
import { stringify } from "yaml";
import { Meter, processesOf } from "../bench/cpu.ts";
import { figure, sum } from "../bench/report.ts";
import { Lab } from "../support/lab.ts";
import type { Background } from "../support/process.ts";
import { MIB, RULE, trendsOf, type Reading, type Trend } from "./flatness.ts";
import { probeEnvironment, sample } from "./sampler.ts";
import { CONFIG, scenariosFor } from "./scenarios.ts";

const MOST_SAMPLES = 45;
const SAMPLES_PER_MINUTE = 3;
const USAGE = `npm run soak -- [FLAG]...
  --minutes N    from 1 to 1440; by default 30. The caches need about 10 to fill
  --output FILE  writes every reading there, as CSV`;

function readArguments(): { minutes: number; output?: string } {
  try {
    const { values } = parseArgs({ options: { minutes: { type: "string" }, output: { type: "string" } } });
    const minutes = Number(values.minutes ?? 30);
    if (!(minutes >= 1 && minutes <= 1440)) throw new Error("--minutes takes a number from 1 to 1440.");
    const output = values.output && resolve(process.env.INIT_CWD ?? "", values.output);
    if (output) writeFileSync(output, "second,process,kind,bytes\n");
    return { minutes, output };
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}

function describe({ of, kind, thirds, growth, flat }: Trend): string {
  const columns = [...thirds, growth].map((bytes) => (bytes / MIB).toFixed(2).padStart(9));
  return `${flat ? "flat " : "GROWS"}  ${of.padEnd(12)}${kind.padEnd(9)}${columns.join("")}`;
}

const { minutes, output } = readArguments();
const lab = new Lab({ config: CONFIG });
const testers: Background[] = [];

async function close(): Promise<void> {
  await Promise.all(testers.map((tester) => tester.stop("SIGKILL")));
  await lab.close();
}

async function soak(): Promise<boolean> {
  await lab.start({ env: probeEnvironment(lab.folder) });
  const processes = processesOf(lab);
  for (const [name, scenario] of Object.entries(scenariosFor(minutes * 60)))
    testers.push(lab.spawn("load", lab.write(`${name}.yaml`, stringify(scenario)), "--workers", "1"));
  console.error(`Soaking the lab in ${lab.state} for ${minutes} minutes.`);

  const meter = new Meter(processes);
  const cpuSeconds = (): number => sum(Object.values(meter.read()));
  const [beganMs, cpuBefore] = [Date.now(), cpuSeconds()];
  const samples: Reading[][] = [];
  const count = Math.min(MOST_SAMPLES, Math.floor(minutes * SAMPLES_PER_MINUTE));
  while (samples.length < count) {
    const second = ((samples.length + 1) * minutes * 60) / count;
    await pause(Math.max(0, beganMs + second * 1000 - Date.now()));
    const ended = testers.find(({ child }) => child.exitCode !== null);
    if (ended && samples.length < count - 1)
      throw new Error(`a tester ended early:\n${ended.log.slice(-4000)}`);
    const readings = await sample(lab, processes);
    samples.push(readings);
    const lines = readings.map(({ of, kind, bytes }) => `${Math.round(second)},${of},${kind},${bytes}\n`);
    if (output) appendFileSync(output, lines.join(""));
  }
  const cores = (cpuSeconds() - cpuBefore) / (minutes * 60);

  const results = await Promise.all(testers.map(({ finished }) => finished));
  for (const { stdout, stderr } of results) console.log(stdout || stderr.slice(-4000));
  const trends = trendsOf(samples);
  console.log(`The lab used ${figure(cores)} cores. In MiB, the median of each third, and the growth:`);
  console.log(`${trends.map(describe).join("\n")}\n\n${RULE}`);
  const [flat, served] = [trends.every((each) => each.flat), results.every(({ code }) => code === 0)];
  console.log(`Soak: ${flat ? "flat" : "NOT FLAT"}, and the load ${served ? "passed" : "FAILED"}.`);
  return flat && served;
}

for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => void close().finally(() => process.exit(1)));
process.exitCode = (await soak().finally(close)) ? 0 : 1;
