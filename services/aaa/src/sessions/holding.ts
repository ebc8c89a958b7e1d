import type { Cause } from "@wlancore/causes";
import { addressedTo, events, note, required, type Change, type Flows } from "@wlancore/platform";
import type { AccessPointOrder, Profile, Subscription } from "@wlancore/protos";
import type { Session, Tables, TunnelGrant, WlanSession } from "../schema.ts";

export function isTunnel(session: Session): session is Session<TunnelGrant> {
  return session.detail.kind === "tunnel";
}

export function isWlan(session: Session): session is Session<WlanSession> {
  return session.detail.kind === "wlan";
}

export function isCommitted({ position }: Session): boolean {
  return position > 0;
}

/** All that aaa holds for one subscriber, locked for the length of a transaction. */
export class Holding {
  /** What `end` and `forget` have removed. */
  readonly ended: { session: Session; cause: Cause }[] = [];

  readonly afterCommit: (() => void)[] = [];

  /** @param sessions oldest first */
  constructor(
    private readonly flows: Flows,
    readonly change: Change<Tables>,
    readonly epoch: number,
    public profile: Profile,
    public sessions: readonly Session[],
  ) {}

  get subscription(): Subscription {
    return required(this.profile.subscription, "subscription");
  }

  /** The committed ones, oldest first. */
  get tunnels(): Session<TunnelGrant>[] {
    return this.sessions.filter(isCommitted).filter(isTunnel);
  }

  get wlanSessions(): Session<WlanSession>[] {
    return this.sessions.filter(isCommitted).filter(isWlan);
  }

  find(id: string): Session | undefined {
    return this.sessions.find((session) => session.id === id);
  }

  async save(session: Session): Promise<void> {
    await this.change.tx
      .insertInto("sessions")
      .values(session)
      .onConflict((conflict) => conflict.column("id").doUpdateSet(session))
      .execute();
    const others = this.sessions.filter(({ id }) => id !== session.id);
    this.sessions = [...others, session].sort((a, b) => a.position - b.position);
  }

  /** Makes it count, as the subscriber's newest. */
  commit(session: Session): Promise<void> {
    const position = (this.sessions.at(-1)?.position ?? 0) + 1;
    return this.save({ ...session, position, startedAt: new Date() });
  }

  /** Ends a session, and orders its gateway or access point to do the same. */
  async end(session: Session, cause: Cause): Promise<void> {
    if (isTunnel(session)) {
      const abort = addressedTo(events.tunnelAbort, session.detail.gateway);
      this.change.emit(abort, { tunnelId: session.id, imsi: session.imsi, cause });
    } else if (isWlan(session) && isCommitted(session)) {
      this.order(session, { disconnect: cause });
    }
    await this.forget(session, cause);
  }

  /** Ends a session that its gateway or access point no longer has. */
  async forget(session: Session, cause: Cause): Promise<void> {
    await this.discard(session);
    if (!isCommitted(session)) return;
    this.ended.push({ session, cause });
    note(`end ${session.detail.kind} session`, { session: session.id, reason: cause });
    if (isWlan(session))
      this.change.emit(events.wlanSessionEnded, { sessionId: session.id, imsi: session.imsi, cause });
  }

  async discard(session: Session): Promise<void> {
    await this.change.tx.deleteFrom("sessions").where("id", "=", session.id).execute();
    this.sessions = this.sessions.filter(({ id }) => id !== session.id);
  }

  async endAll(sessions: readonly Session[], cause: Cause): Promise<void> {
    for (const session of sessions) await this.end(session, cause);
  }

  /** Ends the oldest of `sessions` until `limit` are left, each as a flow of its own. */
  async evict(sessions: readonly Session[], limit: number, cause: Cause): Promise<void> {
    for (const session of sessions.slice(0, Math.max(sessions.length - limit, 0))) {
      const flow = this.flows.start("eviction", { imsi: session.imsi, session: session.id, limit });
      await flow.run(() => this.end(session, cause));
      this.afterCommit.push(() => flow.succeed(cause));
    }
  }

  order(
    { id, imsi, detail }: Session<WlanSession>,
    order: Pick<AccessPointOrder, "disconnect" | "change">,
  ): void {
    this.change.emit(events.accessPointOrder, {
      sessionId: id,
      imsi,
      accessPoint: detail.accessPoint,
      ...order,
    });
  }
}
