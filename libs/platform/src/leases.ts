import { randomUUID } from "node:crypto";
import { sql, type Kysely } from "kysely";
import { openDatabase } from "./database.ts";
import type { Lifetime } from "./lifetime.ts";
import type { Migrations } from "./migrations.ts";
import { Pool } from "./postgres-pool.ts";

const LEASE_SECONDS = 5;
const LEASE_MS = LEASE_SECONDS * 1000;
export const RENEW_MS = 1000;

export interface Lease {
  /** New for each start of a process. */
  id: string;
  name: string;
  service: string;
  /** Where its gRPC server listens. */
  address: string;
  pid: number;
  ready: boolean;
}

interface LeaseTables {
  leases: Lease & { expiresAt: Date };
}

export const leaseMigrations: Migrations = {
  "001-leases": `
    create table leases (
      name text primary key,
      id uuid not null,
      service text not null,
      address text not null,
      pid integer not null,
      ready boolean not null,
      expires_at timestamptz not null
    )`,
};

type Process = Pick<Lease, "name" | "service" | "address" | "pid">;
type Dependant = Pick<Pool, "suspend" | "resume">;

/**
 * On a connection of their own, so that a busy pool never lets one lapse.
 * @param dependant is suspended while renewals go unanswered
 */
export function openLeases(url: string, process: Process, dependant: Dependant, lifetime: Lifetime): Leases {
  const db = openDatabase<LeaseTables>(
    new Pool(url, { schema: "platform", connections: 1, timeoutMs: LEASE_MS }),
  );
  lifetime.onStop(() => db.destroy());
  return new Leases(db, process, dependant);
}

/** Who is alive, by Postgres's clock. The one table that all services share, and only through this class. */
export class Leases {
  readonly own: Lease;
  /** As of the last renewal, or `live`. */
  known: readonly Lease[] = [];

  constructor(
    private readonly db: Kysely<LeaseTables>,
    process: Process,
    private readonly dependant: Dependant,
  ) {
    this.own = { ...process, id: randomUUID(), ready: false };
  }

  /** A process of the same name is this one's predecessor. If it still runs, its next renewal tells it so. */
  async acquire(): Promise<void> {
    await this.db
      .deleteFrom("leases")
      .where("expiresAt", "<", sql<Date>`now() - interval '1 day'`)
      .execute();
    await this.write(true);
  }

  /** False if a successor has taken the name. */
  async renew(): Promise<boolean> {
    const startMs = performance.now();
    try {
      const renewed = await this.write(false);
      this.dependant.resume();
      return renewed;
    } catch (error) {
      // A server that refuses is no trouble, since it does so at once. A timer may fire a little early.
      if (performance.now() - startMs < LEASE_MS - RENEW_MS) this.dependant.resume();
      else this.dependant.suspend(`no answer within ${LEASE_SECONDS} s`);
      throw error;
    }
  }

  private async write(overriding: boolean): Promise<boolean> {
    const { name, id, service, address, pid, ready } = this.own;
    // The statement does not see its own write. A renewal need not wait for a slow disk.
    const { rows } = await sql<Lease>`
      with written as (
        insert into leases (name, id, service, address, pid, ready, expires_at)
        values (${name}, ${id}, ${service}, ${address}, ${pid}, ${ready}, now() + ${LEASE_SECONDS} * interval '1 second')
        on conflict (name) do update set id = excluded.id, service = excluded.service, address = excluded.address,
          pid = excluded.pid, ready = excluded.ready, expires_at = excluded.expires_at
        where ${overriding} or leases.id = excluded.id
        returning *
      )
      select id, name, service, address, pid, ready
      from (select * from written union all select * from leases where name <> ${name} and expires_at > now()) live
      where ${overriding} or set_config('synchronous_commit', 'off', true) = 'off'
      order by name`.execute(this.db);
    this.known = rows;
    return rows.some((lease) => lease.id === id);
  }

  /** The row stays, so that a predecessor which wakes up still learns that it is one. */
  async release(): Promise<void> {
    await this.db
      .updateTable("leases")
      .set({ expiresAt: sql<Date>`now()` })
      .where("id", "=", this.own.id)
      .execute();
  }

  async live(): Promise<Lease[]> {
    const leases = await this.db
      .selectFrom("leases")
      .select(["id", "name", "service", "address", "pid", "ready"])
      .where("expiresAt", ">", sql<Date>`now()`)
      .orderBy("name")
      .execute();
    return (this.known = leases);
  }
}

/** Finds the names that have had no live lease for a grace period, counted only while Postgres answers. */
export class LapseWatch {
  private lapsedSince = new Map<string, number>();

  constructor(
    private readonly leases: Pick<Leases, "live" | "known">,
    private readonly graceMs: number,
  ) {}

  /** @param holders reads the names under which something is held */
  async overdue(holders: () => Promise<string[]>, nowMs: number): Promise<string[]> {
    const before = this.lapsedSince;
    this.lapsedSince = new Map();
    const startMs = performance.now();
    const held = await holders();
    if (held.every((name) => this.leases.known.some((lease) => lease.name === name))) return [];
    const live = new Set((await this.leases.live()).map(({ name }) => name));
    // A slow answer may be one from a Postgres that stood still, while no one could renew.
    const tookMs = performance.now() - startMs;
    const stalledMs = tookMs > RENEW_MS ? tookMs : 0;
    for (const name of held)
      if (!live.has(name)) this.lapsedSince.set(name, (before.get(name) ?? nowMs) + stalledMs);
    return [...this.lapsedSince].filter(([, since]) => nowMs - since >= this.graceMs).map(([name]) => name);
  }
}
