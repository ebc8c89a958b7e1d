import type { FastContext } from "@wlancore/eap";
import { deleteWhere, gathered, Refusal, type Vault } from "@wlancore/platform";
import { sql, type Kysely, type Selectable } from "kysely";
import type { Tables } from "../schema.ts";

/** Used ones included, which are kept to tell a reuse from an identity that has merely expired. */
const MAX_PER_SUBSCRIBER = 16;
const KEYS = new Set(["masterKey", "kEncr", "kAut"]);

export interface StoredContext extends Omit<
  Selectable<Tables["fastContexts"]>,
  "keys" | "imsi" | "position" | "used"
> {
  context: FastContext;
}

export function reused(): Refusal {
  return new Refusal("reauth-identity-reused", "this re-authentication identity has been used before");
}

/** What fast re-authentications start from. In Postgres, so that they work on any replica, and once. */
export class FastContexts {
  constructor(
    private readonly db: Kysely<Tables>,
    private readonly vault: Vault,
  ) {}

  async find(username: string): Promise<StoredContext | undefined> {
    const row = await this.db
      .selectFrom("fastContexts")
      .selectAll()
      .where("username", "=", username)
      .where("expiresAt", ">", new Date())
      .executeTakeFirst();
    if (!row) return undefined;
    const { keys, imsi, position, used, ...rest } = row;
    if (used) throw reused();
    // Under a master key that has been given up, it leads to a full authentication.
    const text = this.vault.tryOpen(`context ${username}`, keys)?.toString();
    if (text === undefined) return undefined;
    const revive = (key: string, value: string): unknown =>
      KEYS.has(key) ? Buffer.from(value, "base64") : value;
    return { ...rest, context: JSON.parse(text, revive) as FastContext };
  }

  /** Only after the peer has proved that it holds the keys, so that an eavesdropper can't use the identity up. */
  async consume(username: string): Promise<void> {
    await this.db
      .updateTable("fastContexts")
      .set({ used: true, keys: Buffer.alloc(0) })
      .where("username", "=", username)
      .where("used", "=", false)
      .returning("imsi")
      .executeTakeFirstOrThrow(reused);
  }

  async store({ context, ...rest }: StoredContext): Promise<void> {
    const { imsi } = context;
    const fields = Object.entries(context).map(([key, value]: [string, unknown]) => [
      key,
      Buffer.isBuffer(value) ? value.toString("base64") : value,
    ]);
    const keys = this.vault.seal(
      `context ${rest.username}`,
      Buffer.from(JSON.stringify(Object.fromEntries(fields))),
    );
    await this.insert({ ...rest, imsi, keys: keys.toString("hex") });
  }

  private readonly insert = gathered(async (rows: { imsi: string; keys: string }[]) => {
    await sql`
      with given as (
        select * from jsonb_to_recordset(${JSON.stringify(rows)}) as c
          (username text, imsi text, keys text, "credentialsVersion" bigint, "visitedNetwork" text, "expiresAt" timestamptz)
      ), surplus as (
        delete from fast_contexts where username = any(array(
          select old.username from (select distinct imsi from given) g, lateral (
            select username from fast_contexts where imsi = g.imsi
            order by used, position desc offset ${MAX_PER_SUBSCRIBER - 1} for update skip locked
          ) old))
      )
      insert into fast_contexts (username, imsi, keys, credentials_version, visited_network, expires_at)
      select username, imsi, decode(keys, 'hex'), "credentialsVersion", "visitedNetwork", "expiresAt" from given`.execute(
      this.db,
    );
    return rows;
  });

  async prune(): Promise<void> {
    await deleteWhere(this.db, "fast_contexts", sql`expires_at <= ${new Date()}`);
  }
}
