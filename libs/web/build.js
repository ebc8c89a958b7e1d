import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Writes index.html and all that it loads into `outDir`. */
export async function buildWeb(outDir) {
  await build({
    absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
    entryPoints: ["src/index.html", "src/icon.svg", "src/main.tsx", "src/style.css"],
    loader: { ".html": "copy", ".svg": "copy" },
    outdir: resolve(outDir),
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    logLevel: "warning",
  });
}
