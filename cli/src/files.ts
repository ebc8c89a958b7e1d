import { renameSync, rmSync, writeFileSync } from "node:fs";

/** Whole or not at all, and by default for the owner alone. */
export function writeWhole(file: string, content: string | Uint8Array, mode = 0o600): void {
  const draft = `${file}.new`;
  // One that was left behind would keep its mode.
  rmSync(draft, { force: true });
  try {
    writeFileSync(draft, content, { mode, flush: true, flag: "wx" });
    renameSync(draft, file);
  } catch (error) {
    // Node names the file only if it could not be opened.
    throw Object.assign(error as Error, { path: file });
  } finally {
    rmSync(draft, { force: true });
  }
}
