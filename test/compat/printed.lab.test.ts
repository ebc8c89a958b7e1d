// The interfaces that only a running lab shows, against what was released.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "#test/lab.ts";
import { useLab } from "#test/local-lab.ts";
import { createProgram } from "../../cli/src/program.ts";
import { holdAgainstBaseline } from "./baseline.ts";
import { describeJson, describeOpenApi } from "./describe.ts";
import { note, type Surface } from "./surface.ts";

const IMSI = "001010000000001";
const KEYS = `--k ${"1".repeat(32)} --opc ${"2".repeat(32)}`;
const RANGE = "001010000200000-001010000299999";
/** Their keys are data. */
const OPAQUE = /\.(attributes|payload|event)$|^schema$/;
/** `up` prints the document of `status`, `run` prints none, and the system tests rotate the key. */
const NOT_RUN = ["up", "run", "rotate-master-key"];

const lab = useLab();

test("the routes of the admin API", async () =>
  holdAgainstBaseline("openapi", describeOpenApi(await lab.api("GET", "/openapi.json"))));

test("the JSON fields of every command", { timeout: 240_000 }, async () => {
  const surface: Surface = {};
  /** The first words that are no argument name the place. */
  const print = async (
    line: string,
    status = 0,
    place = /^[a-z-]+( [a-z][a-z-]*(?= |$))?/.exec(line)![0],
  ) => {
    const args = line.split(" ").map((word) => (word.startsWith("examples/") ? join(ROOT, word) : word));
    const { code, stdout, stderr } = await lab.cli(...args, "--json");
    expect(code, `${line}: ${stderr}`).toBe(status);
    describeJson(surface, status === 0 ? place : `${place} (status ${status})`, JSON.parse(stdout), OPAQUE);
  };
  const each = async (...lines: string[]) => {
    for (const line of lines) await print(line);
  };

  await each(
    `subscribers add ${IMSI} ${KEYS} --apn internet:2 --name Ada --msisdn 15550100`,
    `subscribers update ${IMSI} --name Eve`,
    `watch add ${IMSI}`,
    "andsf apply examples/andsf.yaml",
    `attach ${IMSI} --ping`,
    `attach ${IMSI} --wifi --hold 0`,
    "select examples/world.yaml --attach",
  );
  await print(`attach ${IMSI} --k ${"f".repeat(32)}`, 1);
  await print("subscribers show 001019999999990", 1);
  await print("attach --no-such-flag", 2);

  const held = lab.spawn("attach", IMSI, "--hold", "600");
  onTestFinished(async () => void (await held.stop()));
  await held.waitForLog(/attached/);
  await Promise.all([
    each(
      "status --wait 60",
      "sessions list",
      "filters list",
      "accounting list",
      "events --limit 1000",
      "audit-log",
    ),
    each(
      `trace ${IMSI}`,
      "watch list",
      "andsf list",
      `andsf explain ${IMSI}`,
      "andsf devices",
      "audit",
      "schema",
    ),
    each("subscribers list --secrets", `subscribers show ${IMSI} --secrets`, "subscribers export --secrets"),
  ]);
  await print("filters check 203.0.113.2 192.0.2.1 esp", 1);
  await each(`sessions abort ${IMSI}`);

  lab.write("cards.csv", `imsi,k,opc\n001010000000002,${"3".repeat(32)},${"4".repeat(32)}\n`);
  await Promise.all([
    each(`slf set ${RANGE} main`, "slf list", `slf locate ${IMSI}`, `slf remove ${RANGE}`),
    each(
      "identity-keys rotate",
      "identity-keys list",
      `andsf account ${IMSI}`,
      `watch remove ${IMSI}`,
      "reload",
    ),
    each("subscribers import cards.csv", "subscribers generate 2", "doctor", "init secrets.d"),
  ]);
  await each("backup core.backup", "restore core.backup", `subscribers delete ${IMSI}`);
  await each(
    "load --ues 2 --child-sas 5 --ike-sas 2 --output 1.json",
    "load compare 1.json 1.json",
    "load merge 1.json",
  );

  const commands = createProgram().commands.flatMap((command) =>
    command.commands.length > 0
      ? command.commands.map((sub) => `${command.name()} ${sub.name()}`)
      : command.name(),
  );
  const run = Object.keys(surface).map((place) => place.replace(/ \(.*/, ""));
  expect(commands.filter((name) => !run.includes(name))).toEqual(NOT_RUN);
  await holdAgainstBaseline("json", surface);
});

test("the metrics", async () => {
  const surface: Surface = {};
  for (const { name } of lab.status.processes.filter((each: { metrics?: string }) => each.metrics))
    for (const [, metric, type] of (await lab.metrics(name)).matchAll(/^# TYPE (wlancore_\w+) (\w+)/gm))
      note(surface, `${name} ${metric}`, `is ${type}`);
  await holdAgainstBaseline("metrics", surface);
});
