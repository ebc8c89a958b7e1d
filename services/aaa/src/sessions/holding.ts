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

export function isCommitted({ position }: Pick<Session, "position">): boolean {
  return position > 0;
}

/** No subscription gives it, and none takes it away. */
export function isEmergency({ detail }: Pick<Session, "detail">): boolean {
  return Boolean(detail.kind === "wlan" ? detail.access.emergency : detail.emergency);
}

/** All that aaa holds for one subscriber, locked for the length of a transaction. The registry stores what is left of it. */
export class Holding {
  /** What `end` and `forget` have removed. */
  readonly ended: { session: Session; cause: Cause }[] = [];

  readonly afterCommit: (() => void)[] = [];

  /** @param sessions oldest first */
  constructor(
    private readonly flows: Flows,
    readonly emit: Change<Tables>["emit"],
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

  save(session: Session): void {
    const others = this.sessions.filter(({ id }) => id !== session.id);
    this.sessions = [...others, session].sort((a, b) => a.position - b.position);
  }

  /** Makes it count, as the subscriber's newest. */
  commit(session: Session): void {
    const position = (this.sessions.at(-1)?.position ?? 0) + 1;
    this.save({ ...session, position, startedAt: new Date() });
  }

  /** Ends a session, and orders its gateway or access point to do the same. */
  end(session: Session, cause: Cause): void {
    this.tell(session, ["access", "relayed", "pgw"], cause);
    if (isTunnel(session) && session.detail.gateway) {
      const abort = addressedTo(events.tunnelAbort, session.detail.gateway);
      this.emit(abort, { tunnelId: session.id, imsi: session.imsi, cause });
    } else if (isWlan(session) && isCommitted(session)) {
      this.order(session, { disconnect: cause });
    }
    this.forget(session, cause);
  }

  /** Ends a session that its gateway or access point no longer has. */
  forget(session: Session, cause: Cause): void {
    this.discard(session);
    if (!isCommitted(session)) return;
    this.ended.push({ session, cause });
    note(`end ${session.detail.kind} session`, { session: session.id, reason: cause });
    if (isWlan(session))
      this.emit(events.wlanSessionEnded, { sessionId: session.id, imsi: session.imsi, cause });
  }

  discard(session: Session): void {
    this.sessions = this.sessions.filter(({ id }) => id !== session.id);
  }

  endAll(sessions: readonly Session[], cause: Cause): void {
    for (const session of sessions) this.end(session, cause);
  }

  /** Ends the oldest of `sessions` until `limit` are left, each as a flow of its own. */
  evict(sessions: readonly Session[], limit: number, cause: Cause): void {
    for (const session of sessions.slice(0, Math.max(sessions.length - limit, 0))) {
      const flow = this.flows.start("eviction", { imsi: session.imsi, session: session.id, limit });
      flow.run(() => this.end(session, cause));
      this.afterCommit.push(() => flow.succeed(cause));
    }
  }

  /** Tells these ends of its Diameter sessions that it has ended or, without a cause, changed. */
  tell({ imsi, detail }: Session, roles: readonly string[], cause?: Cause): void {
    for (const session of detail.links ?? [])
      if (roles.includes(session.role))
        this.emit(events.diameterOrder, { imsi, session, cause, atMs: Date.now() });
  }

  order(session: Session<WlanSession>, order: Pick<AccessPointOrder, "disconnect" | "change">): void {
    const { id, imsi, detail } = session;
    if (order.change) this.tell(session, ["access"]);
    if (!detail.accessPoint.clientAddress) return;
    this.emit(events.accessPointOrder, {
      sessionId: id,
      imsi,
      accessPoint: detail.accessPoint,
      ...order,
    });
  }
}
