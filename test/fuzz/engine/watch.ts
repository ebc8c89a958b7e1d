// Runs a job in a worker with a small heap, and ends it if it hangs or runs away with memory.
import { Worker } from "node:worker_threads";
import type { Jobs } from "./worker.ts";

export interface Bounds {
  heapMib: number;
  /** For one input, in processor time, so that a busy machine is no hang. */
  hangSeconds: number;
}

export const BOUNDS: Bounds = { heapMib: 128, hangSeconds: 5 };
/** Buffers are outside the heap. */
const MAX_GROWTH_MIB = 1024;
const MAX_SHOWN = 1 << 20;

/** The job could not go on. `input` is the one that it had in hand. */
export class Stopped extends Error {
  constructor(
    why: string,
    readonly input: Buffer,
  ) {
    super(why);
  }
}

export async function watched<Job extends keyof Jobs>(
  file: string,
  job: Job,
  args: Parameters<Jobs[Job]>,
  { heapMib, hangSeconds } = BOUNDS,
): Promise<Awaited<ReturnType<Jobs[Job]>>> {
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const current = new Uint8Array(new SharedArrayBuffer(MAX_SHOWN));
  const resident = process.memoryUsage.rss();
  const worker = new Worker(file, {
    workerData: { job, args, progress, current },
    resourceLimits: { maxOldGenerationSizeMb: heapMib, stackSizeMb: 1 },
    execArgv: ["--enable-source-maps"],
  });
  let timer;
  try {
    return await new Promise<Awaited<ReturnType<Jobs[Job]>>>((resolve, reject) => {
      const stop = (why: string) => reject(new Stopped(why, Buffer.from(current.subarray(0, progress[1]))));
      let [begun, since] = [0, process.cpuUsage()];
      timer = setInterval(() => {
        if (begun !== Atomics.load(progress, 0)) [begun, since] = [progress[0], process.cpuUsage()];
        if (begun > 0 && process.cpuUsage(since).user > hangSeconds * 1e6)
          stop(`one input took over ${hangSeconds} s of processor time`);
        if (process.memoryUsage.rss() - resident > MAX_GROWTH_MIB * 2 ** 20)
          stop(`memory grew by over ${MAX_GROWTH_MIB} MiB`);
      }, 100);
      worker.on("message", resolve);
      worker.on("error", (error) => stop(error.stack ?? String(error)));
      worker.on("exit", () => stop("the code waited for something that could never come"));
    });
  } finally {
    clearInterval(timer);
    await worker.terminate();
  }
}
