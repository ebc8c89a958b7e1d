import { concat, Reader, u8 } from "@wlancore/bytes";
import { Refusal, type Vault } from "@wlancore/platform";
import type { Credentials } from "@wlancore/protos";
import {
  checkCredentials,
  createAlgorithm,
  type Algorithm,
  type Credentials as CardCredentials,
} from "@wlancore/sim";
import { sql, type Kysely } from "kysely";
import type { SubscriberRow, Tables } from "./schema.ts";

const RESEAL_BATCH = 1000;
const DIGEST_LENGTH = 16;
const RES_BITS = [32, 64, 128] as const;

/** Subscribers' keys as they are stored: K's length, K and OPc, sealed to the IMSI. */
export class Keys {
  constructor(private readonly vault: Vault) {}

  seal(
    imsi: string,
    credentials: Credentials,
  ): Pick<SubscriberRow, "keys" | "tuak" | "kDigest" | "opcDigest"> {
    const checked = checkCredentials(forCard(credentials));
    if (!checked.ok) throw new Refusal("invalid-request", checked.detail);
    const { k, opc, tuak } = credentials;
    const digest = (key: Buffer): Buffer =>
      this.vault.digest(`key ${key.toString("hex")}`).subarray(0, DIGEST_LENGTH);
    return {
      keys: this.vault.seal(`keys of ${imsi}`, concat(u8(k.length), k, opc)),
      tuak,
      kDigest: digest(k),
      opcDigest: digest(opc),
    };
  }

  open({ imsi, keys, tuak }: SubscriberRow): Credentials {
    const reader = new Reader(this.vault.open(`keys of ${imsi}`, keys), "stored keys");
    return { k: reader.take(reader.u8()), opc: reader.rest(), tuak };
  }

  /** Gives how many were under another master key. */
  async reseal(db: Kysely<Tables>): Promise<number> {
    for (let [after, count] = ["", 0]; ;) {
      const stale = await db
        .selectFrom("subscribers")
        .selectAll()
        .where("imsi", ">", after)
        .where(this.vault.isStale("keys"))
        .orderBy("imsi")
        .limit(RESEAL_BATCH)
        .execute();
      const rows = stale.map((row) => ({
        imsi: row.imsi,
        old: row.keys,
        ...this.seal(row.imsi, this.open(row)),
      }));
      const last = rows.at(-1);
      if (!last) return count;
      const column = (name: keyof typeof last): unknown[] => rows.map((row) => row[name]);
      await sql`
        update subscribers s set keys = n.keys, k_digest = n.k_digest, opc_digest = n.opc_digest
        from unnest(${column("imsi")}::text[], ${column("old")}::bytea[], ${column("keys")}::bytea[],
          ${column("kDigest")}::bytea[], ${column("opcDigest")}::bytea[]) as n (imsi, old, keys, k_digest, opc_digest)
        where s.imsi = n.imsi and s.keys = n.old and s.imsi > ${after} and s.imsi <= ${last.imsi}`.execute(
        db,
      );
      [after, count] = [last.imsi, count + rows.length];
    }
  }

  /** GSM-Milenage is Milenage with conversions c2 and c3, so a SIM needs no algorithm of its own here. */
  algorithm(row: SubscriberRow): Algorithm {
    return createAlgorithm(forCard(this.open(row)));
  }
}

function forCard({ k, opc, tuak }: Credentials): CardCredentials {
  if (!tuak) return { algorithm: "milenage", k, opc };
  const resBits = RES_BITS.find((bits) => bits === tuak.resBits);
  if (!resBits) throw new Refusal("invalid-request", "TUAK's RES has 32, 64 or 128 bits");
  return { algorithm: "tuak", k, topc: opc, resBits, keccakIterations: tuak.keccakIterations };
}
