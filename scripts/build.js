import { readFileSync, rmSync } from "node:fs";
import * as esbuild from "esbuild";
import { buildAddon } from "../libs/datapath/native/build.js";
import { buildWeb } from "../libs/web/build.js";
import { generateTypes } from "./generate-types.js";

/** Bundles the workspace into dist/. What the root package depends on stays outside the bundle. */
export async function build() {
  generateTypes();
  rmSync("dist", { recursive: true, force: true });
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const [withoutAddon] = await Promise.all([
    buildAddon("dist/datapath.node"),
    buildWeb("dist/web"),
    // Every chunk lands in dist/ itself, so that paths relative to `import.meta.url` hold in all of them.
    esbuild.build({
      entryPoints: {
        main: "cli/src/main.ts",
        "load-worker": "libs/load/src/worker.ts",
        "nats-binary": "cli/src/lab/nats-binary.ts",
      },
      outdir: "dist",
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      target: "node20.19",
      external: Object.keys(dependencies),
      logLevel: "warning",
    }),
  ]);
  if (withoutAddon) console.error(`Without the native addon there are no TUN devices: ${withoutAddon}.`);
}
