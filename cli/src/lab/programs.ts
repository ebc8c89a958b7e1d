import { accessSync, constants } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

function permits(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/** @param more folders to look in after the PATH */
export function findPrograms(name: string, more: readonly string[] = []): string[] {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/sbin", ...more];
  const candidates = name.includes("/")
    ? [name]
    : folders.filter(Boolean).map((folder) => join(folder, name));
  return candidates.filter((path) => permits(path, constants.X_OK));
}

export function findProgram(name: string, more: readonly string[] = []): string | undefined {
  return findPrograms(name, more)[0];
}

/** Where fetched programs are kept. New ones go into the first: beside the package if that can be written to. */
export function caches(): [string, string] {
  // The build has this file in dist/, and tests run it where it is.
  const root = fileURLToPath(new URL(import.meta.url.endsWith(".ts") ? "../../.." : "..", import.meta.url));
  const both = [
    join(root, ".cache"),
    join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "wlancore"),
  ] as const;
  return permits(root, constants.W_OK) ? [both[0], both[1]] : [both[1], both[0]];
}

/** Of a program that failed. */
export function lastWords(error: unknown): string {
  return (error as Error).message.trim().split("\n").at(-1) ?? "";
}
