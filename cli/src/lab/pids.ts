import { readFileSync } from "node:fs";

/** A pid alone may have passed to another process, so it comes with the process's start time. */
export interface Pid {
  pid: number;
  started: string;
}

/** Undefined if there is no such process, and empty where there is no /proc to ask. */
function startTime(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
    if (process.platform !== "linux") return "";
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "").split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

export function pidOf(pid: number): Pid {
  return { pid, started: startTime(pid) ?? "gone" };
}

export function isAlive({ pid, started }: Pid): boolean {
  return pid > 0 && startTime(pid) === started;
}
