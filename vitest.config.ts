import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";

const alias = { "#test": fileURLToPath(new URL("test/support", import.meta.url)) };
// Each file of these starts labs of its own, which two cores run best one at a time.
const labs = { testTimeout: 120_000, hookTimeout: 120_000, fileParallelism: false };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          alias,
          include: ["{cli,libs,services,test/compat,test/fuzz,test/soak}/**/*.test.ts"],
          exclude: [...defaultExclude, "**/*.lab.test.ts"],
          testTimeout: 30_000,
        },
      },
      {
        test: {
          name: "system",
          alias,
          include: ["test/system/**/*.test.ts", "test/compat/*.lab.test.ts"],
          ...labs,
        },
      },
      { test: { name: "interop", alias, include: ["test/interop/**/*.test.ts"], ...labs } },
    ],
  },
});
