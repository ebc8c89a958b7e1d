import type { Datapath } from "@wlancore/datapath";
import { untraced } from "@wlancore/platform";
import type { Tunnel } from "./tunnel.ts";

/** setTimeout's limit. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** A tunnel's one timer: for its session's next deadline, or for its own end if that comes first. */
export class TunnelClock {
  private timer: NodeJS.Timeout | undefined;
  private timerMs: number | undefined;

  constructor(
    private readonly datapath: Datapath,
    private readonly tunnel: Tunnel,
  ) {}

  schedule(): void {
    const endsMs = endOf(this.tunnel);
    const { deadlineMs: dueMs } = this.tunnel.session;
    const deadlineMs = endsMs === undefined ? dueMs : Math.min(endsMs, dueMs ?? endsMs);
    if (deadlineMs === this.timerMs) return;
    clearTimeout(this.timer);
    this.timerMs = deadlineMs;
    if (deadlineMs === undefined) return;
    const waitMs = Math.min(Math.max(deadlineMs - Date.now(), 0), MAX_TIMER_MS);
    this.timer = untraced(() => setTimeout(() => void this.tick(), waitMs).unref());
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  /** ESP is proof of life too, but only the packet path sees it. */
  private async tick(): Promise<void> {
    const { tunnel } = this;
    this.timerMs = undefined;
    if ((endOf(tunnel) ?? Infinity) <= Date.now()) return tunnel.abort("session-timeout");
    const due = (tunnel.session.livenessDueMs ?? Infinity) <= Date.now();
    const [counters] = due ? await this.datapath.tunnelCounters([tunnel.id]) : [];
    const atMs = counters?.lastAuthenticMs;
    tunnel.feed(atMs === undefined ? { kind: "tick" } : { kind: "traffic-seen", atMs });
  }
}

/** By the Session-Timeout of an outside AAA server or of a private network. */
function endOf({ closed, swm, login }: Tunnel): number | undefined {
  const endsMs = Math.min(swm?.endsMs ?? Infinity, login?.endsMs ?? Infinity);
  return closed || endsMs === Infinity ? undefined : endsMs;
}
