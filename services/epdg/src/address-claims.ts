import type { Address } from "@wlancore/ip";
import { gathered, note, Refusal, type Platform } from "@wlancore/platform";
import { sql } from "kysely";
import type { Pool } from "./pool.ts";
import type { Tables } from "./schema.ts";

const SEARCH_BATCH = 64;

export interface Applicant {
  tunnelId: string;
  imsi: string;
}

export interface Wish {
  /** From the subscription. */
  fixed: Address | undefined;
  /** From the device, on a handover. */
  requested: Address | undefined;
}

export interface Leased {
  address: Address;
  text: string;
}

/** Finds and leases addresses through Postgres, so that no two replicas give one twice. */
export class AddressClaims {
  private readonly db;

  /** @param doubt told of a tunnel whose claim got no answer */
  constructor(
    private readonly platform: Pick<Platform<Tables>, "store" | "leases" | "log">,
    private readonly doubt: (tunnelId: string) => void,
  ) {
    this.db = platform.store.db;
  }

  /** Nothing if the pool is exhausted. */
  async acquire(pool: Pool, applicant: Applicant, wish: Wish): Promise<Leased | undefined> {
    const slot = (await this.takeWished(pool, applicant, wish)) ?? (await this.takeAny(pool, applicant));
    if (slot === undefined) return undefined;
    // A device that hands over keeps its interface ID.
    const kept = wish.requested && pool.slotOf(wish.requested) === slot ? wish.requested : undefined;
    return { address: kept ?? pool.address(slot), text: pool.text(slot) };
  }

  /** For a tunnel whose addresses are a PGW's. Its checkpoint and its release hang on a lease all the same. */
  async holdPlace(applicant: Applicant): Promise<void> {
    const place = `pdn ${applicant.tunnelId}`;
    await this.takeFree({ ...applicant, pool: place, slot: 0, address: place });
  }

  /** The attach fails with its claim, so whatever the tunnel turns out to hold can go. */
  private claim<T>({ tunnelId }: Applicant, statement: Promise<T>): Promise<T> {
    return statement.catch((error: unknown) => {
      this.doubt(tunnelId);
      throw error;
    });
  }

  private takeFree(claim: Applicant & Tables["addresses"]): Promise<boolean> {
    return this.claim(claim, this.takeAllFree(claim));
  }

  private async takeWished(
    pool: Pool,
    applicant: Applicant,
    { fixed, requested }: Wish,
  ): Promise<number | undefined> {
    const fixedSlot = fixed && pool.slotOf(fixed);
    if (fixedSlot !== undefined) {
      if (await this.take(pool, fixedSlot, applicant, "static")) return fixedSlot;
      throw new Refusal("static-address-in-use", `another subscriber's tunnel has ${pool.text(fixedSlot)}`);
    }
    if (fixed) {
      note("the static address is outside the pool", { pool: pool.name });
      this.platform.log.warn(
        { imsi: applicant.imsi },
        `the static address is outside ${pool.name}, so the pool gives another`,
      );
    }
    const slot = requested && pool.slotOf(requested);
    return slot !== undefined && (await this.take(pool, slot, applicant, "requested")) ? slot : undefined;
  }

  private async takeAny(pool: Pool, applicant: Applicant): Promise<number | undefined> {
    const start = pool.next();
    if (await this.takeFree({ ...applicant, pool: pool.name, slot: start, address: pool.text(start) }))
      return start;
    for (const [first, last] of [
      [start + 1, pool.last],
      [pool.first, start - 1],
    ] as const) {
      for await (const slot of this.freeSlots(pool, first, last)) {
        if (!(await this.takeFree({ ...applicant, pool: pool.name, slot, address: pool.text(slot) })))
          continue;
        pool.continueAfter(slot);
        return slot;
      }
    }
    return undefined;
  }

  private async *freeSlots(pool: Pool, first: number, last: number): AsyncGenerator<number> {
    for (let from = first; from <= last;) {
      // The offset keeps Postgres from counting out the whole range before it looks at the first slot.
      const { rows } = await sql<{ slot: number }>`
        select slot from (select generate_series(${from}::integer, ${last}::integer) as slot) candidates
        where not exists (select from addresses where pool = ${pool.name} and slot = candidates.slot offset 0)
        limit ${SEARCH_BATCH}`.execute(this.db);
      yield* rows.map(({ slot }) => slot);
      from = (rows[SEARCH_BATCH - 1]?.slot ?? last) + 1;
    }
  }

  private readonly takeAllFree = gathered(
    async (claims: (Applicant & Tables["addresses"])[]): Promise<boolean[]> => {
      const { rows } = await sql<{ tunnelId: string; address: string }>`
      with claims as (
        select distinct on (address) * from jsonb_to_recordset(${JSON.stringify(claims)})
          as c (address text, pool text, slot integer, imsi text, "tunnelId" uuid)
        order by address
      ), taken as (
        insert into addresses (address, pool, slot, imsi)
        select address, pool, slot, imsi from claims c
        where not exists (select from static_addresses where addresses @> array[c.address] offset 0)
        on conflict do nothing
        returning address
      )
      insert into address_leases (tunnel_id, address, gateway)
      select "tunnelId", address, ${this.platform.leases.own.name} from claims where address in (select address from taken)
      returning tunnel_id, address`.execute(this.db);
      const taken = new Set(rows.map(({ tunnelId, address }) => tunnelId + address));
      return claims.map(({ tunnelId, address }) => taken.has(tunnelId + address));
    },
  );

  /** An address that was wished for may be one that the same subscriber holds already. */
  private async take(
    pool: Pool,
    slot: number,
    { tunnelId, imsi }: Applicant,
    how: "static" | "requested",
  ): Promise<boolean> {
    const address = pool.text(slot);
    const unreserved = sql`not exists (select from static_addresses where addresses @> array[${address}::text])`;

    const taking = sql`
      with taken as (
        insert into addresses (address, pool, slot, imsi)
        select ${address}, ${pool.name}, ${slot}, ${imsi} where ${how === "static" ? sql`true` : unreserved}
        on conflict (address) do update set imsi = excluded.imsi where addresses.imsi = excluded.imsi
        returning address
      )
      insert into address_leases (tunnel_id, address, gateway)
      select ${tunnelId}, address, ${this.platform.leases.own.name} from taken
      returning address`.execute(this.db);
    return (await this.claim({ tunnelId, imsi }, taking)).rows.length > 0;
  }
}
