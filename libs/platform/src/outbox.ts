import { setTimeout as pause } from "node:timers/promises";
import { sql, type Kysely, type Transaction } from "kysely";
import type { Bus, Envelope } from "./bus.ts";
import { ahead } from "./database.ts";
import type { Migrations } from "./migrations.ts";
import { isRefusal, Refusal } from "./refusal.ts";

const BATCH = 256;
/** After a run, so that under load events share the next. */
const GATHER_MS = 100;

export const outboxMigrations: Migrations = {
  "000-outbox": `
    create table outbox (
      position bigint generated always as identity primary key,
      id uuid not null default gen_random_uuid(),
      subject text not null,
      payload bytea not null,
      traceparent text not null
    )`,
};

export type Emitted = Omit<Envelope, "id">;
type Row = Envelope & { position: number };
type Refused = Row & { refusal: Refusal };

/** Events on their way from the transaction that made them true to the bus. */
export class Outbox<Tables> {
  private relaying: Promise<void> | undefined;
  private more = false;

  constructor(
    private readonly db: Kysely<Tables>,
    private readonly bus: Pick<Bus, "publish" | "connected">,
  ) {}

  async add(tx: Transaction<Tables>, events: readonly Emitted[]): Promise<void> {
    const column = (name: keyof Emitted): unknown[] => events.map((event) => event[name]);
    await ahead(
      tx,
      sql`
      insert into outbox (subject, payload, traceparent)
      select * from unnest(
        ${column("subject")}::text[], ${column("payload")}::bytea[], ${column("traceparent")}::text[])`,
    );
  }

  /** For what a failed run or a lost replica has left behind. */
  async relayLeftovers(): Promise<void> {
    if (this.relaying) return this.relaying;
    const { rows } = await sql`select from outbox limit 1`.execute(this.db);
    if (rows.length > 0) await this.relay();
  }

  /** Publishes what the outbox holds. Calls that overlap share one run. */
  relay(): Promise<void> {
    if (!this.bus.connected) return Promise.reject(new Refusal("bus-unavailable", "NATS is not connected"));
    this.more = true;
    this.relaying ??= this.relayAll();
    return this.relaying;
  }

  private async relayAll(): Promise<void> {
    let refusal: Refusal | undefined;
    try {
      for (let after = 0; this.more;) {
        this.more = false;
        const { count, refused } = await this.relayBatch(after);
        refusal ??= refused[0]?.refusal;
        after = count === BATCH ? Math.max(after, ...refused.map(({ position }) => position)) : 0;
        if (count === BATCH) this.more = true;
        else await pause(GATHER_MS);
      }
    } finally {
      this.relaying = undefined;
    }
    if (refusal) throw refusal;
  }

  /** Rows go only once JetStream has them. Replicas skip each other's rows. */
  private relayBatch(after: number): Promise<{ count: number; refused: Refused[] }> {
    return this.db.transaction().execute(async (tx) => {
      // If a crash brings the rows back, they are published again, which consumers have to bear anyway.
      await ahead(tx, sql`set local synchronous_commit = off`);
      const { rows } = await sql<Row>`
        with taken as (
          delete from outbox where position in (
            select position from outbox where position > ${after} order by position limit ${BATCH} for update skip locked)
          returning *
        )
        select * from taken order by position`.execute(tx);
      const refused: Refused[] = [];
      const publish = (row: Row): Promise<void> =>
        this.bus.publish(row).catch((error: unknown) => {
          if (!isRefusal(error, "invalid-request")) throw error;
          refused.push({ ...row, refusal: Refusal.from(error) });
        });
      await Promise.all(rows.map(publish));
      // One that is too large for this server stays, and holds up no other.
      for (const { position, id, subject, payload, traceparent } of refused)
        await ahead(
          tx,
          sql`insert into outbox overriding system value values (${position}, ${id}, ${subject}, ${payload}, ${traceparent})`,
        );
      return { count: rows.length, refused };
    });
  }
}
