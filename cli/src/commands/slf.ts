import type { Ranges } from "@wlancore/api";
import type { Command } from "commander";
import { imsi, matching } from "../arguments.ts";
import { Context, subcommand } from "../context.ts";
import { grid, plural } from "../output.ts";

/** Gives the range's path. One IMSI is a range of one. */
function range(text: string): string {
  const [first = "", last = first] = matching(
    /^\d{6,15}(-\d{6,15})?$/,
    "IMSI or FIRST-LAST",
  )(text).split("-");
  return `/slf/ranges/${first}/${last}`;
}

export function addSlfCommands(program: Command): void {
  const group = subcommand(program, "slf", "Say which HSS holds which IMSIs", "slf list");

  subcommand(group, "list", "List the ranges; the narrowest that holds an IMSI wins", "slf list").action(
    async (_, command: Command) => {
      const context = new Context(command);
      context.answer(await context.client().get<Ranges>("/slf/ranges"), ({ ranges, catchAll }) =>
        grid([
          ["FIRST", "LAST", "HSS"],
          ...ranges.map(({ first, last, hss }) => [first, last, hss]),
          ["any other", "", catchAll],
        ]),
      );
    },
  );

  const change = async (command: Command, method: string, path: string, body?: object): Promise<void> => {
    const context = new Context(command);
    const result = await context.client().call<{ moved: number }>(method, path, { body });
    context.answer(result, ({ moved }) => `Done. ${plural(moved, "subscriber")} moved.`);
  };
  subcommand(
    group,
    "set",
    "Give a range or one IMSI to an HSS, and move its subscribers there",
    "slf set 001010000000000-001010000099999 east",
  )
    .argument("<range>", "IMSI or FIRST-LAST", range)
    .argument("<hss>", "a name from hssAdapter.instances")
    .action((path: string, hss: string, _, command: Command) => change(command, "PUT", path, { hss }));
  subcommand(
    group,
    "remove",
    "Remove a range, and move its subscribers to where they then belong",
    "slf remove 001010000000000-001010000099999",
  )
    .argument("<range>", "IMSI or FIRST-LAST", range)
    .action((path: string, _, command: Command) => change(command, "DELETE", path));

  subcommand(group, "locate", "Say which HSS an IMSI belongs to", "slf locate 001010000000001")
    .argument("<imsi>", "", imsi)
    .action(async (id: string, _, command: Command) => {
      const context = new Context(command);
      context.answer(await context.client().get<{ hss: string }>(`/slf/locations/${id}`), ({ hss }) => hss);
    });
}
