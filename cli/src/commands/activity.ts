import { setTimeout as pause } from "node:timers/promises";
import type { AuditEntry, BusEvent, Page } from "@wlancore/api";
import type { Command } from "commander";
import { imsi, whole } from "../arguments.ts";
import { Context, interruption, subcommand } from "../context.ts";
import { print, printable, table } from "../output.ts";

const POLL_MS = 200;
const PAGE = 500;

export function addActivityCommands(program: Command): void {
  subcommand(program, "events", "Show the facts and orders on the bus, oldest first", "events --follow")
    .option("--limit <n>", "how many of the last", whole(1, 1000), 20)
    .option("--follow", "go on showing new ones; with --json, one line for each")
    .action(async ({ limit, follow }: { limit: number; follow?: boolean }, command: Command) => {
      const context = new Context(command);
      const { items } = await context.client().get<{ items: BusEvent[] }>("/events", { limit });
      if (follow) await followEvents(context, items);
      else context.answer(items, () => items.map(eventText).join("\n") || "The bus has been quiet.");
    });

  const watch = subcommand(
    program,
    "watch",
    "Keep and capture every flow of some subscribers",
    "watch add 001010000000001",
  );
  const show = async (command: Command, method: string, path: string): Promise<void> => {
    const context = new Context(command);
    const { watched } = await context.client().call<{ watched: string[] }>(method, path);
    context.answer(watched, () => `Watched: ${watched.join(", ") || "no one"}.`);
  };
  subcommand(watch, "list", "List the watched subscribers", "watch list").action((_, command: Command) =>
    show(command, "GET", "/watches"),
  );
  for (const [name, method, description] of [
    ["add", "PUT", "Watch a subscriber"],
    ["remove", "DELETE", "Stop watching a subscriber"],
  ] as const) {
    subcommand(watch, name, description, `watch ${name} 001010000000001`)
      .argument("<imsi>", "", imsi)
      .action((id: string, _, command: Command) => show(command, method, `/watches/${id}`));
  }

  subcommand(
    program,
    "audit-log",
    "Show the changes and the readings of keys, newest first",
    "audit-log --limit 100",
  )
    .option("--limit <n>", "how many", whole(1, 1000), 20)
    .action(async (query: { limit: number }, command: Command) => {
      const context = new Context(command);
      context.answer((await context.client().get<Page<AuditEntry>>("/audit", query)).items, auditText);
    });
}

async function followEvents(context: Context, first: BusEvent[]): Promise<void> {
  const client = context.client();
  const signal = interruption();
  for (let [items, since] = [first, 0]; !signal.aborted;) {
    for (const item of items) print(context.json ? JSON.stringify(item) : eventText(item));
    since = items.at(-1)?.sequence ?? since;
    if (items.length < PAGE) await pause(POLL_MS);
    ({ items } = await client.get<{ items: BusEvent[] }>("/events", { since, limit: PAGE }));
  }
}

function eventText({ at, subject, event }: BusEvent): string {
  const fields = Object.entries(event).flatMap(([name, value]) =>
    value ? `${name}=${typeof value === "string" ? value : JSON.stringify(value)}` : [],
  );
  return printable(`${at.slice(11, 23)} ${subject.padEnd(30)} ${fields.join(" ")}`);
}

function auditText(entries: AuditEntry[]): string {
  return table(
    entries,
    {
      AT: ({ at }) => at,
      FROM: ({ address }) => address,
      REQUEST: ({ method, path }) => `${method} ${path}`,
      STATUS: ({ status }) => status,
      FIELDS: ({ detail }) => detail,
    },
    "Nothing has been changed.",
  );
}
