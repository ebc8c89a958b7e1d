// Preloaded into a lab's processes. SIGUSR2 collects the garbage, and writes down how many bytes are left.
/* eslint-disable @typescript-eslint/no-require-imports -- it is loaded with --require */
/* global process, require, gc */
const { renameSync, writeFileSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

const file = `${process.env.WLANCORE_SOAK_PROBES}/${process.pid}`;

if (isMainThread) {
  process.on("SIGUSR2", () => {
    // Buffers are counted off only by the next collection.
    gc();
    gc();
    const { heapUsed, external } = process.memoryUsage();
    writeFileSync(`${file}.part`, String(heapUsed + external));
    renameSync(`${file}.part`, file);
  });
}
