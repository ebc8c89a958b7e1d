import { deleteWhere, gathered, lockCall } from "@wlancore/platform";
import type { ListFiltersRequest, Rule, SetRulesRequest, SubscriberFilters } from "@wlancore/protos";
import { sql, type Kysely } from "kysely";
import { LRUCache } from "lru-cache";
import type { Element, Policy } from "./policy.ts";
import type { Tables } from "./schema.ts";

const MAX_PAGE = 1000;
/** For a step back of Postgres's clock. */
const OVERLAP_MS = 3000;
/** Each writer shares it from before it reads the clock until it commits. */
const WRITING = "filters";
const MAX_RECENT = 200_000;
const hasRules = sql<boolean>`rules <> '[]'`;

/** The rules in Postgres, and the policy that mirrors them. */
export class RuleStore {
  /** Of the subscribers that have changed lately, since Postgres's answers may come in another order. */
  private readonly versions = new LRUCache<string, number>({ max: MAX_RECENT });
  private syncedAt: Date | undefined;

  constructor(
    private readonly db: Kysely<Tables>,
    private readonly policy: Policy,
  ) {}

  /** Reads all at first, and then what other replicas have written. Gives the elements that may have come or gone. */
  async sync(): Promise<Element[]> {
    // So whatever is stamped earlier has been committed, however long that took.
    const { rows: clock } = await sql<{ now: Date }>`
      select clock_timestamp() as now from ${lockCall(WRITING)}`.execute(this.db);
    const since = this.syncedAt && new Date(this.syncedAt.getTime() - OVERLAP_MS);
    const wanted = since ? sql<boolean>`changed_at > ${since}` : hasRules;
    const rows = await this.db
      .selectFrom("filters")
      .select(["imsi", "version", "rules"])
      .where(wanted)
      .execute();
    this.syncedAt = clock[0]?.now;
    return rows.flatMap(({ imsi, version, rules }) => this.mirror(imsi, version, rules));
  }

  /** Gives the elements that may have come or gone. */
  readonly set = gathered(async (requests: SetRulesRequest[]): Promise<Element[][]> => {
    // An equal version is written again, since its first answer may have been lost before the policy changed.
    const { rows } = await sql<{ imsi: string }>`
      insert into filters (imsi, version, rules, changed_at)
      select distinct on (imsi) imsi, version, rules, clock_timestamp()
      from ${lockCall(WRITING, "shared")},
        jsonb_to_recordset(${JSON.stringify(requests)}) as r (imsi text, version bigint, rules jsonb)
      order by imsi, version desc
      on conflict (imsi) do update set version = excluded.version, rules = excluded.rules, changed_at = excluded.changed_at
      where filters.version <= excluded.version
      returning imsi`.execute(this.db);
    const stored = new Set(rows.map(({ imsi }) => imsi));
    return requests.map(({ imsi, version, rules }) =>
      stored.has(imsi) ? this.mirror(imsi, version, rules) : [],
    );
  });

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
    await deleteWhere(this.db, "filters", sql`rules = '[]' and changed_at < now() - interval '8 days'`);
  }

  private mirror(imsi: string, version: number, rules: Rule[]): Element[] {
    if (version <= (this.versions.get(imsi) ?? 0)) return [];
    this.versions.set(imsi, version);
    return this.policy.set(imsi, rules);
  }
}
