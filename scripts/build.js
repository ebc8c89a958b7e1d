import { rmSync } from "node:fs";
import * as esbuild from "esbuild";
import { buildAddon } from "../libs/datapath/native/build.js";
import { buildWeb } from "../libs/web/build.js";
import { generateTypes } from "./generate-types.js";

/** These read files of their own, or are loaded only on demand. */
const EXTERNAL = [
  "grpc-health-check",
  "echarts",
  "cli-progress",
  "pg-native",
  "read-excel-file",
  "@opentelemetry/exporter-*",
];

/** Bundles the workspace into dist/, with most packages: file by file, they take a service a second to load. */
export async function build() {
  generateTypes();
  rmSync("dist", { recursive: true, force: true });

  const [withoutAddon] = await Promise.all([
    buildAddon("dist/datapath.node"),
    buildWeb("dist/web"),
    bundle(),
  ]);
  if (withoutAddon) console.error(`Without the native addon there are no TUN devices: ${withoutAddon}.`);
}

export function bundle() {
  // Every chunk lands in dist/ itself, so that paths relative to `import.meta.url` hold in all of them.
  return esbuild.build({
    entryPoints: {
      main: "cli/src/main.ts",
      "load-worker": "libs/load/src/worker.ts",
      "packet-worker": "libs/datapath/src/threads/worker.ts",
      "nats-binary": "cli/src/lab/nats-binary.ts",
      "postgres-binary": "cli/src/lab/postgres-binary.ts",
    },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    external: EXTERNAL,
    // For the CommonJS packages.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    logLevel: "warning",
  });
}
