import { sql, type Kysely } from "kysely";
import type { Keys } from "./keys.ts";
import { readSubscriber } from "./rows.ts";
import type { Tables } from "./schema.ts";

/** Of 16 random octets, or of their 15 steps, this few are distinct less than once in a million times. */
const FEW = 8;

/** Whether a person chose it: it repeats, counts in steps, or is text. */
export function looksChosen(key: Buffer): boolean {
  const steps = key.subarray(1).map((octet, i) => octet - key.readUInt8(i));
  return (
    new Set(key).size <= FEW ||
    new Set(steps).size <= FEW ||
    key.every((octet) => octet >= 0x20 && octet < 0x7f)
  );
}

/**
 * An OPc comes out of AES under the card's K, so it looks random and no two cards have the same. An operator's
 * OP is one for all its cards, and is often chosen by hand.
 */
export async function examineKeys(db: Kysely<Tables>, keys: Keys, imsi: string): Promise<string> {
  const row = await readSubscriber(db, imsi);
  const other = await db
    .selectFrom("subscribers")
    .select("imsi")
    .where(
      sql<boolean>`opc_digest = ${row.opcDigest} and (k_digest < ${row.kDigest} or k_digest > ${row.kDigest})`,
    )
    .limit(1)
    .executeTakeFirst();
  if (other) return `this SIM's OPc looks like an OP, since ${other.imsi} has the same with another K`;
  const { k, opc } = keys.open(row);
  return looksChosen(opc) && !looksChosen(k)
    ? "this SIM's OPc looks like an OP, since it has a pattern and a derived value has none"
    : "";
}
