import { fail, ok, type Result } from "@wlancore/bytes";
import { formatEndpoint, sameEndpoint, type Endpoint } from "@wlancore/ip";
import { Answers } from "./answers.ts";
import type { PdnClient, PdnConnection, PdnDropCause, PdnEndCause, PdnOptions, PdnOutput } from "./api.ts";
import type { PdnRefusalCause, PdnRequest, PdnSettings, PdnStatus } from "./api.ts";
import { decodeSnapshot, encodeSnapshot, type Connection, type Stored } from "./connection.ts";
import type { Refusal } from "./fields.ts";
import { Paths } from "./paths.ts";
import { canonical, faultOf, isEndpoint } from "./request.ts";
import { Timer, Timers } from "./timers.ts";

const DEFAULTS: PdnSettings = {
  timeoutMs: 6000,
  retransmitMs: 1500,
  lingerMs: 60_000,
  probeIntervalMs: 60_000,
  missedProbesAllowed: 3,
  maxConnections: 200_000,
};
const MAX_PER_SUBSCRIBER = 64;

export interface Protocol {
  /** Names the form of its snapshots. */
  readonly format: string;
  readonly mandatoryProbes: boolean;
  /** By which each wait for an answer grows. */
  readonly backoffFactor: number;
  subscriberOf(request: PdnRequest): string;
}

/** The life of a connection, which is the same in both protocols. A subclass adds the messages. */
export abstract class BaseClient<State> implements PdnClient {
  protected readonly local: Endpoint;
  protected readonly settings: PdnSettings;
  protected readonly timers = new Timers();
  protected readonly answers = new Answers();
  protected readonly paths: Paths<State>;
  /** Those of which the caller awaits something. */
  private readonly byId = new Map<string, Connection<State>>();
  private readonly bySubscriber = new Map<string, readonly Connection<State>[]>();
  private readonly counts = { opening: 0, open: 0, lingering: 0, closing: 0 };
  private outputs: PdnOutput[] = [];

  constructor(
    protected readonly options: PdnOptions,
    private readonly protocol: Protocol,
  ) {
    this.local = canonical(options.local);
    const given = Object.entries<number | undefined>(options.settings ?? {});
    this.settings = { ...DEFAULTS, ...Object.fromEntries(given.filter(([, it]) => it !== undefined)) };
    const { timeoutMs, retransmitMs, probeIntervalMs } = this.settings;
    if (!(Math.min(timeoutMs, retransmitMs, probeIntervalMs) > 0))
      throw new RangeError("a wait must be above 0");
    this.paths = new Paths(this.timers, this.settings, {
      mandatory: protocol.mandatoryProbes,
      nextSequence: () => this.nextSequence(),
      probe: (pgw, sequence) => this.probe(pgw, sequence),
      lost: (connection, cause, detail) => {
        if (connection.phase === "open") this.end(connection, cause, detail);
        this.forget(connection);
      },
      learnt: ({ id, phase }) => {
        if (phase === "open") this.emit({ kind: "snapshot-changed", id });
      },
    });
  }

  protected abstract prepare(request: PdnRequest): Result<State, PdnRefusalCause>;
  /** These two start an exchange, and give what sends its request each time. */
  protected abstract opener(connection: Connection<State>): () => void;
  protected abstract closer(connection: Connection<State>): () => void;
  protected abstract restored(connection: Connection<State>): void;
  protected abstract forgotten(connection: Connection<State>): void;
  /** Drops a dedicated bearer, where the protocol has them. */
  protected lost?(connection: Connection<State>, localTeid: number): void;
  protected abstract nextSequence(): number;
  protected abstract probe(pgw: Endpoint, sequence: number): void;
  protected abstract handle(datagram: Buffer, from: Endpoint): void;

  get deadlineMs(): number | undefined {
    return this.timers.deadlineMs;
  }

