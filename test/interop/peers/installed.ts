import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const HOME = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "wlancore", "peers");

/** The path of something that install.sh builds. */
export function built(path: string): string {
  const full = join(HOME, path);
  if (!existsSync(full)) throw new Error(`${full} is missing: run test/interop/peers/install.sh as root`);
  return full;
}
