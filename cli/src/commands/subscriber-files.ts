import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";
import type { Generated, ImportLine, ImportReport } from "@wlancore/api";
import { Option, type Command } from "commander";
import { imsi, readInput, whole } from "../arguments.ts";
import type { Client } from "../client.ts";
import { Context, subcommand } from "../context.ts";
import { Failure, refused } from "../failure.ts";
import { plural, printable, say } from "../output.ts";

export function addSubscriberFileCommands(group: Command): void {
  subcommand(
    group,
    "import",
    "Import a file of any known format, all rows or none",
    "subscribers import cards.csv --dry-run",
  )
    .argument("<file>", "or - for standard input")
    .option("--dry-run", "say what would change, and store nothing")
    .action(async (file: string, { dryRun }: { dryRun?: boolean }, command: Command) => {
      const context = new Context(command);
      const report = await importFile(context.client(), readInput(file), dryRun);
      for (const warning of report.warnings) say(`Warning: ${printable(warning).replace(/\.?$/, ".")}`);
      context.answer(
        report,
        ({ format, added, updated, unchanged }) =>
          `Read as ${format}: ${added} added, ${updated} updated, ${unchanged} unchanged.${dryRun ? " This was a dry run, so nothing was stored." : ""}`,
      );
    });

  subcommand(
    group,
    "export",
    "Print all subscribers, as a file that import takes",
    "subscribers export --secrets > subscribers.csv",
  )
    .option("--secrets", "with their keys, which an import needs")
    .addOption(new Option("--format <format>", "default: csv, or json with --json").choices(["csv", "json"]))
    .action(async ({ secrets, format }: { secrets?: boolean; format?: string }, command: Command) => {
      const context = new Context(command);
      if (context.json && format === "csv") throw new Failure("--json does not go with --format csv.", 2);
      const query = { secrets, format: format ?? (context.json ? "json" : "csv") };
      const response = await context.client().send("GET", "/subscribers/export", { query });
      process.stdout.write(await buffer(response));
    });

  subcommand(
    group,
    "generate",
    "Add test subscribers with random keys",
    "subscribers generate 1000 --first-imsi 001010000100000",
  )
    .argument("<count>", "", whole(1, 1_000_000))
    .option("--first-imsi <imsi>", "default: after the last that was generated", imsi)
    .option("--sim", "SIMs without a USIM application")
    .action(async (count: number, options: { firstImsi?: string; sim?: boolean }, command: Command) => {
      const context = new Context(command);
      const result = await context
        .client()
        .call<Generated>("POST", "/subscribers/generate", { body: { count, ...options } });
      context.answer(
        result,
        ({ added, firstImsi, lastImsi }) =>
          `Added ${plural(added, "subscriber")}, ${firstImsi} to ${lastImsi}.`,
      );
    });
}

async function importFile(client: Client, body: Buffer, dryRun: boolean | undefined): Promise<ImportReport> {
  const { SingleBar } = await import("cli-progress");
  // It draws on standard error, and only on a terminal.
  const bar = new SingleBar({ format: "Importing [{bar}] {value} of {total}", clearOnComplete: true });
  const response = await client.send("POST", "/subscribers/import", {
    query: { dryRun },
    body,
    accept: "application/x-ndjson",
  });
  try {
    for await (const text of createInterface({ input: response })) {
      const line = JSON.parse(text) as ImportLine;
      if ("report" in line) return line.report;
      if ("problem" in line) throw refused(line.problem);
      if (line.progress.done === 0) bar.start(line.progress.total, 0);
      bar.update(line.progress.done);
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
  } finally {
    bar.stop();
  }
  throw refused({
    cause: "console-unavailable",
    detail: "the console went away during the import, which is safe to repeat",
  });
}
