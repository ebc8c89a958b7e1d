// Processor time, from /proc.
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import type { Lab } from "../support/lab.ts";
import { figure, median, sum } from "./report.ts";

/** Seconds, by the name of the process. */
export type Split = Record<string, number>;

export interface Cost<T> {
  value: T;
  cpuSeconds: number;
  split: Split;
  /** By the clock, of the work alone. */
  seconds: number;
  /** How long deferred work went on after it. */
  drainSeconds: number;
}

const TICKS_PER_SECOND = 100;
const QUIET_SECONDS = 3;
const MOST_DRAIN_SECONDS = 300;

/** A process may end at any moment. */
function orElse<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

const proc = (path: string) => orElse(() => readFileSync(`/proc/${path}`, "utf8"), "");

function processes() {
  return readdirSync("/proc").flatMap((name) => {
    const stat = /^\d+$/.test(name) && proc(`${name}/stat`);
    if (!stat) return [];
    // proc(5): ppid is field 4, and utime, stime, cutime and cstime are 14 to 17.
    const fields = stat.slice(stat.lastIndexOf(")")).split(" ").map(Number);
    const [own, reaped] = [12, 14].map((at) => (fields[at] + fields[at + 1]) / TICKS_PER_SECOND);
    return { pid: Number(name), parent: fields[2], own, reaped };
  });
}

/** To the nanosecond, but without threads that have ended. */
function liveThreadSeconds(pid: number): number {
  const tasks = orElse(() => readdirSync(`/proc/${pid}/task`), []);
  return sum(tasks.map((task) => parseInt(proc(`${pid}/task/${task}/schedstat`)) || 0)) / 1e9;
}

export function residentKib(pid: number): number {
  return Number(/^VmRSS:\s*(\d+)/m.exec(proc(`${pid}/status`))![1]);
}

/** Without shared memory and mapped files. */
export function privateKib(pid: number): number {
  return Number(/^RssAnon:\s*(\d+)/m.exec(proc(`${pid}/status`))?.[1] ?? 0);
}

/** A process and its children. Empty if it has ended. */
export function familyOf(pid: number): number[] {
  return processes().flatMap((each) => (each.pid === pid || each.parent === pid ? each.pid : []));
}

/** The names of a lab's processes, by pid. */
export function processesOf({ status, supervisor }: Lab): Map<number, string> {
  const { processes } = status as { processes: { pid: number; name: string }[] };
  return new Map(processes.map(({ pid, name }) => [pid, name])).set(supervisor.child.pid!, "supervisor");
}

const total = (split: Split) => sum(Object.values(split));

/** Counts the named processes with all their descendants, those that have exited too. */
export class Meter {
  /** CPU seconds in a second with nothing to do. */
  idle = 0;
  /** CPU seconds in a second that may go to standing work, which never drains. It is counted like any other. */
  upkeep = 0;

  /** @param record is told when measured work begins, and gives what to call when it has ended */
  constructor(
    private readonly names: Map<number, string>,
    private readonly record?: (label: string) => () => Promise<void>,
  ) {}

  read(): Split {
    const [all, split] = [processes(), {} as Split];
    const add = ({ pid, own, reaped }: (typeof all)[number], name: string): void => {
      split[name] = (split[name] ?? 0) + Math.max(own, liveThreadSeconds(pid)) + reaped;
      for (const child of all) if (child.parent === pid && !this.names.has(child.pid)) add(child, name);
    };
    for (const [pid, name] of this.names) {
      const found = all.find((each) => each.pid === pid);
      if (!found) throw new Error(`${name} ended during the benchmark`);
      add(found, name);
    }
    return split;
  }

  /** Of the named processes themselves. */
  residentMib(): Record<string, number> {
    return Object.fromEntries(
      [...this.names].map(([pid, name]) => [name, Math.round(residentKib(pid) / 1024)]),
    );
  }

  async calibrate(): Promise<this> {
    const readings = [total(this.read())];
    while (readings.length <= QUIET_SECONDS) readings.push(await pause(1000).then(() => total(this.read())));
    this.idle = median(readings.slice(1).map((reading, i) => reading - readings[i]));
    return this;
  }

  /** Waits for some quiet seconds in a row. Gives the reading at the end of the first of them. */
  async drain(): Promise<{ reading: Split; seconds: number }> {
    let [last, quiet] = [this.read(), [] as Split[]];
    for (let seconds = 1; seconds <= MOST_DRAIN_SECONDS; seconds++) {
      const reading = await pause(1000).then(() => this.read());
      quiet = total(reading) - total(last) < 1.25 * this.idle + this.upkeep + 0.04 ? [...quiet, reading] : [];
      if (quiet.length === QUIET_SECONDS) return { reading: quiet[0], seconds: seconds - QUIET_SECONDS };
      last = reading;
    }
    throw new Error(`still busy ${MOST_DRAIN_SECONDS} s after the work ended`);
  }

  /** Nothing is taken off for idling. */
  async measure<T>(label: string, work: () => Promise<T>, { drain = true } = {}): Promise<Cost<T>> {
    const finish = this.record?.(label);
    // A profiler keeps even an idle process busy.
    if (finish) await this.calibrate();
    const [before, began] = [this.read(), performance.now()];
    const value = await work();
    const seconds = (performance.now() - began) / 1000;
    const after = drain ? await this.drain() : { reading: this.read(), seconds: 0 };
    await finish?.();
    const split = Object.fromEntries(
      Object.entries(after.reading).map(([name, used]) => [name, used - before[name]]),
    );
    return { value, split, cpuSeconds: total(split), seconds, drainSeconds: after.seconds };
  }
}

/** The median of each process, most first, after `scale` has made its seconds into the row's unit. */
export function byProcess<T>(costs: Cost<T>[], scale: (seconds: number, cost: Cost<T>) => number): string {
  const medians = Object.keys(costs[0].split).map((name) => ({
    name,
    used: median(costs.map((cost) => scale(cost.split[name], cost))),
  }));
  const parts = medians.sort((a, b) => b.used - a.used).map(({ name, used }) => `${name} ${figure(used)}`);
  return parts.join(", ");
}

/** Where our CPU went, for a row whose unit is milliseconds for each of `count`. */
export function notesOn(costs: Cost<unknown>[], count: number, { idle }: Meter): string[] {
  const middle = (of: (cost: Cost<unknown>) => number) => figure(median(costs.map(of)));
  const idling = middle((cost) => (idle * (cost.seconds + cost.drainSeconds + 1) * 1000) / count);
  return [
    `ours by process: ${byProcess(costs, (seconds) => (seconds * 1000) / count)}`,
    `${middle((cost) => count / cost.seconds)} a second, drained in ${middle((cost) => cost.drainSeconds)} s; an idle core would have used ${idling} of it`,
  ];
}
