import type { StoredSubscriber, Subscriber } from "@wlancore/api";
import type { Command } from "commander";
import { imsi } from "../arguments.ts";
import { Context, subcommand } from "../context.ts";
import { Failure } from "../failure.ts";
import { grid, printable, say, table } from "../output.ts";
import { addSubscriberFileCommands } from "./subscriber-files.ts";
import { addSubscriberOptions, toInput, type SubscriberOptions } from "./subscriber-options.ts";

const KEYS = "--k 000102030405060708090a0b0c0d0e0f --opc f0e0d0c0b0a090807060504030201000";

export function addSubscriberCommands(program: Command): void {
  const group = subcommand(program, "subscribers", "Manage the subscribers", "subscribers list");

  const add = subcommand(
    group,
    "add",
    "Add a subscriber",
    `subscribers add 001010000000001 ${KEYS} --apn ims:2`,
  );
  addSubscriberOptions(add.argument("<imsi>", "", imsi), { lifting: false }).action(
    async (id: string, options: SubscriberOptions) => {
      if (!options.k || !(options.opc ?? options.op))
        throw new Failure("A subscriber needs --k, and --opc or --op.", 2);
      await store(new Context(add), "POST", "/subscribers", { imsi: id, ...toInput(options) }, "Added");
    },
  );

  const update = subcommand(
    group,
    "update",
    "Change a subscriber, live sessions included",
    "subscribers update 001010000000001 --barred",
  );
  addSubscriberOptions(update.argument("<imsi>", "", imsi), { lifting: true }).action(
    async (id: string, options: SubscriberOptions) => {
      if (Object.keys(options).length === 0)
        throw new Failure("Say what to change; --help lists the flags.", 2);
      await store(new Context(update), "PATCH", `/subscribers/${id}`, toInput(options), "Updated");
    },
  );

  subcommand(group, "list", "List the subscribers", "subscribers list --search 0010100")
    .option("--secrets", "with their keys")
    .option("--search <text>", "the beginning of an IMSI or MSISDN, or a part of a name")
    .action(async (options: { secrets?: boolean; search?: string }, command: Command) => {
      const context = new Context(command);
      context.answer(await context.client().list<Subscriber>("/subscribers", options), (all) =>
        listText(all, options.secrets),
      );
    });

  subcommand(group, "show", "Show a subscriber", "subscribers show 001010000000001 --secrets")
    .argument("<imsi>", "", imsi)
    .option("--secrets", "with its keys")
    .action(async (id: string, options: { secrets?: boolean }, command: Command) => {
      const context = new Context(command);
      context.answer(await context.client().get<Subscriber>(`/subscribers/${id}`, options), detailText);
    });

  addSubscriberFileCommands(group);

  subcommand(
    group,
    "delete",
    "Delete a subscriber, and end its sessions",
    "subscribers delete 001010000000001",
  )
    .argument("<imsi>", "", imsi)
    .action(async (id: string, _, command: Command) => {
      const context = new Context(command);
      context.answer(await context.client().call("DELETE", `/subscribers/${id}`), () => `Deleted ${id}.`);
    });
}

async function store(
  context: Context,
  method: string,
  path: string,
  body: object,
  verb: string,
): Promise<void> {
  const stored = await context.client().call<StoredSubscriber>(method, path, { body });
  for (const warning of stored.warnings) say(`Warning: ${printable(warning)}.`);
  context.answer(stored, () => `${verb} ${stored.imsi}.`);
}

/** As --apn takes them. */
function apnsText({ apns }: Subscriber): string {
  const texts = apns.map(
    ({ name, maxIkeSas, visitedGatewayAllowed, ipv4, ipv6, chargingCharacteristics: charging }) =>
      [
        `${name}:${maxIkeSas}`,
        visitedGatewayAllowed && "visited",
        ipv4 && `ip=${ipv4}`,
        ipv6 && `ip=${ipv6}`,
        charging && `charging=${charging}`,
      ]
        .filter(Boolean)
        .join(),
  );
  return texts.join(" ");
}

function listText(subscribers: Subscriber[], secrets = false): string {
  return table(
    subscribers,
    {
      IMSI: (each) => each.imsi,
      NAME: ({ name }) => name,
      CARD: ({ sim, algorithm }) => `${sim ? "SIM" : "USIM"} ${algorithm}`,
      APNS: apnsText,
      STATE: ({ barred, registration }) => (barred ? "barred" : registration ? "registered" : "idle"),
      ...(secrets && { K: ({ k }: Subscriber) => k, OPC: ({ opc }: Subscriber) => opc }),
    },
    "There are no subscribers.",
  );
}

function detailText(subscriber: Subscriber): string {
  const rows = Object.entries({ ...subscriber, apns: apnsText(subscriber) }).flatMap(([name, value]) => {
    if (value === null || value === false) return [];
    const text = typeof value === "object" ? Object.values(value).filter(Boolean).join(", ") : value;
    return text === "" ? [] : [[name, text]];
  });
  return grid(rows);
}
