import { Refusal } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import type { Kysely, SelectQueryBuilder } from "kysely";
import type { SubscriberRow, Tables } from "./schema.ts";

export function userUnknown(imsi: string): Refusal {
  return new Refusal("user-unknown", `the HSS has no subscriber ${imsi}`);
}

function select(db: Kysely<Tables>, imsi: string): SelectQueryBuilder<Tables, "subscribers", SubscriberRow> {
  return db.selectFrom("subscribers").selectAll().where("imsi", "=", imsi).where("moving", "=", false);
}

export function readSubscriber(db: Kysely<Tables>, imsi: string): Promise<SubscriberRow> {
  return select(db, imsi).executeTakeFirstOrThrow(() => userUnknown(imsi));
}

/** Holds the row until the transaction ends. */
export function lockSubscriber(tx: Kysely<Tables>, imsi: string): Promise<SubscriberRow> {
  return select(tx, imsi)
    .forUpdate()
    .executeTakeFirstOrThrow(() => userUnknown(imsi));
}

export function profileOf({ imsi, version, credentialsVersion, sim, subscription }: SubscriberRow): Profile {
  return { imsi, version, credentialsVersion, sim, subscription };
}
