import type { FastContext } from "@wlancore/eap";
import { Refusal, type Vault } from "@wlancore/platform";
import type { Kysely, Selectable } from "kysely";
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
    const text = this.vault.open(`context ${username}`, keys).toString();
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
    const surplus = this.db
      .selectFrom("fastContexts")
      .select("username")
      .where("imsi", "=", imsi)
      .orderBy("used")
      .orderBy("position", "desc")
      .offset(MAX_PER_SUBSCRIBER - 1)
      .forUpdate()
      .skipLocked();
    await this.db
      .with("surplus", (db) => db.deleteFrom("fastContexts").where("username", "in", surplus))
      .insertInto("fastContexts")
      .values({ ...rest, imsi, keys })
      .execute();
  }

  async prune(): Promise<void> {
    await this.db.deleteFrom("fastContexts").where("expiresAt", "<=", new Date()).execute();
  }
}
