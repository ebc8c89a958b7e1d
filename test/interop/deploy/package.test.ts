// The package, installed as a user installs it, and run outside the checkout.
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { findProgram } from "../../../cli/src/lab/programs.ts";
import { ROOT, scratch } from "../../support/lab.ts";
import { Background } from "../../support/process.ts";
import { fromCondaForge } from "../peers/conda-forge.ts";
import { must } from "../peers/namespace.ts";

const folder = scratch();
afterAll(() => rmSync(folder, { recursive: true }));
const own = Object.entries(process.env).filter(
  ([name]) => !/^npm_(?!config_(registry|cache|.*proxy|cafile))/i.test(name),
);
const sh = (script: string, cwd: string, PATH = process.env.PATH) =>
  must("sh", ["-ec", script], { cwd, timeout: 400_000, env: { ...Object.fromEntries(own), PATH } });

function emptyFolder(name: string): string {
  mkdirSync(join(folder, name));
  writeFileSync(join(folder, name, "package.json"), "{}");
  return join(folder, name);
}

const nodes = async () => [process.execPath, await fromCondaForge("nodejs=24", "node")];

/** Gives the path that packets took. */
async function attachIn(cwd: string, node: string): Promise<string> {
  const PATH = [dirname(node), join(ROOT, ".cache"), process.env.PATH].join(":");
  const lab = new Background("node_modules/.bin/wlancore", ["up", "--demo"], { cwd, env: { PATH } });
  onTestFinished(async () => void (await lab.stop()));
  await lab.waitForLog(/3 of 3 replies/, { timeoutMs: 60_000 });
  const { packetPath } = JSON.parse(await sh("node_modules/.bin/wlancore status --json", cwd, PATH));
  await sh("node_modules/.bin/wlancore load --ues 1 --report report.html", cwd, PATH);
  await lab.stop();
  return packetPath;
}

test("the tarball installs without a C compiler, and attaches a device on Node 20 and 24", async () => {
  const [cwd, broken] = [emptyFolder("tarball"), emptyFolder("bin")];
  symlinkSync(findProgram("false")!, join(broken, "cc"));
  await sh(`npm pack --silent --pack-destination ${cwd}`, ROOT);
  await sh("npm install --silent --prefer-offline ./*.tgz", cwd, `${broken}:${process.env.PATH}`);
  for (const node of await nodes()) expect(await attachIn(cwd, node)).toBe("portable");
}, 600_000);

test("the git URL installs with the addon, and attaches a device on Node 20 and 24", async () => {
  const cwd = emptyFolder("git");
  await sh(`npm install --silent --prefer-offline git+file://${ROOT}`, cwd);
  for (const node of await nodes()) expect(await attachIn(cwd, node)).toBe("native");
}, 600_000);
