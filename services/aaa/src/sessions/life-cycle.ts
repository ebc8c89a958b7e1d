import { causeOr, type Cause } from "@wlancore/causes";
import { distinctValues, events, gathered, LapseWatch, required, type Platform } from "@wlancore/platform";
import type { SubscriberCancelled, TunnelMoved, TunnelReleased } from "@wlancore/protos";
import { sql } from "kysely";
import { recordTunnels } from "../accounting.ts";
import type { Config } from "../config.ts";
import { allowTunnel } from "../policy.ts";
import type { Session, Tables } from "../schema.ts";
import { isCommitted, isEmergency, isTunnel, type Holding } from "./holding.ts";
import { apnNames, tunnelExpiry } from "./profiles.ts";
import type { Registrar } from "./registrar.ts";
import type { Registry } from "./registry.ts";

const SWEEP_MS = 1000;
const SWEEP_BATCH = 500;
const gateway = sql<string>`detail->>'gateway'`;

/** All that ends or changes a session after its admission: events, the operator, and time. */
export class LifeCycle {
  private readonly lapses;
  private readonly record = gathered((reports: TunnelReleased[]) =>
    recordTunnels(this.platform.store.db, reports),
  );

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly registry: Registry,
    private readonly registrar: Registrar,
    private readonly config: Config,
  ) {
    this.lapses = new LapseWatch(platform.leases, config.leases.graceSeconds * 1000);
  }

  async start(): Promise<void> {
    const { bus, lifetime } = this.platform;
    await Promise.all([
      bus.consume("aaa", events.tunnelReleased, (report) => this.released(report)),
      bus.consume("aaa", events.tunnelMoved, (event) => this.moved(event)),
      bus.consume("aaa", events.subscriberCancelled, (event) => this.cancelled(event)),
      bus.consume("aaa", events.subscriberUpdated, ({ profile }) =>
        this.registrar.update(required(profile, "profile")),
      ),
      bus.consume("aaa", events.purgeDue, (event) =>
        this.platform.flows.during("purge", { imsi: event.imsi }, () => this.registrar.purge(event)),
      ),
    ]);
    lifetime.every("ending expired sessions", SWEEP_MS, () => this.endExpired());
    lifetime.every("taking back refused sessions", SWEEP_MS, () => this.registrar.finishCancelling());
    lifetime.every("releasing a lost gateway's tunnels", SWEEP_MS, () => this.releaseOrphans());
  }

  /** TS 33.234 5.5. Gives the ids of the sessions that it ended. */
  async abort(imsi: string, id: string): Promise<string[]> {
    const ids = await this.registry.change(imsi, (holding) => {
      const sessions = holding.sessions.filter((session) => !id || session.id === id);
      holding.endAll(sessions, "aborted");
      return sessions.filter(isCommitted).map((session) => session.id);
    });
    return ids ?? [];
  }

  /** TS 23.234 7.10. */
  private async released(report: TunnelReleased): Promise<void> {
    if (report.established) await this.record(report);
    await this.registry.change(report.imsi, (holding) => {
      const session = holding.find(report.tunnelId);
      if (session) holding.forget(session, causeOr(report.cause, "released-by-gateway"));
    });
  }

  private async moved({ tunnelId, imsi, ...path }: TunnelMoved): Promise<void> {
    await this.registry.change(imsi, (holding) => {
      const session = holding.tunnels.find(({ id }) => id === tunnelId);
      if (session && path.moves > session.detail.moves)
        holding.save({ ...session, detail: { ...session.detail, ...path } });
    });
  }

  /** TS 23.234 7.4. */
  private async cancelled({ imsi, version, cause }: SubscriberCancelled): Promise<void> {
    await this.registry.change(imsi, (holding) => {
      const spared = (session: Session): boolean => cause === "subscriber-barred" && isEmergency(session);
      if (holding.profile.version <= version && !holding.profile.guest)
        holding.endAll(
          holding.sessions.filter((session) => !spared(session)),
          causeOr(cause, "aborted"),
        );
    });
  }

  private async endExpired(): Promise<void> {
    const due = await this.platform.store.db
      .selectFrom("sessions")
      .select(["id", "imsi"])
      .where("expiresAt", "<=", new Date())
      .limit(SWEEP_BATCH)
      .execute();
    await this.endEach("timeout", due, (session, holding) =>
      session.expiresAt && session.expiresAt <= new Date() ? this.expire(session, holding) : undefined,
    );
  }

  /** Gives the cause of its end, unless it is only due to be asked after. */
  private expire(session: Session, holding: Holding): Cause | undefined {
    if (!isCommitted(session)) return "handshake-timeout";
    if (!isTunnel(session)) return "session-timeout";
    const { detail } = session;
    const allowed = allowTunnel(holding.subscription, detail, apnNames(this.config), Date.now());
    if (!allowed.ok) return allowed.cause;
    if (detail.gateway || (detail.endsMs ?? Infinity) <= Date.now()) return "session-timeout";
    holding.save({ ...session, expiresAt: tunnelExpiry(allowed.value, detail, this.config) });
    holding.tell(session, ["access", "relayed"]);
    return undefined;
  }

  /** Nothing waits for a report that will never come. A gateway that comes back finds the aborts. */
  private async releaseOrphans(): Promise<void> {
    const { db } = this.platform.store;
    const holders = (): Promise<string[]> =>
      distinctValues(db, "sessions", gateway).then((names) => names.filter(Boolean));
    for (const name of await this.lapses.overdue(holders, Date.now())) {
      const orphans = await db
        .selectFrom("sessions")
        .select(["id", "imsi"])
        .where(gateway, "=", name)
        .limit(SWEEP_BATCH)
        .execute();
      await this.endEach("release", orphans, () => "gateway-lost");
    }
  }

  private async endEach(
    name: string,
    candidates: Pick<Session, "id" | "imsi">[],
    causeOf: (session: Session, holding: Holding) => Cause | undefined,
  ): Promise<void> {
    const ending = candidates.map(async ({ id, imsi }) => {
      // Another replica may get there first; a flow that never ends leaves no trace.
      const flow = this.platform.flows.start(name, { imsi, session: id });
      const cause = await flow.run(() =>
        this.registry.change(imsi, (holding) => {
          const session = holding.find(id);
          const reason = session && causeOf(session, holding);
          if (session && reason) holding.end(session, reason);
          return reason;
        }),
      );
      if (cause) flow.succeed(cause);
    });
    await Promise.all(ending);
  }
}
