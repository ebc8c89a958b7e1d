import { isImsi } from "@wlancore/identity";
import { Refusal } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import { sql, type Kysely, type SelectQueryBuilder } from "kysely";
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

export type ProfileRow = Pick<
  SubscriberRow,
  "imsi" | "version" | "credentialsVersion" | "sim" | "subscription" | "pdns" | "aaaServer" | "swxRoute"
>;

/** For each IMSI, in order. */
export async function readProfiles(
  db: Kysely<Tables>,
  imsis: readonly string[],
): Promise<(ProfileRow | undefined)[]> {
  const { rows } = await sql<ProfileRow>`
    select imsi, version, credentials_version, sim, subscription, pdns, aaa_server, swx_route
    from subscribers where imsi = any(${imsis}) and not moving`.execute(db);
  const found = new Map(rows.map((row) => [row.imsi, row]));
  return imsis.map((imsi) => found.get(imsi));
}

export function profileOf({
  imsi,
  version,
  credentialsVersion,
  sim,
  subscription,
  pdns,
}: ProfileRow): Profile {
  return { imsi, version, credentialsVersion, sim, subscription, pdns, provisional: false, guest: false };
}

/** One who is on the way to another HSS is at neither, and a purge that took them for deleted would be lost. */
export async function whyAbsent(db: Kysely<Tables>, imsi: string): Promise<Refusal> {
  const moving = db
    .selectFrom("subscribers")
    .select("imsi")
    .where("imsi", "=", imsi)
    .where("moving", "=", true);
  if (!isImsi(imsi) || !(await moving.executeTakeFirst())) return userUnknown(imsi);
  return new Refusal(
    "subscriber-changed",
    `${imsi} is being moved to another HSS; if that was cut short, set the range again`,
  );
}
