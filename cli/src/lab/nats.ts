import type { ProcessPlan } from "./child.ts";
import type { State } from "./state.ts";

export function planNats(state: State, binary: string, port: number, token: string): ProcessPlan {
  // In a file, since anyone can read a command line.
  const file = state.writeJson("run/nats.json", {
    listen: `127.0.0.1:${port}`,
    authorization: { token },
    // By default the limit follows the free disk, and a stream that exceeds it is not loaded.
    jetstream: { store_dir: state.path("nats"), max_file_store: 2 ** 32, max_memory_store: 2 ** 24 },
  });
  return {
    name: "nats",
    tier: "storage",
    command: binary,
    args: ["-c", file],
    ready: /Server is ready/,
    about: { port },
  };
}
