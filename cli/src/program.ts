import { Command, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { addAaaCommands } from "./commands/aaa.ts";
import { addActivityCommands } from "./commands/activity.ts";
import { addAndsfCommands } from "./commands/andsf.ts";
import { addAttachCommand } from "./commands/attach.ts";
import { addAuditCommand } from "./commands/audit.ts";
import { addFilterCommands } from "./commands/filters.ts";
import { addLabCommands } from "./commands/lab.ts";
import { addLoadCommand } from "./commands/load.ts";
import { addOperationCommands } from "./commands/operations.ts";
import { addSelectCommand } from "./commands/select.ts";
import { addSessionCommands } from "./commands/sessions.ts";
import { addSlfCommands } from "./commands/slf.ts";
import { addSubscriberCommands } from "./commands/subscribers.ts";
import { addTraceCommands } from "./commands/trace.ts";

/** The commands only declare themselves here. What is slow to load, they import when they run. */
export function createProgram(): Command {
  const program = new Command("wlancore")
    .description(manifest.description)
    .version(manifest.version)
    .option("--json", "print one JSON document on standard output, and all else on standard error")
    .addOption(new Option("--state <dir>", "the lab's folder").env("WLANCORE_STATE").default(".wlancore"))
    .addOption(new Option("--url <url>", "the console of a deployed core").env("WLANCORE_URL"))
    .addOption(new Option("--token <token>", "its token").env("WLANCORE_TOKEN"))
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help for the options and an example.")
    .addHelpText("after", "\nExample:\n  wlancore up --demo")
    .exitOverride();
  addLabCommands(program);
  addSubscriberCommands(program);
  addSessionCommands(program);
  addAttachCommand(program);
  addSelectCommand(program);
  addLoadCommand(program);
  addTraceCommands(program);
  addActivityCommands(program);
  addAaaCommands(program);
  addAndsfCommands(program);
  addSlfCommands(program);
  addFilterCommands(program);
  addAuditCommand(program);
  addOperationCommands(program);
  return program;
}
