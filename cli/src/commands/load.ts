import { InvalidArgumentError, Option, type Command } from "commander";
import { address, host, imsi, key, port, repeated, seconds, whole } from "../arguments.ts";
import { Context, subcommand } from "../context.ts";
import type { LoadFlags, OutputFlags } from "../load/flags.ts";

function shard(text: string): LoadFlags["shard"] {
  const [index = 0, count = 0] = /^\d{1,3}\/\d{1,3}$/.test(text) ? text.split("/").map(Number) : [];
  if (index < 1 || index > count) throw new InvalidArgumentError("Expected I/N, with I from 1 to N.");
  return { index, count };
}

export function addLoadCommand(program: Command): void {
  const load = subcommand(
    program,
    "load",
    "Attach many simulated devices, and give a verdict on the limits",
    "load --ues 200 --child-sas 3 --report load.html",
  )
    .argument("[scenario]", "a YAML file, or the name of a shipped one, such as attach-storm")
    .optionsGroup("In place of a scenario:")
    .option("--ues <n>", "how many devices", whole(1, 1_000_000))
    .option("--rate <per-second>", "how fast they arrive (default: 100)", seconds)
    .option("--child-sas <n>", "that each IKE SA asks for", whole(1, 1025))
    .option("--ike-sas <n>", "that each device opens", whole(1, 65))
    .option("--hold <seconds>", "how long they stay", seconds)
    .option("--apn <name>", "default: the core's first")
    .addOption(new Option("--method <method>", "the EAP method").choices(["sim", "aka", "aka-prime"]))
    .optionsGroup("A target other than the core:")
    .option("--gateway <host[:port]>", "an ePDG; repeatable", repeated(host))
    .option("--natt-port <port>", "its NAT-T port, if that is not the only one", port)
    .option("--ca <file>", "its CA; with none, it proves itself by EAP alone")
    .option("--gateway-name <name>", "a name that its certificate may have in place of the APN")
    .option("--ping-address <address>", "what answers ping inside its tunnels", address)
    .option("--radius <host[:port]>", "an AAA server", host)
    .option("--secret <secret>", "its RADIUS secret")
    .option("--accounting-port <port>", "without it there is no accounting", port)
    .option("--subscribers <file>", "the cards, in any format that `subscribers import` takes")
    .addOption(
      new Option("--k <hex>", "in place of a file: one K for all cards")
        .argParser(key("--k"))
        .conflicts("subscribers"),
    )
    .option("--opc <hex>", "and their OPc", key("--opc"))
    .option("--first-imsi <imsi>", "and the first of their IMSIs", imsi, "001010000000001")
    .optionsGroup("The run:")
    .option("--seed <n>", "repeats a schedule", whole(0, 2 ** 32 - 1))
    .option("--shard <i/n>", "play one part of the scenario; `load merge` joins the results", shard)
    .option("--workers <n>", "threads (default: one for every two cores)", whole(1, 256))
    .option("--report <file.html>", "write a self-contained report")
    .option("--junit <file.xml>", "write the verdict for CI")
    .option("--output <file.json>", "write the result, as --json prints it")
    .action(async (scenario: string | undefined, flags: LoadFlags) =>
      (await import("../load/run.ts")).load(new Context(load), scenario, flags),
    );

  subcommand(load, "compare", "Set two results side by side", "load compare before.json after.json")
    .argument("<before>")
    .argument("<after>")
    .action(async (before: string, after: string, _, command: Command) =>
      (await import("../load/results.ts")).compare(new Context(command), before, after),
    );

  subcommand(
    load,
    "merge",
    "Join the results of a scenario's shards; --report, --junit and --output apply",
    "load merge 1.json 2.json --report all.html",
  )
    .argument("<results...>")
    .action(async (files: string[], _, command: Command) =>
      (await import("../load/results.ts")).merge(new Context(command), files, load.opts<OutputFlags>()),
    );
}
