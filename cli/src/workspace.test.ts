// What holds the workspace together.
import { readdirSync, readFileSync } from "node:fs";
import { CAUSE_GROUPS, CAUSES } from "@wlancore/causes";
import type { Command } from "commander";
import { ESLint } from "eslint";
import { format } from "prettier";
import { expect, test } from "vitest";
import { createProgram } from "./program.ts";

const manifest = (folder: string) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));

test("the root lists exactly the packages that the workspace needs at run time", () => {
  const folders = [
    "cli",
    "protos",
    ...["libs", "services"].flatMap((parent) => readdirSync(parent).map((name) => `${parent}/${name}`)),
  ];
  const needed = folders
    .flatMap((folder) => Object.entries(manifest(folder).dependencies ?? {}))
    .filter(([name]) => !name.startsWith("@wlancore/"));
  expect(manifest(".").dependencies).toEqual(Object.fromEntries(needed));
});

test.each([
  ["libs/eap/src/a.test.ts", "@wlancore/aaa", 1],
  ["services/epdg/src/a.test.ts", "@wlancore/aaa", 1],
  ["services/epdg/src/a.test.ts", "../../aaa/src/main.ts", 1],
  ["services/epdg/src/a.test.ts", "@wlancore/ike", 0],
  ["cli/src/a.test.ts", "@wlancore/aaa", 0],
])("in %s an import of %s breaks the lint rule %d times", async (filePath, name, count) => {
  const [{ messages }] = await new ESLint().lintText(`import "${name}";`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(count).fill("no-restricted-imports"));
});

test("each flag that a remedy names exists", () => {
  const flagsOf = (command: Command): unknown[] => [
    ...command.options.map(({ long }) => long),
    ...command.commands.flatMap(flagsOf),
  ];
  const named = Object.values(CAUSES).flatMap(({ remedy }) => remedy.match(/--[a-z-]+/g) ?? []);
  expect(flagsOf(createProgram())).toEqual(expect.arrayContaining([...new Set(named)]));
});

// `npx vitest run -u cli/src/workspace` writes it anew.
test("docs/troubleshooting.md is the catalogue of causes", async () => {
  const sections = Object.entries(CAUSE_GROUPS).map(([heading, causes]) => {
    const items = Object.entries(causes).map(
      ([name, { summary, remedy }]) =>
        `- **\`${name}\`**: ${summary}${remedy === "Nothing." ? "" : ` ${remedy}`}`,
    );
    return `## ${heading}\n\n${items.join("\n")}`;
  });
  const introduction = `# Troubleshooting

Start with \`wlancore trace IMSI --failed\`, or \`wlancore trace --address ADDRESS\` if the device never gave its identity.
The trace ends with one of these causes, which is the same in the log and in the metrics. This page is made from libs/causes.`;
  await expect(
    await format([introduction, ...sections].join("\n\n"), { parser: "markdown" }),
  ).toMatchFileSnapshot("../../docs/troubleshooting.md");
});
