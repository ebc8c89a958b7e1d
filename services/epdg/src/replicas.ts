import { lock, Refusal, type Platform } from "@wlancore/platform";
import { sql } from "kysely";
import type { Tables } from "./schema.ts";

const MAX_REPLICAS = 255;

/** Numbers the gateways. A number is the first octet of every SPI that its gateway makes, and its successor inherits it. */
export class Replicas {
  private numbers = new Map<string, number>();
  private addresses = new Map<number, string>();

  private constructor(
    private readonly platform: Pick<Platform<Tables>, "store" | "leases">,
    readonly own: number,
  ) {}

  static async join(platform: Pick<Platform<Tables>, "store" | "leases">): Promise<Replicas> {
    const { name } = platform.leases.own;
    const live = (await platform.leases.live()).map((lease) => lease.name);
    const own = await platform.store.db.transaction().execute(async (tx) => {
      await lock(tx, "replicas");
      await sql`
        delete from replicas r
        where name <> all(${live}) and joined_at < now() - interval '1 hour'
          and not exists (select from address_leases where gateway = r.name)`.execute(tx);
      const { rows } = await sql<{ number: number }>`
        insert into replicas (name, number)
        select ${name}, free from generate_series(1, ${MAX_REPLICAS}::int) free
        where free not in (select number from replicas where name <> ${name})
        order by free limit 1
        on conflict (name) do update set joined_at = now()
        returning number`.execute(tx);
      return rows[0]?.number;
    });
    if (own === undefined) throw new Refusal("overloaded", `a core has at most ${MAX_REPLICAS} gateways`);
    return new Replicas(platform, own);
  }

  /** For S2b (TS 23.007 18). It stays while tunnels are restored, since a new value makes a PGW drop them. */
  async restartCounter(): Promise<number> {
    const { rows } = await sql<{ restarts: number }>`
      update replicas r
      set restarts = (restarts + (not exists (select from checkpoints where gateway = r.name))::int) % 256
      where name = ${this.platform.leases.own.name} returning restarts`.execute(this.platform.store.db);
    return rows[0]?.restarts ?? 0;
  }

  /** `HOST:PORT` of another replica that is alive. */
  addressOf(replica: number): string | undefined {
    return this.addresses.get(replica);
  }

  async refresh(): Promise<void> {
    const { leases, store } = this.platform;
    const others = leases.known.filter(({ service, id }) => service === "epdg" && id !== leases.own.id);
    if (others.some(({ id }) => !this.numbers.has(id))) {
      const rows = await store.db.selectFrom("replicas").select(["name", "number"]).execute();
      this.numbers = new Map(
        others.flatMap(({ id, name }) =>
          rows.filter((row) => row.name === name).map(({ number }) => [id, number]),
        ),
      );
    }
    this.addresses = new Map(others.map(({ id, address }) => [this.numbers.get(id) ?? 0, address]));
    this.addresses.delete(0);
  }
}
