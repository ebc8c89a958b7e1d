import { Refusal } from "@wlancore/platform";
import type { Kysely } from "kysely";
import type { Tables } from "../schema.ts";

const MAX_WATCHES = 1000;

/** The subscribers whose flows are all kept, and captured. */
export class Watches {
  private imsis = new Set<string>();

  constructor(private readonly db: Kysely<Tables>) {}

  get all(): string[] {
    return [...this.imsis];
  }

  has(imsi: string | undefined): boolean {
    return imsi !== undefined && this.imsis.has(imsi);
  }

  async reload(): Promise<void> {
    const rows = await this.db.selectFrom("watches").select("imsi").orderBy("imsi").execute();
    this.imsis = new Set(rows.map(({ imsi }) => imsi));
  }

  async add(imsi: string): Promise<void> {
    if (this.imsis.size >= MAX_WATCHES)
      throw new Refusal("invalid-request", `${MAX_WATCHES} subscribers are watched already`);
    await this.db
      .insertInto("watches")
      .values({ imsi })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await this.reload();
  }

  async remove(imsi: string): Promise<void> {
    await this.db.deleteFrom("watches").where("imsi", "=", imsi).execute();
    await this.reload();
  }
}