  open(id: string, asked: PdnRequest, nowMs: number): PdnOutput[] {
    if (this.byId.has(id)) throw new RangeError(`the PDN connection ${id} exists`);
    const fault = faultOf(asked, this.local);
    if (fault) return [{ kind: "refused", id, cause: "bad-pdn-request", detail: fault }];
    const request = { ...asked, pgw: canonical(asked.pgw) };
    const state = this.prepare(request);
    if (!state.ok) return [{ kind: "refused", id, cause: state.cause, detail: state.detail }];
    const key = this.hasRoomFor(request) ? this.options.keys.take(id) : undefined;
    if (key === undefined) {
      const detail = "the table of connections, of the subscriber's connections, of PGWs or of keys is full";
      return [{ kind: "refused", id, cause: "too-many-pdn-connections", detail }];
    }
    return this.step(nowMs, () => {
      const { pgw } = request;
      const connection = this.add(id, { key, local: this.local, pgw, request, state: state.value }, [key]);
      this.byId.set(id, connection);
      this.exchange(connection, this.opener(connection), () => {
        const detail = `${formatEndpoint(pgw)} did not answer in ${this.settings.timeoutMs} ms`;
        this.giveUp(connection, { cause: "pgw-timeout", detail });
      });
    });
  }

  close(id: string, nowMs: number): PdnOutput[] {
    return this.step(nowMs, () => {
      const connection = this.byId.get(id);
      if (connection?.phase === "open") this.release(connection);
      if (connection?.phase !== "opening") return;
      this.conclude(connection, { kind: "closed", id });
      this.linger(connection);
    });
  }

  receive(datagram: Buffer, from: Endpoint, nowMs: number): PdnOutput[] {
    // Nothing can be sent to port 0.
    if (from.port === 0) return [{ kind: "dropped", cause: "malformed-s2b", detail: "source port 0", from }];
    return this.step(nowMs, () => this.handle(datagram, canonical(from)));
  }

  tick(nowMs: number): PdnOutput[] {
    return this.step(nowMs, () => this.timers.runDue());
  }

  moved(id: string, device: Endpoint): void {
    const connection = this.byId.get(id);
    if (connection && isEndpoint(device)) connection.request = { ...connection.request, device };
  }

  connection(id: string): PdnConnection | undefined {
    const connection = this.byId.get(id);
    return connection?.phase === "open" ? connection.granted : undefined;
  }

  lose(id: string, localTeid: number, nowMs: number): PdnOutput[] {
    return this.step(nowMs, () => {
      const connection = this.byId.get(id);
      if (connection?.phase !== "open") return;
      if (localTeid !== connection.key) return this.lost?.(connection, localTeid);
      this.end(connection, "pgw-lost-bearer", "the PGW does not know the default bearer");
      // Its control plane may hold the connection still.
      this.release(connection);
    });
  }

  abandon(id: string): void {
    const connection = this.byId.get(id);
    this.byId.delete(id);
    if (connection) this.forget(connection);
  }

  snapshot(id: string): string | undefined {
    const connection = this.byId.get(id);
    return connection?.phase === "open" ? encodeSnapshot(this.protocol.format, connection) : undefined;
  }

  restore(id: string, snapshot: string, nowMs: number): Result<PdnConnection, "pdn-not-restored"> {
    const stored = decodeSnapshot<State>(this.protocol.format, snapshot);
    if (!stored) return fail("pdn-not-restored", `the snapshot is not of the form ${this.protocol.format}`);
    if (!sameEndpoint(stored.local, this.local))
      return fail("pdn-not-restored", `the PGW sends to ${formatEndpoint(stored.local)}, which is not ours`);
    if (this.byId.has(id) || !this.hasRoomFor(stored.request))
      return fail("pdn-not-restored", "its ID is in use, or a table is full");
    const { bearers } = stored.granted;
    const keys = bearers.map((it) => it.localTeid).filter((key) => this.options.keys.claim(key));
    if (keys.length < bearers.length) {
      for (const key of keys) this.options.keys.release(key);
      return fail("pdn-not-restored", "one of its TEIDs or keys is in use");
    }
    this.timers.nowMs = nowMs;
    const connection = this.add(id, stored, keys);
    this.byId.set(id, connection);
    this.enter(connection, "open");
    this.paths.add(connection);
    this.restored(connection);
    return ok(stored.granted);
  }

  discard(id: string, snapshot: string, nowMs: number): PdnOutput[] {
    const stored = decodeSnapshot<State>(this.protocol.format, snapshot);
    if (!stored || faultOf(stored.request, this.local) || !this.hasRoomFor(stored.request)) return [];
    if (this.connectionsLike(stored.request).some((it) => this.supersedes(it, stored))) return [];
    return this.step(nowMs, () => this.release(this.add(id, stored, [])));
  }

  status(): PdnStatus {
    return { ...this.counts, pgws: this.paths.status() };
  }

  /** Whether the PGW takes the two for one connection, so that deleting `old` would delete `current`. */
  protected abstract supersedes(current: Connection<State>, old: Stored<State>): boolean;

