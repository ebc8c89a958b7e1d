import { setImmediate as nextTurn } from "node:timers/promises";
import type { Result } from "@wlancore/bytes";
import type { Credentials } from "@wlancore/sim";
import type { Target, TestSubscriber } from "../api.ts";
import { nowMs } from "../latency.ts";
import type { Reading } from "../meter.ts";
import { arrivalsOf, type Range, type Wave } from "../plan/schedule.ts";
import type { Limits } from "../result.ts";
import type { Scenario } from "../scenario.ts";
import type { LimitKind } from "./probe.ts";
import { Site, type Access } from "./site.ts";
import { Station, type Holding } from "./station.ts";
import { inTurns, sleep } from "./waits.ts";

/** By the device's number. */
export type Cards = Map<number, TestSubscriber>;

export interface FleetSetup {
  readonly scenario: Scenario;
  readonly target: Target;
  readonly access: Access;
  readonly cards: Cards;
}

/** When it is behind, it reads its sockets after starting this many. */
const STARTS_PER_TURN = 8;

/** The devices of one thread. Its methods take and give plain data, so that another thread can call them. */
export class Fleet {
  private readonly site: Site;
  /** A card is taken out when its device first arrives. */
  private readonly cards: Cards;
  private readonly stations = new Map<number, Station>();
  private readonly stopper = new AbortController();

  constructor({ scenario, target, access, cards }: FleetSetup) {
    this.site = new Site(scenario, target, access);
    this.cards = cards;
  }

  /** Undefined if the device is another fleet's. */
  async probe(device: number, kind: LimitKind, depth: number): Promise<Result<number | null> | undefined> {
    return this.station(device)?.probe(kind, depth);
  }

  expect(limits: readonly Limits[]): void {
    this.site.limits = limits;
  }

  /** Open loop: no arrival waits for another. Resolves when all of them are over. */
  async play(wave: Wave, startMs: number): Promise<void> {
    const { signal } = this.stopper;
    const arriving = new Set<Promise<unknown>>();
    let starts = 0;
    for (const { atMs, device } of arrivalsOf(this.site.scenario, wave)) {
      const station = this.station(device);
      if (!station) continue;
      const dueMs = startMs + atMs;
      if (dueMs > nowMs()) await sleep(dueMs - nowMs(), signal);
      else if (++starts % STARTS_PER_TURN === 0) await nextTurn();
      if (signal.aborted) break;
      // A timer may fire a little early.
      const plannedMs = Math.min(dueMs, nowMs());
      this.site.meter.started(nowMs() - plannedMs);
      const arrival: Promise<unknown> = station.arrive(plannedMs).then(() => arriving.delete(arrival));
      arriving.add(arrival);
    }
    await Promise.all(arriving);
  }

  stop(): void {
    this.site.stopping = true;
    this.stopper.abort();
  }

  read(): Reading {
    return this.site.meter.read();
  }

  /** Ends all rekeys, moves and traffic, so that what the devices hold stands still. */
  async holdings(): Promise<Holding[]> {
    const stations = [...this.stations.values()];
    await Promise.all(stations.map((station) => station.quieten()));
    return stations.map(({ holding }) => holding);
  }

  examine(range: Range): Promise<void> {
    return inTurns(this.within(range), async (station) => {
      if (!this.site.stopping) await station.examine();
    });
  }

  release(range: Range): Promise<void> {
    return inTurns(this.within(range), (station) => station.leave());
  }

  close(): Promise<void> {
    return this.site.close();
  }

  private within({ first, size }: Range): Station[] {
    return [...this.stations].flatMap(([number, it]) => (number >= first && number < first + size ? it : []));
  }

  private station(number: number): Station | undefined {
    const card = this.cards.get(number);
    if (card) {
      this.cards.delete(number);
      this.stations.set(
        number,
        new Station(this.site, number, { ...card, credentials: revived(card.credentials) }),
      );
    }
    return this.stations.get(number);
  }
}

/** A Buffer comes to another thread as a Uint8Array. */
function revived(credentials: Credentials): Credentials {
  const entries = Object.entries<unknown>({ ...credentials });
  const buffers = entries.flatMap(([key, it]) =>
    it instanceof Uint8Array ? [[key, Buffer.copyBytesFrom(it)]] : [],
  );
  return { ...credentials, ...(Object.fromEntries(buffers) as object) };
}
