import { resolve } from "node:path";
import type { Command } from "commander";
import { readInput } from "./arguments.ts";
import { Client } from "./client.ts";
import { Failure } from "./failure.ts";
import { State } from "./lab/state.ts";
import { print, printJson, say } from "./output.ts";

interface GlobalOptions {
  json?: boolean;
  state: string;
  url?: string;
  token?: string;
}

/** What every command has: where the core is, and how to answer. */
export class Context {
  readonly json: boolean;
  readonly state: State;
  /** Set if the command is about a deployed core, and not the lab in `state`. */
  readonly url: string | undefined;
  private readonly token: string | undefined;

  constructor(command: Command) {
    const options = command.optsWithGlobals<GlobalOptions>();
    const typed = (key: string): boolean => command.getOptionValueSourceWithGlobals(key) === "cli";
    this.json = options.json ?? false;
    this.state = new State(resolve(options.state));
    this.url = typed("state") && !typed("url") ? undefined : options.url;
    // A token in the environment is for the deployed core, and would only lock the user out of a lab.
    const file = process.env.WLANCORE_TOKEN_FILE;
    this.token =
      this.url || typed("token") ? (options.token ?? (file && readInput(file).toString().trim())) : undefined;
  }

  client(): Client {
    if (!this.url)
      return new Client(this.state.running().endpoints.console, this.token ?? this.state.secrets().token);
    if (!/^https?:\/\/./.test(this.url) || !URL.canParse(this.url)) {
      throw new Failure("--url is not a URL such as http://127.0.0.1:8420.", 2);
    }
    if (!this.token) throw new Failure("--url needs the core's token, in --token or WLANCORE_TOKEN.", 2);
    return new Client(this.url, this.token);
  }

  /** The command's one result. */
  answer<T>(value: T, text: (value: T) => string): void {
    if (this.json) printJson(value);
    else print(text(value));
  }

  /** Running commentary, which with --json must stay off standard output. */
  tell(text: string): void {
    (this.json ? say : print)(text);
  }
}

/** Declares a subcommand, with the example that its help ends with. */
export function subcommand(parent: Command, usage: string, description: string, example: string): Command {
  return parent
    .command(usage)
    .description(description)
    .addHelpText("after", `\nExample:\n  wlancore ${example}`);
}

/** Aborts at SIGINT, SIGTERM or SIGHUP. A repeated signal does nothing more, so that the clean-up can finish. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(name, () => controller.abort(name));
  return controller.signal;
}
