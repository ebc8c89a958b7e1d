// The run drops packets with nftables, so it first moves into a network namespace of its own.
import { spawn } from "node:child_process";
import { readlinkSync } from "node:fs";
import { launch } from "../bench/launch.js";

const network = readlinkSync("/proc/self/ns/net");
const left = process.env.WLANCORE_CHAOS_LEFT;

if (left && left !== network) {
  await launch("chaos");
} else if (process.getuid() !== 0) {
  console.error("The chaos run needs root, to make a network namespace.");
  process.exit(2);
} else {
  const inside = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh", ...process.argv];
  const run = spawn("unshare", ["--net", ...inside], {
    stdio: "inherit",
    env: { ...process.env, WLANCORE_CHAOS_LEFT: network },
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => run.kill(signal));
  run.on("exit", (code) => process.exit(code ?? 1));
}
