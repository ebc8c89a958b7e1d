import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, readdir, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const here = fileURLToPath(new URL(".", import.meta.url));

// nodelete: a worker's handles are closed after Node would have unloaded the addon.
const FLAGS = "-std=gnu11 -O3 -Wall -Wextra -shared -fPIC -fvisibility=hidden -Wl,-z,nodelete".split(" ");

/**
 * Compiles the addon against the headers beside the running Node.
 * @param {string} outFile
 * @param {string[]} [moreFlags]
 * @returns {Promise<string | undefined>} why it was not built, or nothing if it was
 */
export async function buildAddon(outFile, moreFlags = []) {
  if (process.platform !== "linux") return `the addon needs Linux, and this is ${process.platform}`;
  const headers = join(dirname(process.execPath), "../include/node");
  if (!existsSync(join(headers, "node_api.h"))) return `Node's headers are not in ${headers}`;
  const sources = (await readdir(here)).filter((name) => name.endsWith(".c")).map((name) => join(here, name));
  // A running process may have the old file mapped, so it is replaced and not overwritten.
  const draft = `${outFile}.${process.pid}`;
  await mkdir(dirname(outFile), { recursive: true });
  try {
    await promisify(execFile)("cc", [...FLAGS, ...moreFlags, "-isystem", headers, "-o", draft, ...sources]);
  } catch (error) {
    if (error.code === "ENOENT") return "there is no C compiler (cc) on the PATH";
    return `cc failed: ${error.stderr || error.message}`.trim();
  }
  await rename(draft, outFile);
  return undefined;
}
