import { accessSync, constants, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import {
  compareResults,
  comparisonText,
  junitXml,
  mergeResults,
  parseResult,
  reportHtml,
  summaryText,
  type LoadResult,
} from "@wlancore/load";
import { readInput } from "../arguments.ts";
import type { Context } from "../context.ts";
import { Failure, sentence } from "../failure.ts";
import { say } from "../output.ts";
import type { OutputFlags } from "./flags.ts";

const WRITERS = {
  report: reportHtml,
  junit: junitXml,
  output: (result: LoadResult) => `${JSON.stringify(result, null, 2)}\n`,
};
const KINDS = ["output", "junit", "report"] as const;

/** Before the run, so that its result is not lost to a misspelt folder. */
export function checkOutputs(flags: OutputFlags): void {
  for (const kind of KINDS) {
    try {
      if (flags[kind] !== undefined) accessSync(dirname(flags[kind]), constants.W_OK);
    } catch {
      throw new Failure(`--${kind} ${flags[kind] ?? ""}: its folder is missing, or can't be written to.`, 2);
    }
  }
}

export function conclude(context: Context, result: LoadResult, flags: OutputFlags): void {
  context.answer(result, summaryText);
  for (const kind of KINDS) {
    if (flags[kind] === undefined) continue;
    writeFileSync(flags[kind], WRITERS[kind](result));
    say(`Wrote ${flags[kind]}.`);
  }
  if (!result.verdict.ok) process.exitCode = 1;
}

function read(file: string): LoadResult {
  const parsed = parseResult(readInput(file).toString());
  if (!parsed.ok) throw new Failure(`${file}: ${parsed.detail}; give a file from --output or --json.`, 2);
  return parsed.value;
}

export function compare(context: Context, before: string, after: string): void {
  context.answer(compareResults(read(before), read(after)), comparisonText);
}

export function merge(context: Context, files: string[], flags: OutputFlags): void {
  checkOutputs(flags);
  const merged = mergeResults(files.map(read));
  if (!merged.ok) throw new Failure(sentence(merged.detail), 2);
  conclude(context, merged.value, flags);
}
