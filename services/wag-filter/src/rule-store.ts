import type { ListFiltersRequest, SetRulesRequest, SubscriberFilters } from "@wlancore/protos";
import { sql, type Kysely } from "kysely";
import type { Element, Policy } from "./policy.ts";
import type { Tables } from "./schema.ts";

const MAX_PAGE = 1000;
const hasRules = sql<boolean>`rules <> '[]'`;

/** The rules in Postgres, and the policy that mirrors them. */
export class RuleStore {
  /** The write in progress for a subscriber, so that the policy changes in the order that Postgres did. */
  private readonly writes = new Map<string, Promise<unknown>>();

  constructor(
    private readonly db: Kysely<Tables>,
    private readonly policy: Policy,
  ) {}

  async load(): Promise<void> {
    const rows = await this.db.selectFrom("filters").select(["imsi", "rules"]).where(hasRules).execute();
    for (const { imsi, rules } of rows) this.policy.set(imsi, rules);
  }

  /** Gives the elements that may have come or gone. */
  async set(request: SetRulesRequest): Promise<Element[]> {
    const { imsi } = request;
    const next = (): Promise<Element[]> => this.write(request);
    const write = this.writes.get(imsi)?.then(next, next) ?? next();
    this.writes.set(imsi, write);
    try {
      return await write;
    } finally {
      if (this.writes.get(imsi) === write) this.writes.delete(imsi);
    }
  }

  list({ imsi, after, limit }: ListFiltersRequest): Promise<SubscriberFilters[]> {
    return this.db
      .selectFrom("filters")
      .select(["imsi", "rules"])
      .where(hasRules)
      .where("imsi", ">", after)
      .$if(imsi !== "", (query) => query.where("imsi", "=", imsi))
      .orderBy("imsi")
      .limit(Math.min(limit || MAX_PAGE, MAX_PAGE))
      .execute();
  }

  /** By then the bus has dropped every older request too. */
  async prune(): Promise<void> {
    await sql`delete from filters where rules = '[]' and changed_at < now() - interval '8 days'`.execute(
      this.db,
    );
  }

  /** An equal version is written again, since its first answer may have been lost before the policy changed. */
  private async write({ imsi, version, rules }: SetRulesRequest): Promise<Element[]> {
    const row = { imsi, version, rules: JSON.stringify(rules), changedAt: new Date() };
    const stored = await this.db
      .insertInto("filters")
      .values(row)
      .onConflict((conflict) =>
        conflict.column("imsi").doUpdateSet(row).where("filters.version", "<=", version),
      )
      .returning("imsi")
      .executeTakeFirst();
    return stored ? this.policy.set(imsi, rules) : [];
  }
}
