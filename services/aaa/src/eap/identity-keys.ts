import { randomBytes } from "node:crypto";
import { IDENTITY_KEY_LENGTH, MAX_IDENTITY_KEYS, type IdentityKey } from "@wlancore/identity";
import { lock, required, type Vault } from "@wlancore/platform";
import type { IdentityKey as KeyDescription } from "@wlancore/protos";
import type { Kysely } from "kysely";
import type { AaaConfig } from "../config.ts";
import type { Tables } from "../schema.ts";

export const KEY_REFRESH_MS = 1000;

/** The keys of temporary identities (TS 33.234 6.4.2): one active, the others suspended. Replicas share them. */
export class IdentityKeys {
  /** Newest first. */
  private held: (IdentityKey & { createdAt: Date })[] = [];

  constructor(
    private readonly db: Kysely<Tables>,
    private readonly vault: Vault,
    private readonly config: AaaConfig["identityKeys"],
  ) {}

  get all(): readonly IdentityKey[] {
    return this.held;
  }

  get active(): IdentityKey {
    return required(this.held[0], "an identity key");
  }

  describe(): KeyDescription[] {
    return this.held.map(({ indicator, createdAt }, i) => ({
      indicator,
      createdAt: createdAt.toISOString(),
      active: i === 0,
    }));
  }

  async reload(): Promise<void> {
    const rows = await this.db.selectFrom("identityKeys").selectAll().orderBy("generation", "desc").execute();
    this.held = rows.map(({ generation, key, createdAt }) => ({
      indicator: generation % MAX_IDENTITY_KEYS,
      key: this.vault.open(`identity key ${generation}`, key),
      createdAt,
    }));
  }

  /** Takes up another replica's rotation, or makes the one that is due. */
  async refresh(): Promise<void> {
    await this.reload();
    if (this.isDue(this.held[0]?.createdAt)) await this.rotate({ ifDue: true });
  }

  async rotate({ ifDue = false } = {}): Promise<void> {
    await this.db.transaction().execute(async (tx) => {
      await lock(tx, "identity keys");
      const newest = await tx
        .selectFrom("identityKeys")
        .selectAll()
        .orderBy("generation", "desc")
        .executeTakeFirst();
      if (ifDue && !this.isDue(newest?.createdAt)) return;
      const generation = (newest?.generation ?? -1) + 1;
      const key = this.vault.seal(`identity key ${generation}`, randomBytes(IDENTITY_KEY_LENGTH));
      await tx.insertInto("identityKeys").values({ generation, key }).execute();
      await tx
        .deleteFrom("identityKeys")
        .where("generation", "<=", generation - this.config.keep)
        .execute();
    });
    await this.reload();
  }

  /** Gives how many were under another master key. */
  async reseal(): Promise<number> {
    const stale = await this.db
      .selectFrom("identityKeys")
      .selectAll()
      .where(this.vault.isStale("key"))
      .execute();
    for (const { generation, key } of stale) {
      const label = `identity key ${generation}`;
      await this.db
        .updateTable("identityKeys")
        .set({ key: this.vault.seal(label, this.vault.open(label, key)) })
        .where("generation", "=", generation)
        .execute();
    }
    return stale.length;
  }

  private isDue(createdAt: Date | undefined): boolean {
    return !createdAt || Date.now() - createdAt.getTime() >= this.config.rotateSeconds * 1000;
  }
}
