import { isImsi } from "@wlancore/identity";
import { Refusal, required, type Store } from "@wlancore/platform";
import type {
  AddSubscriberRequest,
  CountSubscribersResponse,
  ListSubscribersRequest,
  DeleteSubscribersRequest,
  Subscriber,
  UpdateSubscriberRequest,
} from "@wlancore/protos";
import { sql, type RawBuilder } from "kysely";
import { announce, announceDeletion, nextVersion } from "./announcements.ts";
import type { Keys } from "./keys.ts";
import { lockSubscriber, profileOf, userUnknown } from "./rows.ts";
import type { SubscriberRow, Tables } from "./schema.ts";

const MAX_PAGE = 1000;

function matches(search: string): RawBuilder<boolean> {
  return sql`(
    starts_with(imsi, ${search})
    or starts_with(subscription->>'msisdn', ${search})
    or strpos(lower(subscription->>'name'), lower(${search})) > 0)`;
}

/** The operator's view of the store. A change of a registered subscriber reaches aaa as an event. */
export class Subscribers {
  constructor(
    private readonly store: Store<Tables>,
    private readonly keys: Keys,
  ) {}

  add({ imsi, sim, sqn, credentials, subscription }: AddSubscriberRequest): Promise<Subscriber> {
    if (!isImsi(imsi)) throw new Refusal("invalid-request", "an IMSI has 6 to 15 digits");
    const version = nextVersion();
    const values = {
      ...this.keys.seal(imsi, required(credentials, "credentials")),
      imsi,
      sim,
      sqn,
      version,
      credentialsVersion: version,
      subscription: required(subscription, "subscription"),
    };
    return this.store.change(async (change) => {
      const row = await change.tx
        .insertInto("subscribers")
        .values(values)
        .onConflict((conflict) => conflict.doNothing())
        .returningAll()
        .executeTakeFirstOrThrow(
          () => new Refusal("subscriber-exists", `there is already a subscriber ${imsi}`),
        );
      announce(change, undefined, row);
      return this.describe(row);
    });
  }

  update(request: UpdateSubscriberRequest): Promise<Subscriber> {
    const { imsi, sim, credentials } = request;
    const subscription = required(request.subscription, "subscription");
    return this.store.change(async (change) => {
      const before = await lockSubscriber(change.tx, imsi);
      if (before.version !== request.version) {
        throw new Refusal("subscriber-changed", `someone else changed ${imsi} at the same time`);
      }
      const version = nextVersion(before.version);
      const newKeys = credentials && { ...this.keys.seal(imsi, credentials), credentialsVersion: version };
      const row = await change.tx
        .updateTable("subscribers")
        .set({ sim, subscription, version, sqn: Math.max(before.sqn, request.sqn), ...newKeys })
        .where("imsi", "=", imsi)
        .returningAll()
        .executeTakeFirstOrThrow();
      announce(change, before.subscription, row);
      return this.describe(row);
    });
  }

  delete(imsi: string): Promise<void> {
    return this.store.change(async (change) => {
      const row = await change.tx
        .deleteFrom("subscribers")
        .where("imsi", "=", imsi)
        .returningAll()
        .executeTakeFirstOrThrow(() => userUnknown(imsi));
      announceDeletion(change, row);
    });
  }

  /** In batches, each its own transaction: if it is cut short, it can be run again. */
  async deleteNamed({ first, last, name }: DeleteSubscribersRequest): Promise<number> {
    for (let deleted = 0; ;) {
      const count = await this.store.change(async (change) => {
        const batch = change.tx
          .selectFrom("subscribers")
          .select("imsi")
          .where(
            sql<boolean>`imsi between ${first} and ${last} and length(imsi) = ${first.length} and subscription->>'name' = ${name}`,
          )
          .orderBy("imsi")
          .limit(MAX_PAGE)
          // In the ledger's order, and a row that was changed meanwhile is tested again.
          .forUpdate();
        const rows = await change.tx
          .deleteFrom("subscribers")
          .where("imsi", "in", batch)
          .returningAll()
          .execute();
        for (const row of rows) announceDeletion(change, row);
        return rows.length;
      });
      deleted += count;
      if (count === 0) return deleted;
    }
  }

  async list({
    after,
    first,
    last,
    limit,
    secrets,
    search,
    descending,
  }: ListSubscribersRequest): Promise<Subscriber[]> {
    const rows = await this.store.db
      .selectFrom("subscribers")
      .selectAll()
      .where("imsi", ">", after)
      .where("imsi", ">=", first)
      .$if(last !== "", (query) => query.where("imsi", "<=", last))
      .$if(search !== "", (query) => query.where(matches(search)))
      .orderBy("imsi", descending ? "desc" : "asc")
      .limit(Math.min(limit || MAX_PAGE, MAX_PAGE))
      .execute();
    return rows.map((row) => this.describe(row, secrets));
  }

  count(): Promise<CountSubscribersResponse> {
    return this.store.db
      .selectFrom("subscribers")
      .select([sql<number>`count(*)`.as("subscribers"), sql<number>`count(aaa_server)`.as("registrations")])
      .executeTakeFirstOrThrow();
  }

  describe(row: SubscriberRow, secrets = false): Subscriber {
    return {
      profile: profileOf(row),
      credentials: secrets ? this.keys.open(row) : null,
      tuak: row.tuak !== null,
      sqn: row.sqn,
      registration: { aaaServer: row.aaaServer ?? "", epoch: row.epoch, access: row.access },
      lastFailure: row.lastFailure,
    };
  }
}
