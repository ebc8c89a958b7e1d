import { selectFor, versionOf, type PolicySet } from "@wlancore/andsf";
import { formatEndpoint } from "@wlancore/ip";
import { deleteWhere, gathered, type Vault } from "@wlancore/platform";
import type { AndsfDevice, ListDevicesRequest } from "@wlancore/protos";
import type { Pulled } from "@wlancore/s14";
import { sql, type Kysely, type Selectable } from "kysely";
import type { Tables } from "./schema.ts";

const MAX_PAGE = 1000;
/** How long after a push a pull or a move counts as its outcome. */
const ANSWER_SECONDS = 60;

export type Device = Selectable<Tables["devices"]>;

export function isCurrent({ imsi, pull }: Device, set: PolicySet): boolean {
  return versionOf(selectFor(set, { ...pull, imsi })) === pull.version;
}

/** The devices that have pulled, one for each subscriber, for 30 days. */
export class Devices {
  constructor(
    private readonly db: Kysely<Tables>,
    private readonly vault: Vault,
  ) {}

  async record({
    imsi,
    location,
    technologies,
    pushTo,
    security,
    version,
    policies,
    pushKey,
  }: Pulled): Promise<void> {
    const pull = { location, technologies, pushTo, security, version, policies };
    const row = { pull, sealed: this.vault.seal(`push key of ${imsi}`, pushKey), pulledAt: new Date() };
    await this.db
      .insertInto("devices")
      .values({ imsi, ...row })
      .onConflict((conflict) => conflict.column("imsi").doUpdateSet(row))
      .execute();
  }

  pushKey({ imsi, sealed }: Device): Buffer | undefined {
    return this.vault.tryOpen(`push key of ${imsi}`, sealed);
  }

  page({ imsi, after, limit }: ListDevicesRequest): Promise<Device[]> {
    return this.db
      .selectFrom("devices")
      .selectAll()
      .where("imsi", ">", after)
      .$if(imsi !== "", (query) => query.where("imsi", "=", imsi))
      .orderBy("imsi")
      .limit(Math.min(limit || MAX_PAGE, MAX_PAGE))
      .execute();
  }

  describe(device: Device, set: PolicySet): AndsfDevice {
    const { imsi, pull, pulledAt } = device;
    return {
      imsi,
      address: formatEndpoint(pull.pushTo),
      security: pull.security,
      policies: [...pull.policies],
      pulledAt: pulledAt.toISOString(),
      current: isCurrent(device, set),
    };
  }

  /** False if this change or a later one has been pushed already, as when its event comes twice. */
  async notePush(
    imsi: string,
    pushedSerial: number,
    notification: number,
    traceparent: string,
  ): Promise<boolean> {
    const noted = await this.db
      .updateTable("devices")
      .set({ pushedSerial, notification, traceparent, pushedAt: new Date() })
      .where("imsi", "=", imsi)
      .where("pushedSerial", "<", pushedSerial)
      .returning("imsi")
      .executeTakeFirst();
    return noted !== undefined;
  }

  readonly recentPush = gathered(async (imsis: string[]) => {
    const { rows } = await sql<{ imsi: string; notification: number; traceparent: string }>`
      select imsi, notification, traceparent from devices
      where imsi = any(${imsis}) and pushed_at > now() - ${ANSWER_SECONDS} * interval '1 second'`.execute(
      this.db,
    );
    return imsis.map((imsi) => rows.find((row) => row.imsi === imsi));
  });

  async prune(): Promise<void> {
    await deleteWhere(this.db, "devices", sql`pulled_at < now() - interval '30 days'`);
  }
}
