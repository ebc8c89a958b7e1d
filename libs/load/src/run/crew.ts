import { Worker } from "node:worker_threads";
import { Fleet, type Cards, type FleetSetup } from "../fleet/fleet.ts";
import { invoke, type Answer, type Call } from "./calls.ts";

interface Member {
  call(call: Call): Promise<unknown>;
  end(): Promise<unknown>;
}

/** All the fleets of a run, each on its own thread. */
export class Crew {
  private readonly members: Member[];
  private nextId = 0;

  /** Without `workerUrl` there is one fleet, on this thread. */
  constructor(setup: FleetSetup, workers: number, workerUrl: URL | undefined) {
    const hands = Array.from(
      { length: workerUrl ? Math.min(workers, setup.cards.size) : 1 },
      (): Cards => new Map(),
    );
    [...setup.cards].forEach(([number, card], index) => hands[index % hands.length]?.set(number, card));
    this.members = hands.map((cards) =>
      workerUrl ? onThread({ ...setup, cards }, workerUrl) : here({ ...setup, cards }),
    );
  }

  get size(): number {
    return this.members.length;
  }

  /** Calls every fleet. */
  all<Method extends keyof Fleet>(
    method: Method,
    ...args: Parameters<Fleet[Method]>
  ): Promise<Awaited<ReturnType<Fleet[Method]>>[]> {
    const call = { id: this.nextId++, method, args };
    return Promise.all(this.members.map((member) => member.call(call))) as Promise<
      Awaited<ReturnType<Fleet[Method]>>[]
    >;
  }

  /** Calls every fleet that is still alive, and waits for each. */
  async salvage<Method extends keyof Fleet>(
    method: Method,
    ...args: Parameters<Fleet[Method]>
  ): Promise<void> {
    const call = { id: this.nextId++, method, args };
    await Promise.allSettled(this.members.map((member) => member.call(call)));
  }

  async end(): Promise<void> {
    await Promise.all(this.members.map((member) => member.end()));
  }
}

function here(setup: FleetSetup): Member {
  const fleet = new Fleet(setup);
  return { call: (call) => invoke(fleet, call), end: () => fleet.close() };
}

function onThread(setup: FleetSetup, url: URL): Member {
  const worker = new Worker(url, { workerData: setup });
  const pending = new Map<number, { resolve: (value: unknown) => void; reject: (error: Error) => void }>();
  let death: Error | undefined;
  const die = (cause: Error): void => {
    death ??= new Error(`a worker of the load tester ended: ${cause.message}`, { cause });
    for (const { reject } of pending.values()) reject(death);
    pending.clear();
  };
  worker.on("error", die).on("exit", (code) => die(new Error(`its exit code is ${code}`)));
  worker.on("message", ({ id, value }: Answer) => {
    pending.get(id)?.resolve(value);
    pending.delete(id);
  });
  return {
    call: (call) =>
      new Promise((resolve, reject) => {
        if (death) return reject(death);
        pending.set(call.id, { resolve, reject });
        worker.postMessage(call);
      }),
    end: () => worker.terminate(),
  };
}
