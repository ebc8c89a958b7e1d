import { isImsi } from "@wlancore/identity";
import { events, Refusal, required, type Change, type Store } from "@wlancore/platform";
import type {
  AddSubscriberRequest,
  CountSubscribersResponse,
  ListSubscribersRequest,
  Subscriber,
  Subscription,
  UpdateSubscriberRequest,
} from "@wlancore/protos";
import { sql, type RawBuilder } from "kysely";
import type { Keys } from "./keys.ts";
import { lockSubscriber, profileOf, userUnknown } from "./rows.ts";
import type { SubscriberRow, Tables } from "./schema.ts";

const MAX_PAGE = 1000;

/** By the clock, so that it still rises when a subscriber is deleted and added again. */
function nextVersion(last = 0): number {
  return Math.max(last + 1, Date.now());
}

function staticAddresses(subscription: Subscription | undefined): string[] {
  return subscription?.apns.flatMap(({ ipv4, ipv6 }) => [ipv4, ipv6].filter(Boolean)) ?? [];
}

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
      announceAddresses(change, imsi, version, undefined, row.subscription);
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
      announceAddresses(change, imsi, version, before.subscription, subscription);
      if (row.aaaServer && subscription.barred) {
        change.emit(events.subscriberCancelled, { imsi, version, cause: "subscriber-barred" });
      } else if (row.aaaServer) {
        change.emit(events.subscriberUpdated, { profile: profileOf(row) });
      }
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
      const version = nextVersion(row.version);
      announceAddresses(change, imsi, version, row.subscription, undefined);
      if (row.aaaServer)
        change.emit(events.subscriberCancelled, { imsi, version, cause: "subscriber-deleted" });
    });
  }

  async list({ after, first, last, limit, secrets, search }: ListSubscribersRequest): Promise<Subscriber[]> {
    const rows = await this.store.db
      .selectFrom("subscribers")
      .selectAll()
      .where("imsi", ">", after)
      .where("imsi", ">=", first)
      .$if(last !== "", (query) => query.where("imsi", "<=", last))
      .$if(search !== "", (query) => query.where(matches(search)))
      .orderBy("imsi")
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

function announceAddresses(
  { emit }: Change<Tables>,
  imsi: string,
  version: number,
  before: Subscription | undefined,
  after: Subscription | undefined,
): void {
  const addresses = staticAddresses(after);
  if (addresses.join() !== staticAddresses(before).join()) {
    emit(events.staticAddressesChanged, { imsi, version, addresses });
  }
}
