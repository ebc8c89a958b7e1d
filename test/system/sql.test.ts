/** The services' statements beside a second session that is slow to commit. They share one Postgres, and need no lab. */
import { randomUUID } from "node:crypto";
import { sql, type Kysely, type Transaction } from "kysely";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startPostgres, type StoreServer } from "#test/stores.ts";
import { until } from "#test/wait.ts";
import { openDatabase } from "../../libs/platform/src/database.ts";
import { subscriptionOf } from "../../libs/platform/src/diameter/profiles.ts";
import { events } from "../../libs/platform/src/events.ts";
import type { Leases } from "../../libs/platform/src/leases.ts";
import { migrate, type Migrations } from "../../libs/platform/src/migrations.ts";
import { Outbox, outboxMigrations } from "../../libs/platform/src/outbox.ts";
import { Pool } from "../../libs/platform/src/postgres-pool.ts";
import { Store } from "../../libs/platform/src/store.ts";
import { Vault } from "../../libs/platform/src/vault.ts";
import type { FinishImportResponse, Subscription, TunnelReleased } from "../../libs/protos/src/index.ts";
import { listRecords, record, recordTunnels } from "../../services/aaa/src/accounting.ts";
import * as aaa from "../../services/aaa/src/schema.ts";
import { Replicas } from "../../services/epdg/src/replicas.ts";
import * as epdg from "../../services/epdg/src/schema.ts";
import { Imports } from "../../services/hss-adapter/src/imports.ts";
import { Keys } from "../../services/hss-adapter/src/keys.ts";
import { Moves } from "../../services/hss-adapter/src/moves.ts";
import { keylessRow } from "../../services/hss-adapter/src/outside/rows.ts";
import { readSubscriber } from "../../services/hss-adapter/src/rows.ts";
import * as hss from "../../services/hss-adapter/src/schema.ts";
import { Subscribers } from "../../services/hss-adapter/src/subscribers.ts";
import { wagFilterSection } from "../../services/wag-filter/src/config.ts";
import { Policy } from "../../services/wag-filter/src/policy.ts";
import { RuleStore } from "../../services/wag-filter/src/rule-store.ts";
import * as wagFilter from "../../services/wag-filter/src/schema.ts";

const IMSI = "001010000000001";
let postgres: StoreServer;
let schemas = 0;

beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.stop());

/** Its events stay in the outbox. */
async function storeOf<Tables>(migrations: Migrations): Promise<Store<Tables>> {
  const schema = `s${schemas++}`;
  await migrate(postgres.url(), schema, { ...outboxMigrations, ...migrations });
  const settings = { idle_in_transaction_session_timeout: 0 };
  const db = openDatabase<Tables>(
    new Pool(postgres.url(), { schema, connections: 4, timeoutMs: 60_000, settings }),
  );
  onTestFinished(() => db.destroy());
  return new Store(db, new Outbox(db, { connected: false, publish: () => Promise.resolve() }));
}

/** Starts `work` while the transaction of `slow` is open, and commits that once the work has ended or waits for it. */
async function beside<Tables, T>(
  db: Kysely<Tables>,
  slow: (tx: Transaction<Tables>) => Promise<unknown>,
  work: () => Promise<T>,
): Promise<{ waited: boolean; value: T }> {
  const { waited, running } = await db.transaction().execute(async (tx) => {
    await slow(tx);
    let ended = false;
    const running = work();
    void Promise.allSettled([running]).then(() => (ended = true));
    const waits = sql`select from pg_locks where not granted`;
    await until("its end or its wait", async () => ended || (await waits.execute(db)).rows.length > 0);
    return { waited: !ended, running };
  });
  return { waited, value: await running };
}

describe("accounting", () => {
  const FIRST_PAGE = { imsi: "", after: 0, limit: 0 };
  const start = (name: string) => ({ status: "start", fingerprint: Buffer.from(name) });
  const report = { tunnelId: "t", imsi: IMSI, seconds: 1, uplinkBytes: 1, downlinkBytes: 1 };
  const released = { ...report, cause: "", apn: "", chargingCharacteristics: "" } as TunnelReleased;

  test("a page leaves out no record that commits late", async () => {
    const { db } = await storeOf<aaa.Tables>(aaa.migrations);
    const late = [
      (tx: Kysely<aaa.Tables>) => record(tx, start("late")),
      (tx: Kysely<aaa.Tables>) => recordTunnels(tx, [released]),
    ];
    for (const [round, write] of late.entries()) {
      const slow = (tx: Kysely<aaa.Tables>) => write(tx).then(() => record(db, start(`quick ${round}`)));
      const { value } = await beside(db, slow, () => listRecords(db, FIRST_PAGE));
      expect(value).toHaveLength(2 * round + 2);
    }
  });

  test("a page does not wait for a vacuum, with every new record behind it", async () => {
    const { db } = await storeOf<aaa.Tables>(aaa.migrations);
    const vacuum = sql`lock table accounting in share update exclusive mode`;
    const listing = await beside(
      db,
      (tx) => vacuum.execute(tx),
      () => listRecords(db, FIRST_PAGE),
    );
    expect(listing).toEqual({ waited: false, value: [] });
  });
});

