import { events, lock, note, Refusal, type Change, type Flows, type Platform } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import type { AaaConfig } from "../config.ts";
import type { Tables } from "../schema.ts";
import { rulesOf, type Filters } from "./filters.ts";
import { Holding, isWlan } from "./holding.ts";

/** Handshakes in flight included. */
export const MAX_SESSIONS_PER_SUBSCRIBER = 2048;

/**
 * The one way to change a subscriber's sessions. Its lock makes limits exact across replicas, and it purges
 * the registration in the transaction that leaves the subscriber with nothing (TS 23.234 7.5, 7.10.3).
 */
export class Registry {
  private readonly endings;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly filters: Filters,
    private readonly wlan: AaaConfig["wlan"],
  ) {
    this.endings = platform.metrics.counter("sessions_ended", "Sessions that aaa has ended.", [
      "kind",
      "cause",
    ]);
  }

  /** Does nothing for a subscriber who has no session. */
  change<T>(imsi: string, work: (holding: Holding) => Promise<T>): Promise<T | undefined> {
    return this.run(imsi, undefined, work);
  }

  /** Registers the subscriber here, if need be. */
  async open<T>(profile: Profile, work: (holding: Holding) => Promise<T>): Promise<T> {
    return (await this.run(profile.imsi, profile, async (holding) => {
      if (holding.sessions.length >= MAX_SESSIONS_PER_SUBSCRIBER) {
        throw new Refusal(
          "overloaded",
          `${profile.imsi} has ${MAX_SESSIONS_PER_SUBSCRIBER} sessions already`,
        );
      }
      return work(holding);
    })) as T;
  }

  private async run<T>(
    imsi: string,
    profile: Profile | undefined,
    work: (holding: Holding) => Promise<T>,
  ): Promise<T | undefined> {
    const done = await this.platform.store.change(async (change) => {
      const holding = await load(this.platform.flows, change, imsi, profile);
      if (!holding) return undefined;
      const rules = rulesOf(holding);
      const result = await work(holding);
      await this.settle(holding);
      return { result, holding, filters: await this.filters.announce(holding, rules) };
    });
    if (done?.filters) await this.filters.hurry(done.filters);
    for (const step of done?.holding.afterCommit ?? []) step();
    for (const { session, cause } of done?.holding.ended ?? []) {
      const { kind } = session.detail;
      this.endings.inc({ kind, cause });
      this.platform.log.info({ imsi, session: session.id, cause }, `${kind} session ended`);
    }
    return done?.result;
  }

  private async settle(holding: Holding): Promise<void> {
    const lastWlanSessionEnded =
      holding.ended.some(({ session }) => isWlan(session)) && holding.wlanSessions.length === 0;
    // TS 23.234 7.5, step 3.
    if (lastWlanSessionEnded && this.wlan.endsTunnels)
      await holding.endAll(holding.tunnels, "wlan-session-ended");
    if (holding.sessions.length > 0) return;
    const { imsi } = holding.profile;
    await holding.change.tx.deleteFrom("registrations").where("imsi", "=", imsi).execute();
    note("nothing left", { imsi });
    holding.change.emit(events.purgeDue, { imsi, epoch: holding.epoch });
  }
}

async function load(
  flows: Flows,
  change: Change<Tables>,
  imsi: string,
  profile: Profile | undefined,
): Promise<Holding | undefined> {
  const { tx } = change;
  await lock(tx, `aaa ${imsi}`);
  const registration = await tx
    .selectFrom("registrations")
    .selectAll()
    .where("imsi", "=", imsi)
    .executeTakeFirst();
  if (registration) {
    const sessions = await tx
      .selectFrom("sessions")
      .selectAll()
      .where("imsi", "=", imsi)
      .orderBy("position")
      .execute();
    return new Holding(flows, change, registration.epoch, registration.profile, sessions);
  }
  if (!profile) return undefined;
  const { epoch } = await tx
    .insertInto("registrations")
    .values({ imsi, profile })
    .returning("epoch")
    .executeTakeFirstOrThrow();
  return new Holding(flows, change, epoch, profile, []);
}
