// The interfaces that can be read without a lab, against what was released.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CAUSES } from "@wlancore/causes";
import { scenarioSchema } from "@wlancore/load";
import { events } from "@wlancore/platform";
import { format } from "prettier";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ROOT } from "#test/lab.ts";
import { run } from "#test/process.ts";
import { configSchema } from "../../cli/src/config.ts";
import { jsonSchemaOf } from "../../cli/src/operations/schema.ts";
import { createProgram } from "../../cli/src/program.ts";
import { BASELINE, holdAgainstBaseline } from "./baseline.ts";
import { describeCommand, describeSchema, type Schema } from "./describe.ts";
import { note } from "./surface.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

test("the commands and their flags", () => holdAgainstBaseline("flags", describeCommand(createProgram())));

test("the config's and a scenario's keys", () => {
  const surface = describeSchema({}, "config", jsonSchemaOf(configSchema) as Schema, "given");
  return holdAgainstBaseline(
    "config",
    describeSchema(surface, "scenario", jsonSchemaOf(scenarioSchema) as Schema, "given"),
  );
});

test("the chart's values", () => {
  const schema = JSON.parse(read("charts/wlancore/values.schema.json"));
  // Its keys are the config's.
  schema.properties.config = { type: "object" };
  const surface = describeSchema({}, "values", schema, "given");
  const noteDefaults = (place: string, value: unknown): void => {
    if (value === null || typeof value !== "object") note(surface, place, `default ${JSON.stringify(value)}`);
    else for (const [key, each] of Object.entries(value)) noteDefaults(`${place}.${key}`, each);
  };
  // A release may move to newer images.
  noteDefaults(
    "values",
    parse(read("charts/wlancore/values.yaml"), (key, value) => (key === "image" ? undefined : value)),
  );
  return holdAgainstBaseline("chart", surface);
});

test("the event subjects and the causes", () => {
  const names = [
    ...Object.values(events).map(({ subject }) => `subject ${subject}`),
    ...Object.keys(CAUSES).map((cause) => `cause ${cause}`),
  ];
  return holdAgainstBaseline("names", Object.fromEntries(names.map((name) => [name, []])));
});

test("the protos", async () => {
  const buf = (...args: string[]) => run(join(ROOT, "node_modules/.bin/buf"), args, { cwd: ROOT });
  const stored = join(BASELINE, "protos.json");
  expect(await buf("breaking", "protos", "--against", stored)).toMatchObject({ code: 0, stdout: "" });
  const { stdout } = await buf(
    "build",
    "protos",
    "--exclude-source-info",
    "--as-file-descriptor-set",
    "-o",
    "-#format=json",
  );
  await expect(await format(stdout, { parser: "json", printWidth: 200 })).toMatchFileSnapshot(stored);
});
