import { isDeepStrictEqual } from "node:util";
import { fail, ok, type Result } from "@wlancore/bytes";
import type { Endpoint } from "@wlancore/ip";
import { BaseClient, refusalOf } from "@wlancore/pdn";
import type {
  PdnBearer,
  PdnConnection,
  PdnOptions,
  PdnRefusalCause,
  PdnRequest,
  Stored,
} from "@wlancore/pdn";
import { BearerChange } from "./bearers.ts";
import { causeIe, deviceIes, isAcceptance, readOctet, recoveryIe } from "./ies.ts";
import { attempt, CAUSE, decodeMessage, encodeMessage, GTP_U_PORT, IE, Ies, MESSAGE } from "./message.ts";
import { messageName, Rejected, VERSION, type Header, type Message } from "./message.ts";
import { createSessionIes, deleteSessionIes, readControlEnd, readGrant } from "./session.ts";
import type { GtpState, Session } from "./session.ts";

const EBIS = [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
/** The top bit of the 24 marks a Command (TS 29.274 7.6). */
const SEQUENCES = 2 ** 23;
/** Requests that overtake the Create Session Response, and the size of one. */
const MAX_EARLY = 4;
const MAX_EARLY_LENGTH = 4096;
const WRONG_LENGTH = "the GTP length differs from the datagram's";

const PROCEDURES: Readonly<Record<number, "create" | "update" | "delete">> = {
  [MESSAGE.createBearerRequest]: "create",
  [MESSAGE.updateBearerRequest]: "update",
  [MESSAGE.deleteBearerRequest]: "delete",
};

/** The ePDG's end of GTPv2-C on S2b. */
export class GtpClient extends BaseClient<GtpState> {
  private readonly byTeid = new Map<number, Session>();
  private readonly bySequence = new Map<number, Session>();
  private readonly early = new Map<Session, { message: Message; from: Endpoint }[]>();
  private readonly userPlane: Endpoint;
  private readonly recovery: Buffer;
  private sequence: number;

  constructor(options: PdnOptions) {
    super(options, {
      format: "gtp-1",
      mandatoryProbes: true,
      backoffFactor: 1,
      subscriberOf: ({ imsi, imei, emergency }) =>
        imei && (!imsi || emergency === "unauthenticated") ? `imei${imei}` : (imsi ?? ""),
    });
    this.userPlane = options.userPlane ?? { address: this.local.address, port: GTP_U_PORT };
    this.recovery = recoveryIe(options.restartCounter);
    // A PGW still holds its answers to the process before us.
    this.sequence = options.random(4).readUInt32BE();
  }

  protected prepare(request: PdnRequest): Result<GtpState, PdnRefusalCause> {
    const free = this.freeEbis(request);
    const ebi = free.find((it) => it === request.preferredEbi) ?? free[0];
    return ebi ? ok({ ebi, teid: 0, tfts: {} }) : fail("too-many-pdn-connections", "all 11 EBIs are in use");
  }

  protected opener(session: Session): () => void {
    this.byTeid.set(session.key, session);
    const ies = createSessionIes(session, this.userPlane, this.timers.nowMs);
    return this.request(session, MESSAGE.createSessionRequest, [...ies, this.recovery]);
  }

  protected closer(session: Session): () => void {
    return this.request(session, MESSAGE.deleteSessionRequest, deleteSessionIes(session));
  }

  protected restored(session: Session): void {
    this.byTeid.set(session.key, session);
  }

  protected forgotten(session: Session): void {
    if (this.byTeid.get(session.key) === session) this.byTeid.delete(session.key);
    this.stopAwaiting(session);
    this.early.delete(session);
  }

  protected override lost(session: Session, localTeid: number): void {
    const { granted, state } = session;
    const bearer = granted?.bearers.find((it) => it.localTeid === localTeid);
    if (!granted || !bearer?.ebi) return;
    const { [bearer.ebi]: _lost, ...tfts } = state.tfts;
    const connection = { ...granted, bearers: granted.bearers.filter((it) => it !== bearer) };
    this.commit(session, granted, { connection, tfts });
  }

  protected supersedes({ pgw, state }: Session, old: Stored<GtpState>): boolean {
    return pgw.address === old.pgw.address && state.teid === old.state.teid;
  }

  protected nextSequence(): number {
    do this.sequence = (this.sequence + 1) % SEQUENCES;
    while (this.bySequence.has(this.sequence));
    return this.sequence;
  }

  protected probe(pgw: Endpoint, sequence: number): void {
    this.send({ type: MESSAGE.echoRequest, sequence }, [this.recovery], pgw);
  }

  protected handle(datagram: Buffer, from: Endpoint, piggybacked = false): void {
    const decoded = decodeMessage(datagram);
    if (!decoded.ok) return this.drop(decoded.cause, decoded.detail, from);
    const message = decoded.value;
    const { type, sequence } = message;
    const version = datagram.readUInt8() >> 5;
    // An indication bears the highest version of its sender.
    if (version !== VERSION && type !== MESSAGE.versionNotSupportedIndication) {
      if (version > VERSION) this.send({ type: MESSAGE.versionNotSupportedIndication, sequence }, [], from);
      return this.drop("unexpected-s2b", `GTP version ${version}`, from);
    }
    if (type in PROCEDURES) this.onRequest(message, from, piggybacked);
    else if (piggybacked) this.drop("unexpected-s2b", `a piggybacked ${messageName(type)}`, from);
    else if (type === MESSAGE.echoRequest || type === MESSAGE.echoResponse) this.onEcho(message, from);
    else {
      this.onResponse(message, from);
      if (message.piggybacked) this.handle(message.piggybacked, from, true);
    }
  }

  private onEcho(message: Message, from: Endpoint): void {
    const { type, sequence, body, whole } = message;
    this.note(message, from);
    const ies = attempt(() => new Ies(body));
    const restartCounter = ies instanceof Ies ? ies.optional(IE.recovery, 0, readOctet) : undefined;
    if (type === MESSAGE.echoRequest) {
      this.send({ type: MESSAGE.echoResponse, sequence }, [this.recovery], from);
      this.paths.hint(from, restartCounter);
    } else if (!whole || !this.paths.answered(from, sequence, restartCounter)) {
      this.drop("unexpected-s2b", "an Echo Response that answers nothing", from);
    }
  }

  private onResponse(message: Message, from: Endpoint): void {
    const { type, teid = 0, sequence, body } = message;
    const session = this.bySequence.get(sequence);
    const expected =
      session?.phase === "closing" ? MESSAGE.deleteSessionResponse : MESSAGE.createSessionResponse;
    const fits = type === expected || type === MESSAGE.versionNotSupportedIndication;
    // A refusal may bear TEID 0 (5.5.2).
    if (!session || !fits || !isPgwOf(session, from) || (teid !== 0 && teid !== session.key)) {
      this.note(message, from, this.sessionOf(message, from)?.id);
      return this.drop("unexpected-s2b", `a ${messageName(type)} that answers nothing`, from);
    }
    this.note(message, from, session.id);
    if (!message.whole) this.drop("malformed-s2b", WRONG_LENGTH, from);
    if (session.phase === "closing") return this.forget(session);
    // Even an answer that is discarded ends the retransmissions (7.7.1).
    if (!message.whole) return this.giveUp(session, { cause: "pgw-bad-answer", detail: WRONG_LENGTH });
    const early = this.early.get(session) ?? [];
    this.early.delete(session);
    this.stopAwaiting(session);
    const fault = attempt(() => {
      if (type !== expected) throw new Rejected(0, "the PGW does not support GTP version 2");
      this.onCreated(session, new Ies(body));
    });
    if (fault instanceof Rejected) {
      this.refuse(session, { cause: "pgw-bad-answer", detail: fault.message });
      this.forget(session);
    }
    for (const it of early) this.answer(it.message, it.from, false);
  }

  private onCreated(session: Session, ies: Ies): void {
    const code = ies.need(IE.cause, 0, readOctet);
    session.restartCounter = ies.optional(IE.recovery, 0, readOctet);
    if (!isAcceptance(code)) {
      this.paths.hint(session.pgw, session.restartCounter);
      this.refuse(session, refusalOf(code));
      return this.forget(session);
    }
    const { teid, pgw } = readControlEnd(ies, session.pgw);
    session.pgw = pgw;
    session.state = { ...session.state, teid };
    this.accept(session, readGrant(ies, session, this.userPlane));
  }

  private onRequest(message: Message, from: Endpoint, piggybacked: boolean): void {
    const session = this.sessionOf(message, from);
    const stored = this.answers.find(message.octets, from, this.timers.nowMs);
    this.note(message, from, session?.id ?? stored?.id);
    if (session?.phase !== "opening") return this.answer(message, from, piggybacked);
    const early = this.early.get(session) ?? [];
    if (early.length < MAX_EARLY && message.octets.length <= MAX_EARLY_LENGTH)
      this.early.set(session, [...early, { message, from }]);
    else this.drop("unexpected-s2b", "too many requests before the Create Session Response", from);
  }

  private answer(message: Message, from: Endpoint, piggybacked: boolean): void {
    const stored = this.answers.find(message.octets, from, this.timers.nowMs);
    if (stored) return this.emit({ kind: "send", ...stored, to: from });
    const header = { type: message.type + 1, teid: 0, sequence: message.sequence };
    const session = this.sessionOf(message, from);
    const procedure = PROCEDURES[message.type];
    if (session?.phase !== "open" || !session.granted || !procedure) {
      // One that rode on a failed Create Session Response is discarded (7.7.0).
      if (!piggybacked) this.send(header, [causeIe(CAUSE.contextNotFound)], from, session?.id);
      return this.drop("unknown-pdn-connection", `a ${messageName(message.type)} for no connection`, from);
    }
    const change = new BearerChange(session.granted, session.state.tfts, {
      userPlane: this.userPlane,
      deviceIes: deviceIes(session.request),
      allocate: (bearers) => this.allocate(session, bearers),
    });
    const ies = attempt(() => {
      if (message.whole) return change[procedure](new Ies(message.body));
      const code = piggybacked ? CAUSE.invalidPiggybackLength : CAUSE.invalidLength;
      throw new Rejected(code, WRONG_LENGTH);
    });
    if (ies instanceof Rejected) this.drop("malformed-s2b", ies.message, from);
    else this.commit(session, session.granted, change);
    const all = ies instanceof Rejected ? [causeIe(ies)] : ies;
    const datagram = encodeMessage({ ...header, teid: session.state.teid }, all);
    const answer = { id: session.id, name: messageName(header.type), datagram };
    this.answers.keep(message.octets, from, answer, this.timers.nowMs);
    this.emit({ kind: "send", ...answer, to: from });
  }

  private commit(
    session: Session,
    old: PdnConnection,
    { connection, tfts, ended }: Pick<BearerChange, "connection" | "tfts" | "ended">,
  ): void {
    if (ended) {
      this.end(session, ended.cause, ended.detail);
      return this.forget(session);
    }
    const { id, state } = session;
    const keys = connection.bearers.map((it) => it.localTeid);
    for (const key of session.keys) if (!keys.includes(key)) this.options.keys.release(key);
    session.keys = keys;
    session.granted = connection;
    session.state = { ...state, tfts };
    if (!isDeepStrictEqual([old.bearers, old.ambr, state.tfts], [connection.bearers, connection.ambr, tfts]))
      this.emit({ kind: "bearers-changed", id, connection });
    // Even the same list is an order to register again (TS 23.380).
    if (old.dns !== connection.dns || old.pcscf !== connection.pcscf)
      this.emit({ kind: "servers-changed", id, connection });
  }

  /** From the top, away from the default bearers that another gateway may give the subscriber. */
  private allocate(
    session: Session,
    bearers: readonly PdnBearer[],
  ): { ebi: number; localTeid: number } | undefined {
    const ebi = this.freeEbis(session.request).findLast((free) => !bearers.some((it) => it.ebi === free));
    const localTeid = ebi && this.options.keys.take(session.id);
    return ebi && localTeid ? { ebi, localTeid } : undefined;
  }

  /** A PGW knows a bearer by IMSI and EBI (7.2.1). One that we have given up may well be replaced. */
  private freeEbis(request: PdnRequest): number[] {
    const used = this.connectionsLike(request)
      .filter(({ phase }) => phase === "opening" || phase === "open")
      .flatMap(({ state, granted }) => granted?.bearers.map((it) => it.ebi) ?? [state.ebi]);
    return EBIS.filter((ebi) => !used.includes(ebi));
  }

  private sessionOf({ teid = 0 }: Message, from: Endpoint): Session | undefined {
    const session = this.byTeid.get(teid);
    return session && isPgwOf(session, from) ? session : undefined;
  }

  private request(session: Session, type: number, ies: readonly Buffer[]): () => void {
    this.stopAwaiting(session);
    const sequence = this.nextSequence();
    session.awaited = [sequence];
    this.bySequence.set(sequence, session);
    return () => this.send({ type, teid: session.state.teid, sequence }, ies, session.pgw, session.id);
  }

  private stopAwaiting(session: Session): void {
    for (const sequence of session.awaited.splice(0)) this.bySequence.delete(sequence);
  }

  private send(header: Header, ies: readonly Buffer[], to: Endpoint, id?: string): void {
    this.emit({ kind: "send", id, name: messageName(header.type), datagram: encodeMessage(header, ies), to });
  }

  private note({ type, octets }: Message, from: Endpoint, id?: string): void {
    this.emit({ kind: "received", id, name: messageName(type), datagram: octets, from });
  }
}

/** The address that we asked, or the one that its answer named. */
function isPgwOf({ pgw, request }: Session, { address }: Endpoint): boolean {
  return address === pgw.address || address === request.pgw.address;
}