  protected connectionsOf(subscriber: string): readonly Connection<State>[] {
    return this.bySubscriber.get(subscriber) ?? [];
  }

  protected connectionsLike(request: PdnRequest): readonly Connection<State>[] {
    return this.connectionsOf(this.protocol.subscriberOf(request));
  }

  protected emit(output: PdnOutput): void {
    this.outputs.push(output);
  }

  protected drop(cause: PdnDropCause, detail: string, from: Endpoint): void {
    this.emit({ kind: "dropped", cause, detail, from });
  }

  /** The PGW has accepted. What is no longer wanted, or of no use, is deleted there again. */
  protected accept(connection: Connection<State>, granted: Result<PdnConnection, PdnRefusalCause>): void {
    if (!granted.ok) this.refuse(connection, granted);
    if (!granted.ok || connection.phase !== "opening") return this.release(connection);
    connection.granted = granted.value;
    this.enter(connection, "open");
    this.timers.clear(connection.timer);
    this.paths.add(connection);
    this.emit({ kind: "opened", id: connection.id, connection: granted.value });
  }

  /** These two only tell the caller, if it still waits. `release`, `linger` or `forget` follows. */
  protected refuse(connection: Connection<State>, { cause, detail }: Refusal): void {
    this.conclude(connection, { kind: "refused", id: connection.id, cause, detail });
  }

  protected end(connection: Connection<State>, cause: PdnEndCause, detail: string): void {
    this.conclude(connection, { kind: "ended", id: connection.id, cause, detail });
  }

  /** Stops asking for one that opens. An acceptance that still comes is deleted again. */
  protected giveUp(connection: Connection<State>, refusal: Refusal): void {
    if (connection.phase !== "opening") return;
    this.refuse(connection, refusal);
    this.linger(connection);
  }

  /** Deletes it at the PGW, and then here. */
  protected release(connection: Connection<State>): void {
    this.enter(connection, "closing");
    this.exchange(connection, this.closer(connection), () => this.forget(connection));
  }

  protected forget(connection: Connection<State>): void {
    this.conclude(connection, { kind: "closed", id: connection.id });
    this.counts[connection.phase]--;
    this.timers.clear(connection.timer);
    this.paths.remove(connection);
    for (const key of connection.keys) this.options.keys.release(key);
    const subscriber = this.protocol.subscriberOf(connection.request);
    const others = this.connectionsOf(subscriber).filter((it) => it !== connection);
    if (others.length > 0) this.bySubscriber.set(subscriber, others);
    else this.bySubscriber.delete(subscriber);
    this.forgotten(connection);
  }

  protected exchange(
    { timer }: Connection<State>,
    send: () => void,
    giveUp: () => void,
    totalMs = this.settings.timeoutMs,
  ): void {
    const backoff = { firstMs: this.settings.retransmitMs, factor: this.protocol.backoffFactor, totalMs };
    this.timers.retry(timer, backoff, send, giveUp);
  }

  private linger(connection: Connection<State>): void {
    this.enter(connection, "lingering");
    this.timers.set(connection.timer, this.settings.lingerMs, () => this.forget(connection));
  }

  private hasRoomFor(request: PdnRequest): boolean {
    const { opening, open, lingering, closing } = this.counts;
    return (
      opening + open + lingering + closing < this.settings.maxConnections &&
      this.connectionsLike(request).length < MAX_PER_SUBSCRIBER &&
      this.paths.hasRoomFor(request.pgw)
    );
  }

  private add(id: string, stored: Stored<State>, keys: number[]): Connection<State> {
    const connection = { ...stored, id, keys, phase: "opening" as const, timer: new Timer(), awaited: [] };
    const subscriber = this.protocol.subscriberOf(stored.request);
    this.bySubscriber.set(subscriber, [...this.connectionsOf(subscriber), connection]);
    this.counts.opening++;
    return connection;
  }

  private enter(connection: Connection<State>, phase: Connection<State>["phase"]): void {
    this.counts[connection.phase]--;
    this.counts[phase]++;
    connection.phase = phase;
  }

  /** The last word to the caller about a connection. */
  private conclude(connection: Connection<State>, output: PdnOutput): void {
    if (this.byId.get(connection.id) !== connection) return;
    this.byId.delete(connection.id);
    this.emit(output);
  }

  private step(nowMs: number, work: () => void): PdnOutput[] {
    this.timers.nowMs = nowMs;
    this.outputs = [];
    work();
    return this.outputs;
  }
}
