import { events, note, Refusal, SharedCommits, type Platform } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import type { AaaConfig } from "../config.ts";
import type { Session, Tables } from "../schema.ts";
import { rulesOf, type Filters } from "./filters.ts";
import { Holding, isEmergency, isWlan } from "./holding.ts";
import { ledger } from "./ledger.ts";

/** Handshakes in flight included. */
const MAX_SESSIONS_PER_SUBSCRIBER = 2048;

/**
 * The one way to change a subscriber's sessions. Its lock makes limits exact across replicas, and it purges
 * the registration in the transaction that leaves the subscriber with nothing (TS 23.234 7.5, 7.10.3).
 */
export class Registry {
  private readonly commits;
  private readonly endings;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly filters: Filters,
    private readonly wlan: AaaConfig["wlan"],
  ) {
    this.commits = new SharedCommits(platform.store, ledger);
    this.endings = platform.metrics.counter("sessions_ended", "Sessions that aaa has ended.", [
      "kind",
      "cause",
    ]);
  }

  /** Does nothing for a subscriber who has no session. If `work` throws, nothing has changed. */
  change<T>(imsi: string, work: (holding: Holding) => T): Promise<T | undefined> {
    return this.run(imsi, undefined, work);
  }

  /** Registers the subscriber here, if need be. */
  async open<T>(profile: Profile, work: (holding: Holding) => T): Promise<T> {
    return (await this.run(profile.imsi, profile, (holding) => {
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
    work: (holding: Holding) => T,
  ): Promise<T | undefined> {
    const done = await this.commits.run(imsi, (accounts, emit) => {
      const serial = accounts.serial++;
      const account = accounts.current.get(imsi) ?? (profile && { epoch: serial, profile, sessions: [] });
      if (!account) return undefined;
      const holding = new Holding(
        this.platform.flows,
        emit,
        account.epoch,
        account.profile,
        account.sessions,
      );
      const rules = rulesOf(holding);
      const result = work(holding);
      this.settle(holding, account.sessions);
      const filters = this.filters.announce(holding, rules, serial);
      if (holding.sessions.length > 0) accounts.current.set(imsi, holding);
      else accounts.current.delete(imsi);
      return { result, holding, filters };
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

  private settle(holding: Holding, before: readonly Session[]): void {
    const lastWlanSessionEnded =
      holding.ended.some(({ session }) => isWlan(session)) && holding.wlanSessions.length === 0;
    // TS 23.234 7.5, step 3.
    if (lastWlanSessionEnded && this.wlan.endsTunnels)
      holding.endAll(
        holding.tunnels.filter((session) => !isEmergency(session)),
        "wlan-session-ended",
      );
    leaveHome(holding, before);
    if (holding.sessions.length > 0 || holding.profile.guest) return;
    const { imsi } = holding.profile;
    note("nothing left", { imsi });
    holding.emit(events.purgeDue, { imsi, epoch: holding.epoch });
  }
}

/** Ends our session at a home server once no session here has it any more. */
function leaveHome(holding: Holding, before: readonly Session[]): void {
  const homeOf = ({ detail }: Session): string | undefined =>
    detail.links?.find(({ role }) => role === "home")?.id;
  for (const session of before.filter(homeOf)) {
    if (holding.sessions.some((other) => homeOf(other) === homeOf(session))) continue;
    const ending = holding.ended.find((ended) => ended.session.id === session.id);
    holding.tell(session, ["home"], ending?.cause ?? "session-terminated");
  }
}
