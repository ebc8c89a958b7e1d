/** The entry point of a worker thread: one fleet, which does as the run's thread says. */
import { parentPort, workerData } from "node:worker_threads";
import { Fleet, type FleetSetup } from "./fleet/fleet.ts";
import { invoke, type Answer, type Call } from "./run/calls.ts";

// A device keeps a few small buffers for hours, and each would keep alive a whole slab of the pool.
Buffer.poolSize = 0;

const fleet = new Fleet(workerData as FleetSetup);

// A call that throws ends the thread, and so fails the run.
parentPort?.on("message", (call: Call) => {
  void invoke(fleet, call).then((value) => parentPort?.postMessage({ id: call.id, value } satisfies Answer));
});
