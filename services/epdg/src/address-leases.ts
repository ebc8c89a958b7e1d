import { distinctValues, LapseWatch, type Platform } from "@wlancore/platform";
import type { StaticAddressesChanged } from "@wlancore/protos";
import { sql, type Kysely, type SelectQueryBuilder } from "kysely";
import { LRUCache } from "lru-cache";
import { AddressClaims, type Applicant } from "./address-claims.ts";
import type { Sealed } from "./checkpoints.ts";
import type { Tables } from "./schema.ts";

const ORPHAN_BATCH = 1000;
const MAX_DOUBTFUL = 10_000;
/** One a second while Postgres answers: longer than TCP goes on sending for a closed socket. */
const DOUBT_SWEEPS = 180;

/** Who holds which address, and how each comes free again. */
export class AddressLeases {
  readonly claims: AddressClaims;
  private readonly db;
  private readonly lapses;
  private readonly doubtful = new LRUCache<string, { sweeps: number }>({ max: MAX_DOUBTFUL });

  constructor(
    private readonly platform: Pick<Platform<Tables>, "store" | "leases" | "log">,
    graceSeconds: number,
  ) {
    this.db = platform.store.db;
    this.claims = new AddressClaims(platform, (tunnelId) =>
      this.doubtful.set(tunnelId, { sweeps: DOUBT_SWEEPS }),
    );
    this.lapses = new LapseWatch(platform.leases, graceSeconds * 1000);
  }

  /** With the checkpoints, so that no tunnel is restored to an address that may be another's. Gives those. */
  async release(tx: Kysely<Tables>, tunnelIds: readonly string[]): Promise<Sealed[]> {
    // Locked first, so that a takeover is either seen below or waits for us.
    const { rows } = await sql<{ address: string }>`
      select address from addresses
      where address in (select address from address_leases where tunnel_id = any(${tunnelIds}))
      order by address for update`.execute(tx);
    if (rows.length === 0) return [];
    await sql`delete from address_leases where tunnel_id = any(${tunnelIds})`.execute(tx);
    const checkpoints = await sql<Sealed>`
      delete from checkpoints where tunnel_id = any(${tunnelIds}) returning tunnel_id as id, sealed`.execute(
      tx,
    );
    await sql`
      delete from addresses a
      where address = any(${rows.map(({ address }) => address)})
        and not exists (select from address_leases where address = a.address)`.execute(tx);
    return checkpoints.rows;
  }

  /** Those of a gateway that is gone, and has no successor. aaa releases its grants by the same clock. */
  async orphans(): Promise<(Applicant & { gateway: string })[]> {
    const holders = (): Promise<string[]> => distinctValues(this.db, "address_leases", sql`gateway`);
    const [gateway] = await this.lapses.overdue(holders, Date.now());
    if (gateway === undefined) return [];
    const rows = await this.heldBy(gateway).limit(ORPHAN_BATCH).execute();
    return [...new Map(rows.map((row) => [row.tunnelId, { ...row, gateway }])).values()];
  }

  /** A claim that got no answer may still be carried out, also after the release of its tunnel. */
  async releaseDoubtful(): Promise<void> {
    const doubtful = [...this.doubtful.entries()];
    if (doubtful.length === 0) return;
    const tunnelIds = doubtful.map(([tunnelId]) => tunnelId);
    await this.db.transaction().execute((tx) => this.release(tx, tunnelIds));
    for (const [tunnelId, doubt] of doubtful) if (--doubt.sweeps === 0) this.doubtful.delete(tunnelId);
  }

  /** The tunnels, finished or not, for which a predecessor of this process has leased addresses. */
  inherited(): Promise<Applicant[]> {
    return this.heldBy(this.platform.leases.own.name).distinct().execute();
  }

  async reserveStatic(row: StaticAddressesChanged): Promise<void> {
    await this.db
      .insertInto("staticAddresses")
      .values(row)
      .onConflict((conflict) =>
        conflict.column("imsi").doUpdateSet(row).where("staticAddresses.version", "<", row.version),
      )
      .execute();
  }

  async count(): Promise<number> {
    const { count } = await this.db
      .selectFrom("addresses")
      .select(sql<number>`count(*)`.as("count"))
      .executeTakeFirstOrThrow();
    return count;
  }

  private heldBy(gateway: string): SelectQueryBuilder<Tables, "addressLeases" | "addresses", Applicant> {
    return this.db
      .selectFrom("addressLeases")
      .innerJoin("addresses", "addresses.address", "addressLeases.address")
      .select(["tunnelId", "imsi"])
      .where("gateway", "=", gateway);
  }
}
