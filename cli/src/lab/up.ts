import { once } from "node:events";
import { readConfig, type Config } from "../config.ts";
import { interruption, type Context } from "../context.ts";
import { describeFailure } from "../failure.ts";
import { grid, printJson, say } from "../output.ts";
import { claimFormat } from "./format.ts";
import { Logs } from "./logs.ts";
import { endpointRows, labStatus } from "./status.ts";
import { Supervisor } from "./supervisor.ts";

export interface UpOptions {
  config?: string;
  demo?: boolean;
}

export async function up(context: Context, options: UpOptions): Promise<void> {
  const config = readConfig(options.config);
  const unlock = context.state.lock();
  try {
    claimFormat(context.state);
    await supervise(context, config, options);
  } finally {
    unlock();
  }
}

async function supervise(context: Context, config: Config, options: UpOptions): Promise<void> {
  const { state } = context;
  const interrupted = once(interruption(), "abort").then(() => "interrupted" as const);
  const supervisor = new Supervisor(state, new Logs(state, (text) => context.tell(text)));
  let turn = supervisor.start(config, (text) => context.tell(text));
  process.on("SIGUSR2", () => {
    const reload = (): Promise<void> =>
      supervisor.reload(String(state.readJson("reload")), () => readConfig(options.config));
    turn = turn.then(reload, () => undefined);
  });
  try {
    if (await Promise.race([turn, interrupted])) return;
    await announce(context, options);
    await interrupted;
    context.tell("Stopping…");
  } finally {
    await supervisor.stop();
  }
}

async function announce(context: Context, { demo }: UpOptions): Promise<void> {
  const { state } = context;
  const status = await labStatus(state);
  context.tell(`The lab in ${state.folder} is ready, after ${process.uptime().toFixed(1)} s.\n`);
  context.tell(`${grid(endpointRows(status))}\n`);
  if (context.json) printJson(status);
  if (demo) {
    const { runDemo } = await import("../device/demo.ts");
    await runDemo(context).catch((error: unknown) => say(`The demo failed: ${describeFailure(error).text}`));
  }
  context.tell(`Open the console: ${status.endpoints.console ?? ""}/#token=${state.secrets().token}`);
  context.tell("Ctrl-C stops the lab. Its data stays.\n");
}
