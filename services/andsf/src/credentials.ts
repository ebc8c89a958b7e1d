import { randomBytes } from "node:crypto";
import { deleteWhere, type Vault } from "@wlancore/platform";
import type { CreateAccountResponse } from "@wlancore/protos";
import type { DmAccount, StoredKey } from "@wlancore/s14";
import { sql, type Kysely } from "kysely";
import type { Tables } from "./schema.ts";

const KEYS_PER_SUBSCRIBER = 4;
const RAND_LENGTH = 16;
const KS_LENGTH = 32;
const PASSWORD_OCTETS = 18;
const RESEAL_BATCH = 1000;

/** What devices prove themselves with: bootstrapped keys, and the passwords of OMA DM. */
export class Credentials {
  constructor(
    private readonly db: Kysely<Tables>,
    private readonly vault: Vault,
  ) {}

  async storeKey({ btid, imsi, impi, rand, ks, expiresAt }: StoredKey): Promise<void> {
    const sealed = this.vault.seal(`key ${btid} of ${imsi}`, Buffer.concat([rand, ks, Buffer.from(impi)]));
    await sql`
      with surplus as (
        delete from keys where btid in (
          select btid from keys where imsi = ${imsi} order by expires_at desc offset ${KEYS_PER_SUBSCRIBER - 1})
      )
      insert into keys (btid, imsi, sealed, expires_at) values (${btid}, ${imsi}, ${sealed}, ${new Date(expiresAt)})`.execute(
      this.db,
    );
  }

  /** One under a master key that has been given up is unknown, and the device bootstraps again. */
  async fetchKey(btid: string): Promise<StoredKey | undefined> {
    if (btid.includes("\0")) return undefined;
    const row = await this.db.selectFrom("keys").selectAll().where("btid", "=", btid).executeTakeFirst();
    const plain = row && this.vault.tryOpen(`key ${btid} of ${row.imsi}`, row.sealed);
    if (!plain) return undefined;
    const end = RAND_LENGTH + KS_LENGTH;
    const parts = {
      rand: plain.subarray(0, RAND_LENGTH),
      ks: plain.subarray(RAND_LENGTH, end),
      impi: plain.toString("utf8", end),
    };
    return { btid, imsi: row.imsi, expiresAt: row.expiresAt.getTime(), ...parts };
  }

  async createAccount(imsi: string): Promise<CreateAccountResponse> {
    const draw = (): string => randomBytes(PASSWORD_OCTETS).toString("base64url");
    const passwords = { password: draw(), serverPassword: draw() };
    const row = {
      sealed: this.vault.seal(`account of ${imsi}`, Buffer.from(JSON.stringify(passwords))),
      nonce: Buffer.alloc(0),
      serverNonce: Buffer.alloc(0),
    };
    await this.db
      .insertInto("accounts")
      .values({ imsi, ...row })
      .onConflict((conflict) => conflict.column("imsi").doUpdateSet(row))
      .execute();
    return passwords;
  }

  async account(imsi: string): Promise<DmAccount | undefined> {
    const row = await this.db
      .selectFrom("accounts")
      .selectAll()
      .where("imsi", "=", imsi.replaceAll("\0", ""))
      .executeTakeFirst();
    if (!row) return undefined;
    const passwords = JSON.parse(
      this.vault.open(`account of ${imsi}`, row.sealed).toString(),
    ) as CreateAccountResponse;
    return { ...passwords, nonce: row.nonce, serverNonce: row.serverNonce };
  }

  async saveNonces(
    imsi: string,
    { nonce, serverNonce }: Pick<DmAccount, "nonce" | "serverNonce">,
  ): Promise<void> {
    await this.db.updateTable("accounts").set({ nonce, serverNonce }).where("imsi", "=", imsi).execute();
  }

  /** An expired key stays for an hour, so that its use is refused as that. */
  async prune(): Promise<void> {
    await deleteWhere(this.db, "keys", sql`expires_at < now() - interval '1 hour'`);
  }

  /** Gives how many accounts were under another master key. */
  async reseal(): Promise<number> {
    for (let count = 0; ;) {
      const stale = await this.db
        .selectFrom("accounts")
        .select(["imsi", "sealed"])
        .where(this.vault.isStale("sealed"))
        .limit(RESEAL_BATCH)
        .execute();
      for (const { imsi, sealed } of stale) {
        const label = `account of ${imsi}`;
        await this.db
          .updateTable("accounts")
          .set({ sealed: this.vault.seal(label, this.vault.open(label, sealed)) })
          .where("imsi", "=", imsi)
          .where("sealed", "=", sealed)
          .execute();
      }
      count += stale.length;
      if (stale.length < RESEAL_BATCH) return count;
    }
  }
}