test("a gateway starts while pg_dump reads, and gateways that start together get different numbers", async () => {
  const store = await storeOf<epdg.Tables>(epdg.migrations);
  const join = async (name: string): Promise<number> => {
    const leases = { own: { name }, live: () => Promise.resolve([]) } as unknown as Leases;
    return (await Replicas.join({ store, leases })).own;
  };
  const dump = sql`lock table replicas in access share mode`;
  expect(
    await beside(
      store.db,
      (tx) => dump.execute(tx),
      () => join("a"),
    ),
  ).toEqual({ waited: false, value: 1 });
  expect((await Promise.all(["b", "c", "d"].map(join))).sort()).toEqual([2, 3, 4]);
});

describe("filter rules", () => {
  const rules = [{ sessionId: "s", mac: "", deviceAddress: "192.0.2.7", gatewayAddress: "" }];
  const newPolicy = (): Policy => new Policy(wagFilterSection.parse({}));

  test("a replica learns of a rule however long its commit took", async () => {
    const { db } = await storeOf<wagFilter.Tables>(wagFilter.migrations);
    const policy = newPolicy();
    const follower = new RuleStore(db, policy);
    const slow = async (tx: Kysely<wagFilter.Tables>): Promise<void> => {
      await new RuleStore(tx, newPolicy()).set({ imsi: IMSI, version: 1, rules });
      await sql`update filters set changed_at = changed_at - interval '1 minute'`.execute(tx);
    };
    await beside(db, slow, () => follower.sync());
    await follower.sync();
    expect(policy.rules).toBe(1);
  });

  test("pruning passes over a row that is being written", async () => {
    const { db } = await storeOf<wagFilter.Tables>(wagFilter.migrations);
    await sql`insert into filters select imsi, 1, '[]', '2000-01-01' from unnest(${[IMSI, "stale"]}::text[]) imsi`.execute(
      db,
    );
    const set = (tx: Kysely<wagFilter.Tables>) =>
      new RuleStore(tx, newPolicy()).set({ imsi: IMSI, version: 2, rules });
    const { waited } = await beside(db, set, () => new RuleStore(db, newPolicy()).prune());
    expect([waited, await db.selectFrom("filters").select("imsi").execute()]).toEqual([
      false,
      [{ imsi: IMSI }],
    ]);
  });
});

describe("subscribers", () => {
  const keys = new Keys(new Vault(Buffer.alloc(32, 1)));
  const credentials = { k: Buffer.alloc(16, 2), opc: Buffer.alloc(16, 3), tuak: null };
  const subscription = subscriptionOf({ name: "load" });
  const adding = (sqn: number) => (tx: Kysely<hss.Tables>) =>
    tx
      .insertInto("subscribers")
      .values({ ...keylessRow(keys, IMSI, false, subscription), sqn })
      .execute();
  const editing = (changes: Partial<Subscription>) => (tx: Kysely<hss.Tables>) =>
    tx
      .updateTable("subscribers")
      .set({ subscription: { ...subscription, ...changes } })
      .execute();

  async function staged(
    store: Store<hss.Tables>,
    onlyNew = false,
  ): Promise<() => Promise<FinishImportResponse>> {
    const [imports, importId] = [new Imports(store, keys), randomUUID()];
    const entry = { imsi: IMSI, credentials, sqn: 0, subscription: JSON.stringify({ apns: [] }) };
    await imports.stage({ importId, entries: [entry] });
    return () => imports.finish({ importId, entries: 1, defaults: subscription, dryRun: false, onlyNew });
  }

  test("an import stores its keys for a subscriber who is added meanwhile", async () => {
    const store = await storeOf<hss.Tables>(hss.migrations);
    const { value } = await beside(store.db, adding(0), await staged(store));
    expect([value.updated, keys.open(await readSubscriber(store.db, IMSI))]).toEqual([[IMSI], credentials]);
  });

  test("an import of only new subscribers refuses one who is added meanwhile", async () => {
    const store = await storeOf<hss.Tables>(hss.migrations);
    await expect(beside(store.db, adding(0), await staged(store, true))).rejects.toMatchObject({
      cause: "subscriber-exists",
    });
  });

  test("an import announces that it took away a static address that was given meanwhile", async () => {
    const store = await storeOf<hss.Tables>(hss.migrations);
    await adding(0)(store.db);
    const { apns } = subscriptionOf({ apns: [{ name: "ims", ipv4: "10.45.0.9" }] });
    await beside(store.db, editing({ apns }), await staged(store));
    const { rows } = await sql`select subject from outbox`.execute(store.db);
    expect(rows).toEqual([{ subject: events.staticAddressesChanged.subject }]);
  });

  test("a move that comes twice at once does not take the SQN back", async () => {
    const [from, to] = [await storeOf<hss.Tables>(hss.migrations), await storeOf<hss.Tables>(hss.migrations)];
    const subscriber = await new Subscribers(from, keys).add({
      imsi: IMSI,
      sim: false,
      sqn: 32,
      credentials,
      subscription,
    });
    await beside(to.db, adding(64), () => new Moves(to, keys).takeOver({ ...subscriber, credentials }));
    expect((await readSubscriber(to.db, IMSI)).sqn).toBe(64);
  });

  test("deleting by name spares a subscriber who is renamed meanwhile", async () => {
    const store = await storeOf<hss.Tables>(hss.migrations);
    await adding(0)(store.db);
    const remove = (name: string) =>
      new Subscribers(store, keys).deleteNamed({ first: IMSI, last: IMSI, name });
    const { value } = await beside(store.db, editing({ name: "Ada" }), () => remove("load"));
    expect([value, await remove("Ada")]).toEqual([0, 1]);
  });
});
