/** What a session remembers once its handshake is over. All of it is plain data. */
import type { TrafficSelector } from "@wlancore/ip";
import type { KeyPair } from "@wlancore/transforms";
import type { Datagram, Lifetime, Path, Settings, Sources, TunnelOutput } from "../api/common.ts";
import type { Exchange, IkeSpi } from "../codec/header.ts";
import type { Opened } from "../crypto/envelope.ts";
import type { IkeKeys } from "../crypto/keys.ts";
import type { Selectors } from "../negotiation/selectors.ts";
import type { GroupOrNone } from "../negotiation/suites.ts";

/** The SA that the peer made by the same rekey as ours, at the same time (RFC 7296 2.8.1 and 2.8.2). */
export interface Rival<Spi> {
  readonly spi: Spi;
  readonly lowestNonce: Buffer;
}

export interface ChildIntent {
  readonly kind: "create-child";
  readonly spiIn: number;
  readonly selectors: Selectors;
  /** Undefined for an additional child SA. */
  readonly rekeys: { readonly spiIn: number; readonly lineage: number } | undefined;
  readonly ni: Buffer;
  readonly keyPair: KeyPair | undefined;
  /** The peer has named its group once already. */
  readonly regrouped: boolean;
  rival: Rival<number> | undefined;
  /** Unknown SPIs that the peer has deleted meanwhile. One may be that of the response, which is late. */
  overtaken: readonly number[];
}

export interface IkeRekeyIntent {
  readonly kind: "rekey-ike";
  readonly spi: IkeSpi;
  readonly ni: Buffer;
  readonly keyPair: KeyPair;
  readonly regrouped: boolean;
  rival: Rival<IkeSpi> | undefined;
}

export interface MoveIntent {
  readonly kind: "move";
  readonly cookie2: Buffer;
  /** The request went by more than one path, so its response proves neither (RFC 4555 3.5). */
  spoiled: boolean;
}

/** What a request of ours is for, with what we need to make sense of its response. */
export type Intent =
  | ChildIntent
  | IkeRekeyIntent
  | MoveIntent
  | { readonly kind: "delete-children"; readonly spisIn: readonly number[] }
  | { readonly kind: "handshake" }
  | { readonly kind: "liveness" }
  | { readonly kind: "delete-ike" };

export interface Outstanding {
  readonly exchange: Exchange;
  readonly messageId: number;
  /** Its fragments or, for a liveness check that catches up, one request for each ID up to `messageId`. */
  packets: readonly Buffer[];
  readonly intent: Intent;
  /** It comes from a snapshot, so another process may have had its response already. */
  readonly restored: boolean;
  /** No checkpoint has been asked for since it was made. */
  unsaved: boolean;
  transmissions: number;
  dueMs: number;
}

export interface Reassembly {
  readonly messageId: number;
  readonly total: number;
  readonly fragments: { readonly part: Opened; readonly datagram: Datagram }[];
  /** When to give up on a request's other fragments. Those of a response are awaited as the response is. */
  discardAtMs: number | undefined;
}

/** One IKE SA. Its window is one request in each direction. */
export interface IkeSa {
  readonly spiI: IkeSpi;
  spiR: IkeSpi;
  /** We began it. */
  readonly initiator: boolean;
  /** Undefined only while the device awaits the response to IKE_SA_INIT. */
  keys: IkeKeys | undefined;
  /** Another process may have answered requests from `nextPeerId` on. */
  restored: boolean;
  nextOwnId: number;
  /** Liveness checks of ours with a lower ID need no checkpoint: a successor allows for them. */
  unsavedBeforeId: number;
  nextPeerId: number;
  outstanding: Outstanding | undefined;
  /** The peer's request that we have taken, and not yet answered. */
  unanswered: { readonly exchange: Exchange; path: Path } | undefined;
  lastResponse: readonly Buffer[] | undefined;
  partialRequest: Reassembly | undefined;
  partialResponse: Reassembly | undefined;
  /** When to send a Delete for it. */
  deleteAtMs: number | undefined;
  /** Set once it is deleted. Until this time it still repeats its last response. */
  forgetAtMs: number | undefined;
}

export interface Child {
  readonly spiIn: number;
  readonly spiOut: number;
  /** Shared by a child SA and all that replace it. Exactly one of a lineage is `sending`. */
  readonly lineage: number;
  readonly selectors: Selectors;
  readonly group: GroupOrNone;
  readonly expireAtMs: number;
  sending: boolean;
  /**
   * Another process may have used its keys, so it is not installed and carries nothing. If the `sending` one of
   * a lineage is dormant, all are.
   */
  dormant: boolean;
  /**
   * At `dueMs`, one that is `live` is rekeyed; one that is `replaced` we delete, as the peer has not; and one
   * that is `draining`, deleted but still taking late packets, is removed. `deleting` awaits our Delete's answer.
   */
  status: "live" | "replaced" | "deleting" | "draining";
  dueMs: number;
}

