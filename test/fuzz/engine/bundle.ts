// Bundles a family of targets, since Node 20 runs no TypeScript, with counters in the code under test.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import { ROOT } from "../../support/lab.ts";

const TARGETS = fileURLToPath(new URL("../targets/", import.meta.url));
export const CACHE = join(ROOT, ".cache", "fuzz");
export const FAMILIES = readdirSync(TARGETS).map((file) => file.replace(/\.ts$/, ""));

async function withCounters(path: string, source: string): Promise<string> {
  const cached = join(CACHE, "counted", createHash("sha256").update(path).update(source).digest("hex"));
  if (!existsSync(cached)) {
    const { createInstrumenter } = await import("istanbul-lib-instrument");
    const options = { esModules: true, parserPlugins: ["typescript"], generatorOpts: { retainLines: true } };
    mkdirSync(join(CACHE, "counted"), { recursive: true });
    writeFileSync(cached, createInstrumenter({ ...options, compact: false }).instrumentSync(source, path));
  }
  return readFileSync(cached, "utf8");
}

/**
 * A family's file names the packages that it tests in its first line: `// Covers: ike, transforms`. Without that
 * line it tests itself.
 */
function loader(entry: string, counted: boolean): Plugin {
  const libraries = /^\/\/ Covers: (.*)/.exec(readFileSync(entry, "utf8"))?.[1].replaceAll(", ", "|");
  const covers = (path: string) =>
    libraries
      ? new RegExp(`/(libs|services)/(${libraries})/src/(?!(.*/)?testing/)`).test(path)
      : path === entry;
  return {
    name: "counters",
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        const source = readFileSync(path, "utf8").replaceAll("import.meta.url", `"${pathToFileURL(path)}"`);
        return {
          contents: counted && covers(path) ? await withCounters(path, source) : source,
          loader: "ts",
        };
      }),
  };
}

/** Gives the file of a worker that serves `family`. */
export async function bundle(family: string, counted: boolean, folder = TARGETS): Promise<string> {
  const entry = join(folder, `${family}.ts`);
  const outfile = join(CACHE, `${family}${counted ? "-counted" : ""}.mjs`);
  await build({
    stdin: {
      contents: `import * as family from ${JSON.stringify(entry)}; import { serve } from "../engine/worker.ts"; await serve(family);`,
      resolveDir: TARGETS,
    },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    sourcemap: counted,
    sourcesContent: false,
    alias: { "#test": join(ROOT, "test", "support") },
    external: ["read-excel-file"],
    // For the CommonJS packages in the bundle.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    plugins: [loader(entry, counted)],
  });
  return outfile;
}
