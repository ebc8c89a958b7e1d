/** Tells damage from work in flight, on a core that does not stand still. */
import { INVENTORY_PAGE } from "@wlancore/platform";
import { groupBy, judge, type Finding, type Inventory, type Suspect } from "./judge.ts";

const POLL_MS = 100;
const RECHECK_MS = 500;
/** The longest chain of events: a changed subscription, an abort, a release, and a purge. */
const HOPS = 4;

/** An outbox, or a consumer on the bus. */
export interface Queue {
  name: string;
  subject: string;
  /** No event before this position waits. Zero if none does at all. */
  oldest: number;
  newest: number;
}

/** Each method throws if a part of the core does not answer. */
export interface Witness {
  /** Of these subscribers, or else of all. */
  inventory(imsis?: string[]): Promise<Inventory>;
  queues(): Promise<Queue[]>;
}

export interface Clock {
  now(): number;
  pause(ms: number): Promise<void>;
}

export interface Examination {
  findings: Finding[];
  checked: Record<string, number>;
}

/**
 * Reads everything once, and then only the suspects, again and again. One that is in order at any look is cleared.
 * One is a finding when it has outlasted `settleMs`, and also the events that might have mended it.
 */
export async function examine(witness: Witness, clock: Clock, settleMs: number): Promise<Examination> {
  const stuck = new Map<string, Queue>();
  const first = await firstLook(witness, clock);
  const checked = { ...first.counts, queues: (await witness.queues()).length };
  let suspects = first.suspects;
  const settledMs = clock.now() + settleMs;

  await drain(witness, clock, settleMs, stuck);
  for (let round = 0; suspects.length > 0; round++) {
    const isLast = round >= HOPS && clock.now() >= settledMs;
    suspects = await remaining(suspects, witness, clock);
    if (isLast || suspects.length === 0) break;
    await clock.pause(RECHECK_MS);
    await drain(witness, clock, settleMs, stuck);
  }

  const waited = [...stuck.values()].map(({ name, subject }): Finding => ({
    kind: "event-stuck",
    detail: `${subject} has waited at ${name} for ${settleMs / 1000} s or more`,
  }));
  return { findings: [...suspects, ...waited], checked };
}

async function firstLook(
  witness: Witness,
  clock: Clock,
): Promise<{ counts: Record<string, number>; suspects: Suspect[] }> {
  const inventory = await witness.inventory();
  return { counts: count(inventory), suspects: await suspectsIn(inventory, clock) };
}

/** A page of subscribers at a time, so that only the first look holds the whole core in memory. */
async function remaining(suspects: Suspect[], witness: Witness, clock: Clock): Promise<Suspect[]> {
  const bySubscriber = [...groupBy(suspects, ({ imsis }) => imsis[0] ?? "").values()];
  const still: Suspect[][] = [];
  while (bySubscriber.length > 0) {
    const page = bySubscriber.splice(0, INVENTORY_PAGE).flat();
    const keys = new Set(page.map(({ key }) => key));
    const again = await witness.inventory([...new Set(page.flatMap(({ imsis }) => imsis))]);
    still.push((await suspectsIn(again, clock)).filter(({ key }) => keys.has(key)));
  }
  return still.flat();
}

/** In steps, or a large core would cost the console its lease. */
async function suspectsIn(inventory: Inventory, clock: Clock): Promise<Suspect[]> {
  const found: Suspect[][] = [];
  for (const suspects of judge(inventory)) {
    found.push(suspects);
    await clock.pause(0);
  }
  return found.flat();
}

function count(inventory: Inventory): Record<string, number> {
  const { gateways, holdings, tunnels, leases, registrations, filters } = inventory;
  const sessions = holdings.flatMap((holding) => holding.sessions).filter(({ committed }) => committed);
  const grants = sessions.filter(({ tunnel }) => tunnel).length;
  return {
    gateways: gateways.length,
    tunnels: tunnels.filter(({ established }) => established).length,
    grants,
    wlanSessions: sessions.length - grants,
    addresses: leases.length,
    filters: filters.length,
    registrations: registrations.length,
  };
}

/** Waits until the events that wait now have gone, whatever comes after them. Adds to `stuck` where they stay. */
async function drain(
  witness: Witness,
  clock: Clock,
  patienceMs: number,
  stuck: Map<string, Queue>,
): Promise<void> {
  let waiting = (await witness.queues()).filter(({ name, oldest }) => oldest > 0 && !stuck.has(name));
  const marks = new Map(waiting.map(({ name, newest }) => [name, newest]));
  for (const endMs = clock.now() + patienceMs; waiting.length > 0 && clock.now() < endMs;) {
    await clock.pause(POLL_MS);
    const names = new Set(waiting.map(({ name }) => name));
    waiting = (await witness.queues()).filter(
      ({ name, oldest }) => names.has(name) && oldest > 0 && oldest <= (marks.get(name) ?? 0),
    );
  }
  for (const queue of waiting) stuck.set(queue.name, queue);
}
