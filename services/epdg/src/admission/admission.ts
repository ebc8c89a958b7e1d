import type { Cause } from "@wlancore/causes";
import { WaitingRoom, type Handshake } from "./waiting-room.ts";

/** For attaches that wait for a turn with aaa, and those about to. As many as keep aaa busy, and no more. */
const PLACES = 64;
/** How long a place is kept for the IKE_AUTH that should follow. */
const EXPECTED_MS = 500;
/** How long a source at its limit may keep a silent SA (RFC 8019 4.1). It allows for two slow retransmissions. */
const SILENT_MS = 10_000;

/** An IKE_SA_INIT that has passed every check. */
export interface Applicant extends Handshake {
  /** Gives what ends its half-open SA, if it came to one. */
  begin(): (() => void) | undefined;
  shed(cause: Cause): void;
}

interface Silent extends Handshake {
  end: () => void;
}

/**
 * Decides when a handshake may begin. New work is shed here, before its key exchange, so that what gets past can be
 * finished. An SA is silent until its first IKE_AUTH request, and one source may have only so many of those.
 */
export class Admission {
  private readonly room = new WaitingRoom<Applicant>((applicant) =>
    applicant.shed(this.causeFor(applicant.source)),
  );
  /** All oldest first. */
  private readonly silent = new Map<string, Silent>();
  private readonly silentBySource = new Map<string, Set<Silent>>();
  private readonly expected = new Set<Silent>();

  /** @param backlog how many attaches wait for a turn with aaa */
  constructor(
    private readonly perSource: number,
    private readonly backlog: () => number,
  ) {}

  get waiting(): number {
    return this.room.size;
  }

  isWaiting(key: string): boolean {
    return this.room.has(key);
  }

  /** Why a request is not worth reading, if its source has as many waiting as it may. */
  objection(source: string): Cause | undefined {
    return this.room.isFullFor(source) ? this.causeFor(source) : undefined;
  }

  /** If not, it needs a cookie, so that a forged address neither waits here nor uses up its owner's limit. */
  isFreeFor(source: string, nowMs: number): boolean {
    return this.room.size === 0 && this.hasPlace(nowMs) && this.silentOf(source) < this.perSource / 2;
  }

  apply(applicant: Applicant): void {
    const { source, sinceMs } = applicant;
    if (this.room.size === 0 && this.hasPlace(sinceMs) && this.makeWay(source, sinceMs))
      this.begin(applicant, sinceMs);
    else this.room.add(applicant);
  }

  /** Lets up to `most` of those who wait begin. */
  serve(nowMs: number, most: number): void {
    this.room.expire(nowMs);
    for (let served = 0; served < most && this.hasPlace(nowMs); served++) {
      const applicant = this.room.next((source) => this.makeWay(source, nowMs));
      if (!applicant) return;
      this.begin(applicant, nowMs);
    }
  }

  /** The SA has spoken, or has ended. */
  settled(key: string): void {
    const silent = this.silent.get(key);
    if (!silent) return;
    this.silent.delete(key);
    this.expected.delete(silent);
    const others = this.silentBySource.get(silent.source);
    others?.delete(silent);
    if (others?.size === 0) this.silentBySource.delete(silent.source);
  }

  private begin(applicant: Applicant, sinceMs: number): void {
    const end = applicant.begin();
    if (!end) return;
    const { key, source } = applicant;
    const silent = { key, source, sinceMs, end };
    this.silent.set(key, silent);
    this.expected.add(silent);
    this.silentBySource.set(source, (this.silentBySource.get(source) ?? new Set<Silent>()).add(silent));
  }

  private hasPlace(nowMs: number): boolean {
    for (const silent of this.expected) {
      if (nowMs - silent.sinceMs < EXPECTED_MS) break;
      this.expected.delete(silent);
    }
    return this.expected.size + this.backlog() < PLACES;
  }

  private causeFor(source: string): Cause {
    return this.silentOf(source) >= this.perSource ? "half-open-limit" : "overloaded";
  }

  private silentOf(source: string): number {
    return this.silentBySource.get(source)?.size ?? 0;
  }

  /** Says whether the source may have one more, for which it may lose its oldest. */
  private makeWay(source: string, nowMs: number): boolean {
    if (this.silentOf(source) < this.perSource) return true;
    const [oldest] = this.silentBySource.get(source) ?? [];
    if (!oldest || nowMs - oldest.sinceMs < SILENT_MS) return false;
    this.settled(oldest.key);
    oldest.end();
    return true;
  }
}
