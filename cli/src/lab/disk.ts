import { statfs } from "node:fs/promises";

const LOOK_MS = 250;
const FULL_BYTES = 1 << 20;
/** More than that, so that a disk on the brink does not count as mended again and again. */
const ROOM_BYTES = 16 << 20;

/** Tells when the folder's disk has filled up, and when it has room again. Gives what ends that. */
export function watchDisk(folder: string, changed: (full: boolean) => void): () => void {
  let full = false;
  const look = async (): Promise<void> => {
    const { bavail, bsize } = await statfs(folder);
    const isFull = bavail * bsize < (full ? ROOM_BYTES : FULL_BYTES);
    if (isFull !== full) changed((full = isFull));
  };
  const timer = setInterval(() => void look().catch(() => undefined), LOOK_MS).unref();
  return () => clearInterval(timer);
}
