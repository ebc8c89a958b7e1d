import { readFileSync } from "node:fs";
import { parseConfig } from "@wlancore/platform/config";
import { expect, test } from "vitest";
import { configSchema } from "./config.ts";

const read = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

test.each(["config", "phone", "subscribers"])("the configs in docs/%s.md are valid", (page) => {
  const blocks = [...read(`docs/${page}.md`).matchAll(/```yaml\n(.*?)```/gs)];
  expect(blocks.map(([, yaml]) => parseConfig(yaml, page, configSchema))).not.toEqual([]);
});
