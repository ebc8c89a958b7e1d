import { CommanderError } from "commander";
import { describeFailure } from "./failure.ts";
import { printJson, say } from "./output.ts";
import { createProgram } from "./program.ts";

// A reader such as `head` may leave early.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

const program = createProgram();
try {
  await program.parseAsync();
} catch (error) {
  const json = process.argv.includes("--json");
  if (error instanceof CommanderError) {
    // Commander has printed the help, or what is wrong.
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    if (json && error.exitCode !== 0)
      printJson({ ok: false, cause: "invalid-request", detail: error.message });
  } else {
    const { text, status, ...problem } = describeFailure(error);
    say(text);
    if (json) printJson({ ok: false, ...problem });
    process.exitCode = status;
  }
}
