import type { Command } from "commander";
import { Context, subcommand } from "../context.ts";
import { configOption } from "./lab.ts";

export function addOperationCommands(program: Command): void {
  subcommand(
    program,
    "doctor",
    "Check the host and the config, and say how to mend each finding",
    "doctor --config lab.yaml",
  )
    .addOption(configOption())
    .action(async ({ config }: { config?: string }, command: Command) =>
      (await import("../operations/doctor.ts")).doctor(new Context(command), config),
    );

  subcommand(program, "reload", "Have the lab read its config again; tunnels stay up", "reload").action(
    async (_, command: Command) => (await import("../operations/reload.ts")).reload(new Context(command)),
  );

  subcommand(
    program,
    "rotate-master-key",
    "Bring the lab's stored keys under a new master key; tunnels stay up",
    "rotate-master-key",
  ).action(async (_, command: Command) =>
    (await import("../operations/reload.ts")).rotateMasterKey(new Context(command)),
  );

  subcommand(
    program,
    "backup",
    "Save the subscribers and SLF ranges, encrypted under WLANCORE_BACKUP_PASSPHRASE if that is set",
    "backup core.backup",
  )
    .argument("<file>")
    .action(async (file: string, _, command: Command) =>
      (await import("../operations/backup.ts")).backup(new Context(command), file),
    );

  subcommand(
    program,
    "restore",
    "Bring a backup into a running core, with each SQN moved past any that was used since",
    "restore core.backup",
  )
    .argument("<file>")
    .action(async (file: string, _, command: Command) =>
      (await import("../operations/backup.ts")).restore(new Context(command), file),
    );

  subcommand(
    program,
    "init",
    "Make the secrets and certificates of a core that Compose runs, once",
    "init /secrets --config core.yaml",
  )
    .argument("<folder>")
    .addOption(configOption())
    .action(async (folder: string, { config }: { config?: string }, command: Command) =>
      (await import("../operations/init.ts")).init(new Context(command), folder, config),
    );

  subcommand(
    program,
    "schema",
    "Print the JSON Schema of the config or of a load scenario, for editors",
    "schema > wlancore.schema.json",
  )
    .option("--scenario", "that of a load scenario")
    .action(async ({ scenario }: { scenario?: boolean }, command: Command) => {
      const { jsonSchemaOf } = await import("../operations/schema.ts");
      const schema = scenario
        ? (await import("@wlancore/load")).scenarioSchema
        : (await import("../config.ts")).configSchema;
      new Context(command).answer(jsonSchemaOf(schema), (value) => JSON.stringify(value, null, 2));
    });
}
