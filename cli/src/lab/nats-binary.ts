import { execFile } from "node:child_process";
import { accessSync, constants, existsSync } from "node:fs";
import { chmod, copyFile, mkdir, mkdtemp, readdir, rename, rm } from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Failure } from "../failure.ts";

const NAME = "nats-server";
const ADVICE = "install nats-server 2.9 or later on the PATH, or set nats.binary or nats.url in the config";

function permits(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

export function findProgram(name: string, more: readonly string[] = []): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/sbin", ...more];
  const candidates = name.includes("/")
    ? [name]
    : folders.filter(Boolean).map((folder) => join(folder, name));
  return candidates.find((path) => permits(path, constants.X_OK));
}

/** Beside the package if that can be written to, and else the user's own. */
function caches(): [string, string] {
  const root = fileURLToPath(new URL("..", import.meta.url));
  const both = [
    join(root, ".cache"),
    join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "wlancore"),
  ] as const;
  return permits(root, constants.W_OK) ? [both[0], both[1]] : [both[1], both[0]];
}

export function installedNats(configured: string | undefined): string | undefined {
  return findProgram(configured ?? NAME, caches());
}

/** No npm package that can be trusted holds the binary, so one that is not installed comes from Debian's package. */
export async function natsBinary(
  configured: string | undefined,
  tell: (text: string) => void,
): Promise<string> {
  const found = installedNats(configured);
  if (found) return found;
  if (configured)
    throw new Failure(`nats.binary: there is no program ${configured}; correct the path.`, 2, "bad-config");
  if (!findProgram("apt-get")) throw new Failure(`There is no ${NAME}; ${ADVICE}.`);
  const target = join(caches()[0], NAME);
  tell(`Unpacking the system's package of ${NAME} into ${dirname(target)}…`);
  await unpack(target).catch((error: unknown) => {
    const reason = (error as Error).message.trim().split("\n").at(-1) ?? "";
    throw new Failure(`apt could not fetch ${NAME} (${reason}); ${ADVICE}.`);
  });
  return target;
}

/** With package lists of its own, so it needs no root and changes nothing on the system. */
async function unpack(target: string): Promise<void> {
  const scratch = await mkdtemp(join(tmpdir(), "wlancore-apt-"));
  const run = (command: string, ...args: string[]): Promise<unknown> =>
    promisify(execFile)(command, args, { cwd: scratch, timeout: 300_000 });
  try {
    await chmod(scratch, 0o755);
    await Promise.all(
      ["lists/partial", "cache"].map((folder) => mkdir(join(scratch, folder), { recursive: true })),
    );
    const own = ["-o", `Dir::State::Lists=${scratch}/lists`, "-o", `Dir::Cache=${scratch}/cache`];
    // One source that is away must not stop the others.
    await run("apt-get", ...own, "update").catch(() => undefined);
    await run("apt-get", ...own, "download", NAME);
    const archive = (await readdir(scratch)).find((name) => name.endsWith(".deb")) ?? "";
    await run("dpkg", "-x", archive, "root");
    const binary = ["sbin", "bin"].map((folder) => join(scratch, "root/usr", folder, NAME)).find(existsSync);
    await mkdir(dirname(target), { recursive: true });
    await copyFile(binary ?? NAME, `${target}.${process.pid}`);
    await rename(`${target}.${process.pid}`, target);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
