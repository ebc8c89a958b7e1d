// Installs and builds whatever is out of date. It needs only Node, so it imports no package before the install.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const PNPM = "pnpm@10.34.9";
/** For a package or an image, which need no Postgres and no nats-server. */
const preparing = process.argv.includes("--prepare");
const SOURCES = ["cli", "libs", "protos", "scripts", "services"];

function filesIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (["node_modules", "gen", "testing"].includes(entry.name) || entry.name.endsWith(".test.ts")) return [];
    return entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)];
  });
}

/** Runs `work` unless the stamp says that it has run on these very files. */
async function step(name, stamp, files, work) {
  const hash = createHash("sha256").update(process.version);
  for (const file of files.sort()) hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error(name);
  await work();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}

function install() {
  // Under `npm install`, npm's own settings would reach pnpm.
  const inherited =
    /^npm_config_(global|prefix|omit|production|location|dry_run|install_links|user_agent|json)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  const flags = [
    "--frozen-lockfile",
    "--prod=false",
    "--config.confirmModulesPurge=false",
    "--loglevel=error",
  ];
  execFileSync("npx", ["--yes", PNPM, "install", ...flags], {
    stdio: ["ignore", 2, 2],
    env,
  });
}

async function setUp() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major * 100 + minor < 2019)
    throw new Error(`wlancore needs Node 20.19 or later, not ${process.version}`);
  process.chdir(fileURLToPath(new URL("..", import.meta.url)));
  const sources = [...SOURCES.flatMap(filesIn), "package.json", "pnpm-lock.yaml", "pnpm-workspace.yaml"];
  const manifests = sources.filter((file) => /(package\.json|\.yaml)$/.test(file));
  await step("Installing…", "node_modules/.stamp", manifests, install);
  await step("Building…", "dist/.stamp", sources, async () => (await import("./build.js")).build());
  if (preparing) return;
  await (await import("../dist/nats-binary.js")).natsBinary(undefined, console.error);
  await (await import("../dist/postgres-binary.js")).postgresBuild(undefined, console.error);
}

// pnpm runs `prepare` after each install, the one above included.
if (!(preparing && process.env.npm_config_user_agent?.startsWith("pnpm/"))) {
  await setUp().catch((error) => {
    console.error(`The setup failed: ${error.message}`);
    process.exitCode = 1;
  });
}
