import { sql, type Kysely } from "kysely";
import { afterAll, beforeAll, describe, expect, test, type TestContext } from "vitest";
import { startPostgres, type StoreServer } from "#test/stores.ts";
import { until } from "#test/wait.ts";
import type { Envelope } from "./bus.ts";
import { ahead, deleteWhere, lock, openDatabase } from "./database.ts";
import { events } from "./events.ts";
import { leaseMigrations, openLeases } from "./leases.ts";
import { migrate } from "./migrations.ts";
import { Outbox, outboxMigrations } from "./outbox.ts";
import { Pool } from "./postgres-pool.ts";
import { Refusal } from "./refusal.ts";
import { SharedCommits } from "./shared-commits.ts";
import { Store } from "./store.ts";
import { gate, testProcess } from "./testing/process.ts";

interface Tables {
  notes: { text: string };
}

const SCRIPTS = { ...outboxMigrations, "001-notes": "create table notes (text text primary key)" };
const UNAVAILABLE = { cause: "database-unavailable" };
let postgres: StoreServer;
let schemas = 0;

beforeAll(async () => void (postgres = await startPostgres()), 120_000);
afterAll(() => postgres.stop(), 60_000);

/** A schema of its own, and a bus that takes events of up to 1,000 octets. */
async function service(context: TestContext, url = postgres.url(), timeoutMs = 30_000) {
  const schema = `s${schemas++}`;
  await migrate(postgres.url(), schema, SCRIPTS);
  const { lifetime } = testProcess(context);
  const pool = new Pool(url, { schema, connections: 4, timeoutMs });
  const db = openDatabase<Tables>(pool);
  lifetime.onStop(() => db.destroy());
  const published: Envelope[] = [];
  const publish = async (event: Envelope): Promise<void> => {
    if (event.payload.length > 1000) throw new Refusal("invalid-request", "too large");
    published.push(event);
  };
  const bus = { connected: true, publish };
  const outbox = new Outbox(db, bus);
  return { schema, pool, db, bus, outbox, published, store: new Store(db, outbox) };
}

async function notes(db: Kysely<Tables>): Promise<string[]> {
  return (await db.selectFrom("notes").select("text").orderBy("text").execute()).map(({ text }) => text);
}

