import { messageOf } from "@wlancore/bytes";
import { Migrator, sql, type Kysely, type Migration } from "kysely";
import { ConfigError } from "./config/index.ts";
import { lock, openDatabase } from "./database.ts";
import { IDLE_IN_TRANSACTION_MS, Pool } from "./postgres-pool.ts";
import { isRefusal } from "./refusal.ts";

const CONNECT_TIMEOUT_MS = 8000;
/** A script may have to index a large table, and the other replicas wait for it. */
const SCRIPT_TIMEOUT_MS = 600_000;

/** SQL scripts by name. They run in the order of their names, and one that was released never changes. */
export type Migrations = Readonly<Record<string, string>>;

/** Safe when replicas start together: kysely's migrator holds an advisory lock. */
export async function migrate(url: string, schema: string, scripts: Migrations): Promise<void> {
  if (await withDatabase(new Pool(url, { schema, connections: 1, timeoutMs: CONNECT_TIMEOUT_MS }), isCurrent))
    return;
  // That lock is the session's, so a process that stands still between two transactions would keep it.
  const settings = { idle_session_timeout: IDLE_IN_TRANSACTION_MS };
  await withDatabase(
    new Pool(url, { schema, connections: 1, timeoutMs: SCRIPT_TIMEOUT_MS, settings }),
    runScripts,
  );

  async function isCurrent(db: Kysely<unknown>): Promise<boolean> {
    const table = await sql`select where to_regclass('kysely_migration') is not null`.execute(db);
    if (table.rows.length === 0) return false;
    const { rows } = await sql<{ name: string }>`select name from kysely_migration`.execute(db);
    const later = rows.find(({ name }) => !(name in scripts));
    if (later)
      throw new ConfigError(
        `A later release has migrated the schema ${schema} (${later.name}); run that release, or restore a backup into an empty database.`,
      );
    return rows.length === Object.keys(scripts).length;
  }

  async function runScripts(db: Kysely<unknown>): Promise<void> {
    await db.transaction().execute(async (tx) => {
      await lock(tx, "create schema");
      await sql`create schema if not exists ${sql.id(schema)}`.execute(tx);
    });
    const migrations = Object.entries(scripts).map(([name, script]): [string, Migration] => [
      name,
      {
        up: async (tx) => {
          await sql.raw(script).execute(tx);
        },
      },
    ]);
    const migrator = new Migrator({
      db: db.withoutPlugins(),
      migrationTableSchema: schema,
      provider: { getMigrations: () => Promise.resolve(Object.fromEntries(migrations)) },
    });
    const { error } = await migrator.migrateToLatest();
    if (isRefusal(error, "database-unavailable")) throw error;
    if (error) throw new ConfigError(`The schema ${schema} could not be migrated: ${messageOf(error)}.`);
  }
}

async function withDatabase<T>(pool: Pool, work: (db: Kysely<unknown>) => Promise<T>): Promise<T> {
  try {
    return await work(openDatabase(pool));
  } finally {
    await pool.end();
  }
}
