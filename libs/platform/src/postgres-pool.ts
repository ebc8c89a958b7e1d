import type { PostgresPool, PostgresPoolClient } from "kysely";
import pg from "pg";
import {
  Conflict,
  DatabaseDenied,
  failureOf,
  isStalePlan,
  MAX_ATTEMPTS,
  unavailable,
} from "./postgres-errors.ts";
import { isRefusal, type Refusal } from "./refusal.ts";

const MAX_STATEMENTS = 200;
const IDLE_MS = 300_000;
/** How long a process that is frozen or cut off can keep its locks from the others. */
export const IDLE_IN_TRANSACTION_MS = 5000;
/** Marks a statement whose answer is not waited for. */
export const AHEAD = "/* ahead */";
const NO_ROWS = { command: "SELECT", rowCount: 0, oid: 0, fields: [], rows: [] };

const SETTINGS = {
  // Whatever the server's defaults: a read after a lock must see what its last holder wrote (13.2 of the manual),
  // an SQN must be on disk before its vector leaves, and pg reads dates in one form only.
  default_transaction_isolation: "read committed",
  synchronous_commit: "on",
  datestyle: "ISO",
  // Our tables swing between empty and large faster than their statistics, and a prepared plan must suit both.
  enable_seqscan: "off",
  jit: "off",
  idle_in_transaction_session_timeout: IDLE_IN_TRANSACTION_MS,
  // By default a client that has vanished keeps its connection slot for two hours.
  tcp_keepalives_idle: 30,
  tcp_keepalives_interval: 5,
  tcp_keepalives_count: 3,
};

// Our bigints (SQNs, versions, byte counts) stay below 2^53.
pg.types.setTypeParser(pg.types.builtins.INT8, Number);

export interface PoolOptions {
  /** Unqualified table names are those of this schema. */
  schema: string;
  connections: number;
  /** For getting a connection, and then for each answer. */
  timeoutMs: number;
  /** Further settings of each session. */
  settings?: Record<string, string | number>;
}

/** pg's pool for kysely: pipelined, with prepared statements and deadlines, and with a cause for each failure. */
export class Pool implements PostgresPool {
  private readonly pool: pg.Pool;
  private readonly clients = new Set<pg.Client>();
  /** A named statement is parsed once for each connection, and not at each use. */
  private readonly names = new Map<string, string>();
  private named = 0;
  private suspension: Refusal | undefined;

  constructor(
    url: string,
    private readonly options: PoolOptions,
  ) {
    const { schema, connections, timeoutMs } = options;
    // Postgres goes on with a statement whose client has left, and so holds a connection slot for each attempt.
    const settings = { ...SETTINGS, statement_timeout: timeoutMs, ...options.settings, search_path: schema };
    this.pool = new pg.Pool({
      ...withSettings(url, settings),
      fallback_application_name: `wlancore ${schema}`,
      pipeline: true,
      max: connections,
      idleTimeoutMillis: IDLE_MS,
      connectionTimeoutMillis: timeoutMs,
    });
    // A broken connection fails its next query. Without listeners it would end the process.
    this.pool.on("error", () => undefined);
    this.pool.on("connect", (client) => {
      this.clients.add(client);
      client.on("error", () => undefined).on("end", () => this.clients.delete(client));
    });
  }

  /** Drops every connection, since each would take a whole timeout to prove dead, and refuses all until `resume`. */
  suspend(reason: string): void {
    this.suspension = unavailable(reason);
    for (const { connection } of this.clients) connection.stream.destroy(new Error(reason));
  }

  resume(): void {
    this.suspension = undefined;
  }

  end(): Promise<void> {
    return this.pool.end();
  }

  async connect(): Promise<PostgresPoolClient> {
    if (this.suspension) throw this.suspension;
    const client = await this.pool.connect().catch((error: unknown) => {
      const denied = error instanceof pg.DatabaseError && /^(28|3D)/.test(error.code ?? "");
      throw denied ? new DatabaseDenied(error.message) : unavailable(error);
    });
    const unanswered: Promise<unknown>[] = [];
    let inTransaction = false;
    const query = async (text: string, values: unknown[]): Promise<pg.QueryResult> => {
      inTransaction ||= text === "begin" || text.startsWith("start transaction");
      const answer = this.send(client, text, values, inTransaction ? 1 : MAX_ATTEMPTS);
      if (text === "begin" || text.startsWith(AHEAD)) {
        unanswered.push(answer);
        answer.catch(() => undefined);
        return NO_ROWS;
      }
      // After a failure Postgres answers a commit with a silent rollback, so the failure has to come first.
      const earlier = unanswered.splice(0);
      // A connection that can't roll back is gone, and so is its transaction.
      if (text === "rollback") return answer.catch(() => NO_ROWS);
      return (await Promise.all([answer, ...earlier]))[0];
    };
    const release = (): void => client.release(client.connection.stream.destroyed);
    // Without the overload for cursors, which nothing here uses.
    return { query, release } as unknown as PostgresPoolClient;
  }

  /** @param attempts a statement outside a transaction has had no effect if it fails, so it may be sent again */
  private async send(
    client: pg.Client,
    text: string,
    values: unknown[],
    attempts: number,
  ): Promise<pg.QueryResult> {
    const { stream } = client.connection;
    const { timeoutMs } = this.options;
    // What is sent in one turn goes out in one write.
    stream.cork();
    process.nextTick(() => stream.uncork());
    let lastLook: NodeJS.Immediate | undefined;
    const giveUp = (): unknown => stream.destroy(new Error(`no answer within ${timeoutMs / 1000} s`));
    // If it was this process that stood still, the answer is waiting to be read.
    const timer = setTimeout(() => (lastLook = setImmediate(giveUp)), timeoutMs);
    try {
      return await client.query({ text, values, name: values.length > 0 ? this.nameOf(text) : undefined });
    } catch (error) {
      if (isStalePlan(error)) this.names.delete(text);
      const failure = failureOf(error, text);
      if (isRefusal(failure, "database-unavailable")) stream.destroy(failure);
      if (!(failure instanceof Conflict) || attempts === 1) throw failure;
    } finally {
      clearTimeout(timer);
      clearImmediate(lastLook);
    }
    return this.send(client, text, values, attempts - 1);
  }

  private nameOf(text: string): string | undefined {
    if (!this.names.has(text) && this.names.size < MAX_STATEMENTS) this.names.set(text, `s${this.named++}`);
    return this.names.get(text);
  }
}

/** pg lets a URL's `options` replace those of its config, search_path included. */
function withSettings(url: string, settings: Record<string, string | number>): pg.PoolConfig {
  const ours = Object.entries(settings).map(
    ([name, value]) => `-c ${name}=${String(value).replaceAll(" ", "\\ ")}`,
  );
  const [base = url, query] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const theirs = parameters.getAll("options");
  parameters.delete("options");
  return {
    connectionString: theirs.length > 0 ? `${base}?${parameters.toString()}` : url,
    options: [...theirs, ...ours].join(" "),
  };
}
