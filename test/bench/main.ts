import { cpus } from "node:os";
import { attach } from "./attach.ts";
import { capacity } from "./capacity.ts";
import { fill } from "./fill.ts";
import { limits } from "./limits.ts";
import { FLAGS, readArguments, type Options } from "./options.ts";
import { flood } from "./overload/flood.ts";
import { lastingRadius, lastingTunnel } from "./overload/lasting.ts";
import { overloadRadius, overloadTunnel } from "./overload/overload.ts";
import { packets } from "./packets.ts";
import { parsers } from "./parsers.ts";
import { radius } from "./radius.ts";
import { describe, verdict, type Row } from "./report.ts";
import { closeAll } from "./sides/side.ts";

/** The rows of a group share their labs. */
const GROUPS: [names: string[], measure: (options: Options, names: string[]) => Promise<Row[]>][] = [
  [["throughput", "cost", "voice"], packets],
  [["attach"], attach],
  [["radius"], radius],
  [["memory", "scale"], fill],
  [["limits"], limits],
  [["parsers"], parsers],
  [["overload-tunnel"], overloadTunnel],
  [["overload-radius"], overloadRadius],
  [["flood"], flood],
  [["lasting-tunnel"], lastingTunnel],
  [["lasting-radius"], lastingRadius],
];
const ALL = GROUPS.flatMap(([names]) => names);
const ONLY_IF_NAMED = ["overload-tunnel", "overload-radius", "flood", "lasting-tunnel", "lasting-radius"];
const USUAL = ALL.filter((name) => !ONLY_IF_NAMED.includes(name));
const CAPACITY = /^capacity(?:=([1-9]\d*0))?$/;

function orUsage() {
  try {
    const read = readArguments();
    const unknown = read.names.find((name) => !ALL.includes(name) && !CAPACITY.test(name));
    if (unknown) throw new Error(`No benchmark is named "${unknown}".`);
    return read;
  } catch (error) {
    console.error(`${(error as Error).message}\n\nnpm run bench -- [NAME]... [FLAG]...`);
    console.error(`  NAME           ${USUAL.join(", ")}; by default all`);
    console.error(`                 Only if named: ${ONLY_IF_NAMED.join(", ")}, capacity[=TUNNELS]`);
    console.error(FLAGS);
    process.exit(2);
  }
}

const { names, options } = orUsage();
for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => closeAll().finally(() => process.exit(1)));

const mark = (options.quick ? "[quick] " : "") + (options.profile ? "[profiled] " : "");
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
console.log(
  mark
    ? `${mark}These figures are not to be quoted.`
    : "A figure with brackets is the median of three rounds (least to most).",
);
const verdicts = [];
for (const [own, measure] of GROUPS) {
  const wanted = own.filter((name) => (names.length > 0 ? names : USUAL).includes(name));
  if (wanted.length === 0) continue;
  console.error(`\n${new Date().toTimeString().slice(0, 8)} Measuring ${wanted.join(", ")}`);
  try {
    for (const row of await measure(options, wanted)) {
      console.log(describe(row, mark));
      verdicts.push(verdict(row));
    }
  } catch (error) {
    console.error(`${wanted.join(", ")} could not be measured:`, error);
    process.exitCode = 1;
  } finally {
    await closeAll();
  }
}
const judged = verdicts.filter(Boolean);
if (judged.length > 0)
  console.log(
    `\n${mark}${judged.filter((each) => each === "met").length} of ${judged.length} targets are met.`,
  );
for (const match of names.map((name) => CAPACITY.exec(name)))
  if (match) await capacity(Number(match[1]) || undefined);
