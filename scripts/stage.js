// stage.js FOLDER: puts there what the image needs of a built checkout, and nothing else.
import { execFileSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";

const [folder] = process.argv.slice(2);
for (const path of ["package.json", "pnpm-lock.yaml", "bin", "dist", "protos/wlancore", "scenarios"]) {
  cpSync(path, join(folder, path), { recursive: true });
}
symlinkSync("wlancore.js", join(folder, "bin/wlancore"));
const flags = [
  "--prod",
  "--no-optional",
  "--frozen-lockfile",
  "--ignore-scripts",
  "--ignore-workspace",
  "--prefer-offline",
];
execFileSync("npx", ["--yes", "pnpm@10.34.9", "install", ...flags, "--loglevel=error"], {
  cwd: folder,
  stdio: "inherit",
});