describe.concurrent("Postgres", { timeout: 120_000 }, () => {
  test("a process that stands still in a transaction loses its locks and its change", async (context) => {
    const { store, db } = await service(context);
    const [holding, thaw] = [gate(), gate()];
    const frozen = store.change(async ({ tx }) => {
      await lock(tx, "stands still");
      await tx.insertInto("notes").values({ text: "frozen" }).execute();
      holding.open();
      await thaw.opened;
    });
    await holding.opened;
    await store.change(({ tx }) => lock(tx, "stands still"));
    thaw.open();
    await expect(frozen).rejects.toMatchObject(UNAVAILABLE);
    expect(await notes(db)).toEqual([]);
  });

  test("a statement that is given up ends in the server too", async (context) => {
    const [{ db, schema }, other] = [await service(context, postgres.url(), 3000), await service(context)];
    await expect(sql`select pg_sleep(600)`.execute(db)).rejects.toMatchObject(UNAVAILABLE);
    const running = sql`select from pg_stat_activity where application_name = ${`wlancore ${schema}`} and state = 'active'`;
    await until("its end", async () => (await running.execute(other.db)).rows.length === 0);
  });

  test("a renewal that goes unanswered drops the dead connections, and work is refused until the next", async (context) => {
    const { lifetime, pathTo } = testProcess(context);
    const path = await pathTo(postgres.port);
    await migrate(postgres.url(), "platform", leaseMigrations);
    const { db, pool } = await service(context, postgres.url(path.port), 600_000);
    const own = { name: "cut", service: "aaa", address: "", pid: 1 };
    const leases = openLeases(postgres.url(path.port), own, pool, lifetime);
    await Promise.all([leases.acquire(), notes(db), notes(db), notes(db)]);
    path.cut();
    const waiting = notes(db).catch((error: unknown) => error);
    await expect(leases.renew()).rejects.toMatchObject(UNAVAILABLE);
    expect(await waiting).toMatchObject(UNAVAILABLE);
    await expect(notes(db)).rejects.toMatchObject(UNAVAILABLE);
    path.heal();
    await until("a renewal", () => leases.renew());
    expect(await Promise.all([notes(db), notes(db), notes(db)])).toEqual([[], [], []]);
  });

  test("a commit without an answer says that it may have been stored", async (context) => {
    const path = await testProcess(context).pathTo(postgres.port);
    const { store } = await service(context, postgres.url(path.port), 5000);
    const change = store.change(async ({ tx }) => {
      await notes(tx);
      path.cut();
    });
    await expect(change).rejects.toThrow(/no answer.*may have been stored/);
  });

  test("a connection to a server that has become a standby is not used again", async (context) => {
    const { db } = await service(context);
    await sql`set default_transaction_read_only = on`.execute(db);
    const write = db.insertInto("notes").values({ text: "a" });
    await expect(write.execute()).rejects.toMatchObject(UNAVAILABLE);
    await write.execute();
  });

  test("the loser of a deadlock runs again", async (context) => {
    const { store, db, published } = await service(context);
    const holding = { a: gate(), b: gate() };
    const change = (first: "a" | "b", second: "a" | "b"): Promise<void> =>
      store.change(async ({ tx, emit }) => {
        emit(events.purgeDue, { imsi: first });
        await lock(tx, first);
        await tx.insertInto("notes").values({ text: first }).execute();
        holding[first].open();
        await holding[second].opened;
        await lock(tx, second);
      });
    await Promise.all([change("a", "b"), change("b", "a")]);
    await until("the events", () => published.length >= 2);
    expect([await notes(db), published.length]).toEqual([["a", "b"], 2]);
  });

  test("a lone statement that loses a deadlock runs again", async (context) => {
    const { db } = await service(context);
    await sql`insert into notes values ('a'), ('b')`.execute(db);
    const take = (from: Kysely<Tables>, texts: string[]) =>
      sql`select from notes where text = any(${texts}) order by text for update`.execute(from);
    const { lone } = await db.transaction().execute(async (tx) => {
      await ahead(tx, sql`set local deadlock_timeout = '10min'`);
      await take(tx, ["b"]);
      // In the server, so as to close the circle before the other's one look for it.
      await ahead(
        tx,
        sql`do $$ begin
        while exists (select from notes where text = 'a' and xmax::text = '0') loop perform pg_sleep(0.01); end loop;
        perform from notes where text = 'a' for update;
      end $$`,
      );
      const lone = take(db, ["a", "b"]);
      lone.catch(() => undefined);
      return { lone };
    });
    expect((await lone).rows).toHaveLength(2);
  });

  test("isolation, durable commits and the form of dates do not follow the server's defaults", async (context) => {
    const admin = (await service(context)).db;
    await sql`create database tuned`.execute(admin);
    await sql`
      alter database tuned set default_transaction_isolation = 'repeatable read';
      alter database tuned set synchronous_commit = off;
      alter database tuned set datestyle = 'German'`.execute(admin);
    const { db } = await service(context, postgres.url().replace(/postgres$/, "tuned"));
    const settings = sql`
      select current_setting('transaction_isolation') as isolation, current_setting('synchronous_commit') as durable,
        to_timestamp(0) as date`;
    expect((await settings.execute(db)).rows).toEqual([
      { isolation: "read committed", durable: "on", date: new Date(0) },
    ]);
  });

  test("prepared statements outlive a column that a newer replica adds", async (context) => {
    const { store, db } = await service(context);
    const read = (from: Kysely<Tables>) =>
      from.selectFrom("notes").selectAll().where("text", "=", "").execute();
    await read(db);
    await sql`alter table notes add first integer`.execute(db);
    expect(await read(db)).toEqual([]);
    await sql`alter table notes add second integer`.execute(db);
    expect(await store.change(({ tx }) => read(tx))).toEqual([]);
  });

  test("a value that Postgres can't hold fails no other change of its commit", async (context) => {
    const { store, db } = await service(context);
    const commits = new SharedCommits<Tables, string[]>(store, {
      load: async () => [],
      save: (tx, texts) =>
        ahead(tx, sql`insert into notes select jsonb_array_elements_text(${JSON.stringify(texts)})`),
    });
    const outcomes = ["a", "nul \0", "b", "half \ud800", "c"].map((text) =>
      commits
        .run(text, (texts) => void texts.push(text))
        .then(
          () => "ok",
          ({ cause }: Refusal) => cause,
        ),
    );
    expect(await Promise.all(outcomes)).toEqual(["ok", "invalid-request", "ok", "invalid-request", "ok"]);
    expect(await notes(db)).toEqual(["a", "b", "c"]);
  });

  test("an event exists exactly if its change does, and stays until the bus has it", async (context) => {
    const { store, outbox, bus, published } = await service(context);
    const add = (text: string): Promise<void> =>
      store.change(async ({ tx, emit }) => {
        emit(events.purgeDue, { imsi: text });
        await ahead(tx, sql`insert into notes values (${text})`);
      });
    const { publish } = bus;
    bus.publish = () => Promise.reject(new Refusal("bus-unavailable", "away"));
    await add("a");
    await expect(add("a")).rejects.toThrow(/duplicate key/);
    await expect(outbox.relayLeftovers()).rejects.toThrow("away");
    bus.publish = publish;
    await outbox.relayLeftovers();
    await outbox.relayLeftovers();
    expect(published).toHaveLength(1);
  });

  test("an event that is too large for the bus is kept, and holds up no other", async (context) => {
    const { store, outbox, db, published } = await service(context);
    await store.change(async ({ emit }) => {
      for (const imsi of [...Array<string>(256).fill("1".repeat(2000)), "2"]) emit(events.purgeDue, { imsi });
    });
    for (let round = 0; round < 2; round++)
      await expect(outbox.relayLeftovers()).rejects.toThrow("too large");
    expect([published.length, (await sql`select from outbox`.execute(db)).rows.length]).toEqual([1, 256]);
  });

  test("a backlog of several batches is deleted, and nothing else", async (context) => {
    const { db } = await service(context);
    await sql`insert into notes select 'old' || generate_series(1, 5001) union all select 'new'`.execute(db);
    await deleteWhere(db, "notes", sql`text like ${"old%"}`);
    expect(await notes(db)).toEqual(["new"]);
  });

  test("options in the URL join ours", async (context) => {
    const { db, schema } = await service(context, `${postgres.url()}?options=-c%20work_mem%3D7MB`);
    const settings = sql`select current_setting('work_mem') as memory, current_schema() as schema`;
    expect((await settings.execute(db)).rows).toEqual([{ memory: "7MB", schema }]);
  });

  test("replicas migrate together, and an earlier release is told of the later one", async () => {
    const later = { ...SCRIPTS, "002-more": "alter table notes add more text" };
    await Promise.all([1, 2, 3].map(() => migrate(postgres.url(), "released", later)));
    await expect(migrate(postgres.url(), "released", SCRIPTS)).rejects.toThrow(/A later release.*002-more/);
  });
});
