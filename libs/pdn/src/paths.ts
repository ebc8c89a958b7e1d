// Watches each PGW that has connections for failure and restart (TS 23.007 18 and 20, RFC 5847).
import { formatEndpoint, sameEndpoint, type Endpoint } from "@wlancore/ip";
import type { PdnEndCause, PdnSettings, PgwStatus } from "./api.ts";
import type { Connection } from "./connection.ts";
import { Timer, type Timers } from "./timers.ts";

const MAX_PGWS = 256;

export interface Path<State> {
  readonly pgw: Endpoint;
  readonly connections: Set<Connection<State>>;
  readonly timer: Timer;
  /** The sequence number of the probe that is out. */
  probe?: number;
  missed: number;
  restartCounter?: number;
  /** Some connection's restart counter may differ from the path's. */
  doubted: boolean;
  /** It has answered a probe. */
  proven: boolean;
}

export interface PathOwner<State> {
  /** Whether every peer must answer probes. If not, the silence of one that never has proves nothing. */
  readonly mandatory: boolean;
  nextSequence(): number;
  probe(pgw: Endpoint, sequence: number): void;
  lost(connection: Connection<State>, cause: PdnEndCause, detail: string): void;
  learnt(connection: Connection<State>): void;
}

/**
 * Only the answer to a probe of ours is believed about a restart. Any other message may be old or forged,
 * so a counter that differs there brings the next probe forward.
 */
export class Paths<State> {
  private readonly paths = new Map<string, Path<State>>();
  /** Those that have said that they know no probe, and so never get another (RFC 5847 3). */
  private readonly unprobed = new Set<string>();

  constructor(
    private readonly timers: Timers,
    private readonly settings: PdnSettings,
    private readonly owner: PathOwner<State>,
  ) {}

  hasRoomFor(pgw: Endpoint): boolean {
    return this.paths.size < MAX_PGWS || this.paths.has(formatEndpoint(pgw));
  }

  /** A PGW may send its own requests from any port. */
  at(address: string): Path<State>[] {
    return [...this.paths.values()].filter((path) => path.pgw.address === address);
  }

  /** For a connection that the PGW has accepted. */
  add(connection: Connection<State>): void {
    const { pgw } = connection;
    let path = this.paths.get(formatEndpoint(pgw));
    if (!path) {
      path = {
        pgw,
        connections: new Set(),
        timer: new Timer(),
        missed: 0,
        doubted: true,
        proven: false,
      };
      this.paths.set(formatEndpoint(pgw), path);
      this.probeAfter(path, 0);
    }
    path.connections.add(connection);
    path.missed = 0;
    connection.restartCounter ??= path.restartCounter;
    this.compare(path, connection.restartCounter);
  }

  remove(connection: Connection<State>): void {
    const name = formatEndpoint(connection.pgw);
    const path = this.paths.get(name);
    if (!path?.connections.delete(connection) || path.connections.size > 0) return;
    this.timers.clear(path.timer);
    this.paths.delete(name);
  }

  /** For a restart counter in anything but the answer to a probe. */
  hint(from: Endpoint, restartCounter: number | undefined): void {
    for (const path of this.at(from.address)) this.compare(path, restartCounter);
  }

  /** False if no such probe is out. */
  answered(from: Endpoint, sequence: number, restartCounter: number | undefined): boolean {
    const path = this.at(from.address).find((it) => it.probe === sequence);
    if (!path) return false;
    path.missed = 0;
    path.proven = true;
    this.probeAfter(path, this.settings.probeIntervalMs);
    if (restartCounter === undefined || (restartCounter === path.restartCounter && !path.doubted))
      return true;
    path.restartCounter = restartCounter;
    path.doubted = false;
    for (const connection of path.connections) {
      const known = connection.restartCounter;
      connection.restartCounter = restartCounter;
      if (known === undefined) this.owner.learnt(connection);
      else if (known !== restartCounter)
        this.owner.lost(
          connection,
          "pgw-restarted",
          `its restart counter went from ${known} to ${restartCounter}`,
        );
    }
    return true;
  }

  /** The peer says that it does not know the probe. False unless one is out and it never answered any. */
  unsupported(from: Endpoint): boolean {
    const path = this.at(from.address).find((it) => sameEndpoint(it.pgw, from));
    if (path?.probe === undefined || path.proven) return false;
    const [oldest = ""] = this.unprobed;
    if (this.unprobed.size === MAX_PGWS) this.unprobed.delete(oldest);
    this.unprobed.add(formatEndpoint(path.pgw));
    this.timers.clear(path.timer);
    return true;
  }

  status(): PgwStatus[] {
    return [...this.paths.values()].map(({ pgw, connections, missed, restartCounter }) => ({
      pgw,
      connections: connections.size,
      missedProbes: missed,
      restartCounter,
    }));
  }

  private compare(path: Path<State>, restartCounter: number | undefined): void {
    if (restartCounter === undefined || restartCounter === path.restartCounter) return;
    path.doubted = true;
    if (path.probe === undefined) this.probeAfter(path, 0);
  }

  private probeAfter(path: Path<State>, afterMs: number): void {
    path.probe = undefined;
    if (this.unprobed.has(formatEndpoint(path.pgw))) return;
    this.timers.set(path.timer, afterMs, () => {
      const sequence = (path.probe = this.owner.nextSequence());
      const backoff = { firstMs: this.settings.retransmitMs, factor: 1, totalMs: this.settings.timeoutMs };
      const send = (): void => this.owner.probe(path.pgw, sequence);
      this.timers.retry(path.timer, backoff, send, () => this.missed(path));
    });
  }

  private missed(path: Path<State>): void {
    this.probeAfter(path, this.settings.probeIntervalMs);
    if (!this.owner.mandatory && !path.proven) return;
    if (++path.missed <= this.settings.missedProbesAllowed) return;
    const detail = `${formatEndpoint(path.pgw)} answered none of ${path.missed} probes`;
    for (const connection of path.connections) this.owner.lost(connection, "pgw-path-failed", detail);
  }
}
