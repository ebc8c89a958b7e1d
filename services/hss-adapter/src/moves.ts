import { Conflict, Refusal, required, type Store } from "@wlancore/platform";
import type { Subscriber } from "@wlancore/protos";
import type { Keys } from "./keys.ts";
import { asJson } from "./outside/rows.ts";
import { userUnknown } from "./rows.ts";
import type { SubscriberRow, Tables } from "./schema.ts";

/** A subscriber's move from one HSS to another, with its SQN and its registration. It ends no session. */
export class Moves {
  constructor(
    private readonly store: Store<Tables>,
    private readonly keys: Keys,
  ) {}

  handOver(imsi: string): Promise<SubscriberRow> {
    return this.store.db
      .updateTable("subscribers")
      .set({ moving: true })
      .where("imsi", "=", imsi)
      .returningAll()
      .executeTakeFirstOrThrow(() => userUnknown(imsi));
  }

  async takeOver(subscriber: Subscriber): Promise<void> {
    const { subscription, pdns, provisional, guest, ...profile } = required(subscriber.profile, "profile");
    const { aaaServer, epoch, access } = required(subscriber.registration, "registration");
    const row = {
      ...profile,
      ...this.keys.seal(profile.imsi, required(subscriber.credentials, "credentials")),
      subscription: required(subscription, "subscription"),
      pdns: asJson(pdns),
      sqn: subscriber.sqn,
      aaaServer: aaaServer || null,
      epoch,
      access,
      lastFailure: subscriber.lastFailure,
      moving: false,
    };
    await this.store.change(async ({ tx }) => {
      const held = await tx
        .selectFrom("subscribers")
        .selectAll()
        .where("imsi", "=", row.imsi)
        .forUpdate()
        .executeTakeFirst();
      if (held && !held.moving) {
        // The same move, repeated: this copy has been in service since.
        if (held.credentialsVersion >= row.credentialsVersion) return;
        throw new Refusal("subscriber-exists", `both HSSs hold a subscriber ${row.imsi}`);
      }
      if (held) {
        const values = { ...row, sqn: Math.max(row.sqn, held.sqn) };
        await tx.updateTable("subscribers").set(values).where("imsi", "=", row.imsi).execute();
        return;
      }
      // There was no row to lock, so another may have added one since.
      await tx
        .insertInto("subscribers")
        .values(row)
        .onConflict((conflict) => conflict.doNothing())
        .returning("imsi")
        .executeTakeFirstOrThrow(() => new Conflict(`${row.imsi} was added during its move`));
    });
  }

  async finishHandOver(imsi: string): Promise<void> {
    await this.store.db
      .deleteFrom("subscribers")
      .where("imsi", "=", imsi)
      .where("moving", "=", true)
      .execute();
  }
}
