// Prints the packet path's rows alone: `node test/bench/packets/run.js [WORDS]`, as root, after `npm run setup`.
import { readFile } from "node:fs/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

const outfile = fileURLToPath(new URL("../../../.cache/bench/packets.mjs", import.meta.url));

/** The sources find files relative to themselves, and not to the bundle. */
const keepPlaces = {
  name: "keep-places",
  setup: ({ onLoad }) =>
    onLoad({ filter: /(\.ts|native\/build\.js)$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replace(
        /, import\.meta\.url\)/g,
        `, "${pathToFileURL(path)}")`,
      ),
      loader: "ts",
    })),
};

await build({
  entryPoints: [fileURLToPath(new URL("../packets.ts", import.meta.url))],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  plugins: [keepPlaces],
});
const rows = await (await import(pathToFileURL(outfile))).packetRows(new RegExp(process.argv[2] ?? ""));

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const list = (values) => values.map((value) => Number(value.toPrecision(3))).join(" ");
for (const { work, unit, ours, peer, target, lowerIsBetter } of rows) {
  const ratio = (median(ours) / median(peer)).toFixed(2);
  console.log(`${work}, ${unit}\n  ours ${list(ours)}, peer ${list(peer)}`);
  console.log(
    `  ${ratio} times the peer's; the target is ${lowerIsBetter ? "at most" : "at least"} ${target}`,
  );
}