export interface Carriage {
  readonly path: Path;
  readonly encapsulated: boolean;
}

export interface State {
  readonly role: "device" | "gateway";
  phase: "handshake" | "established" | "closed" | "finished";
  sa: IkeSa;
  /** Replaced by a rekey, or a rival. */
  otherSas: readonly IkeSa[];
  rekeyAtMs: number;
  /** The end of the IKE SA's lifetime, or of the time for the handshake. */
  expireAtMs: number;
  /** Where our requests go. */
  ike: Carriage;
  /** Where ESP goes. It follows `ike` when a move is confirmed. */
  esp: Carriage;
  moving: boolean;
  /** Where a message came from that may be a replay. Our requests go there too, until one is answered. */
  candidate: Path | undefined;
  mobike: boolean;
  fragmentation: boolean;
  livenessAtMs: number | undefined;
  /** What any child SA must stay within. */
  policy: Selectors;
  maxChildren: number;
  children: readonly Child[];
  nextLineage: number;
  /** Child SAs that we have to tell the peer to delete, until it has answered. */
  deletions: readonly Pick<Child, "spiIn" | "spiOut">[];
  additions: readonly { readonly networks: readonly TrafficSelector[]; readonly dueMs: number }[];
  /** TEMPORARY_FAILUREs in a row. */
  collisions: number;
  /** Our Delete of the IKE SA goes with AUTHENTICATION_FAILED. */
  distrusts: boolean;
  /** This input has changed what a successor could not work out from the last snapshot. */
  unsaved: boolean;
}

/** What each concern works on, during one input. */
export interface Context<Config = Settings & Sources, Output = TunnelOutput> {
  readonly config: Config;
  readonly state: State;
  readonly nowMs: number;
  readonly emit: (output: Output) => void;
}

/** Something to do, and when. */
export type Chore = readonly [dueMs: number | undefined, run: () => void];

export function newIkeSa(spiI: IkeSpi, spiR: IkeSpi, initiator: boolean, keys: IkeKeys | undefined): IkeSa {
  return {
    spiI,
    spiR,
    initiator,
    keys,
    restored: false,
    nextOwnId: 0,
    unsavedBeforeId: 0,
    nextPeerId: 0,
    outstanding: undefined,
    unanswered: undefined,
    lastResponse: undefined,
    partialRequest: undefined,
    partialResponse: undefined,
    deleteAtMs: undefined,
    forgetAtMs: undefined,
  };
}

export function newState(role: State["role"], sa: IkeSa, carriage: Carriage, expireAtMs: number): State {
  return {
    role,
    phase: "handshake",
    sa,
    otherSas: [],
    rekeyAtMs: expireAtMs,
    expireAtMs,
    ike: carriage,
    esp: carriage,
    moving: false,
    candidate: undefined,
    mobike: false,
    fragmentation: false,
    livenessAtMs: undefined,
    policy: { local: [], remote: [] },
    maxChildren: 1,
    children: [],
    nextLineage: 0,
    deletions: [],
    additions: [],
    collisions: 0,
    distrusts: false,
    unsaved: false,
  };
}

export function localSpi(sa: IkeSa): IkeSpi {
  return sa.initiator ? sa.spiI : sa.spiR;
}

export function allSas(state: State): IkeSa[] {
  return [state.sa, ...state.otherSas];
}

export function keysOf(sa: IkeSa): IkeKeys {
  if (!sa.keys) throw new Error("the IKE SA has no keys yet");
  return sa.keys;
}

/** A random time from `fromMs` to `toMs` ahead, so that the two ends do not act together. */
export function jittered({ config, nowMs }: Context, fromMs: number, toMs: number): number {
  return nowMs + fromMs + Math.floor(((toMs - fromMs) * config.random(2).readUInt16BE()) / 0x10000);
}

export function lifetimeFromNow(ctx: Context, lifetime: Lifetime): { rekeyAtMs: number; expireAtMs: number } {
  const { rekeyMs, expireMs } = lifetime;
  return { rekeyAtMs: jittered(ctx, Math.ceil(0.9 * rekeyMs), rekeyMs), expireAtMs: ctx.nowMs + expireMs };
}

/** How long we go on sending a request. */
export function retransmissionSpanMs({ config }: Context): number {
  return config.retransmitMs.reduce((sum, waitMs) => sum + waitMs, 0);
}

/** When to stop waiting for the peer to delete an SA that it replaced. By then it has had our response. */
export function endOfPatience(ctx: Context): number {
  return ctx.nowMs + Math.max(60_000, 2 * retransmissionSpanMs(ctx));
}
