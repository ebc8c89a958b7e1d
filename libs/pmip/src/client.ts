import { concat, fail, ok, u16, u32, u8, type Result } from "@wlancore/bytes";
import type { Endpoint } from "@wlancore/ip";
import { BaseClient } from "@wlancore/pdn";
import type { PdnOptions, PdnRefusalCause, Stored } from "@wlancore/pdn";
import { bindingUpdate, FIRST_REFUSAL, grantIn, homeIn, isForApn, LIFETIME_UNIT_MS } from "./binding.ts";
import {
  CONTRADICTION,
  contradictsUpdate,
  refusalIn,
  TIMESTAMP_LOWER_THAN_PREV_ACCEPTED,
  uplinkKeyIn,
} from "./binding.ts";
import type { Binding, PmipState, Purpose } from "./binding.ts";
import { decodeMessage, encodeMessage, isKnown, MH, naiOf, OPTION, option, valueOf } from "./message.ts";
import type { Message } from "./message.ts";
import { endingIn, INDICATION, revocationAck, revocationIn } from "./revocation.ts";

export interface PmipOptions extends PdnOptions {
  /** What we ask for: 4 s to 72 h, and an hour by default. */
  readonly lifetimeMs?: number;
}

const HEARTBEAT_RESPONSE = 0x01;
const UNSOLICITED = 0x02;
const UNRECOGNIZED_MH_TYPE = 2;
const BETWEEN_ERRORS_MS = 1000;
/** An answer to any of the last so many transmissions counts. */
const MAX_AWAITED = 8;
const TICKS_PER_MS = 65.536;
/** Well inside the 300 ms of RFC 5213's TimestampValidityWindow. */
const MAX_LEAD_TICKS = Math.floor(50 * TICKS_PER_MS);
const MAX_RESTORE_SPREAD_MS = 30_000;

/** The mobile access gateway of Proxy Mobile IPv6, over IPv4 and with GRE keys. */
export class PmipClient extends BaseClient<PmipState> {
  private readonly userPlane: Endpoint;
  private readonly lifetimeMs: number;
  private sequence: number;
  private heartbeats: number;
  private timestamp = 0;
  private nextErrorMs = 0;

  constructor(options: PmipOptions) {
    super(options, {
      format: "pmip-1",
      mandatoryProbes: false,
      backoffFactor: 2,
      subscriberOf: (it) => it.nai,
    });
    this.userPlane = options.userPlane ?? { address: this.local.address, port: 0 };
    this.lifetimeMs = options.lifetimeMs ?? 3_600_000;
    if (!(this.lifetimeMs >= LIFETIME_UNIT_MS && this.lifetimeMs <= 0xffff * LIFETIME_UNIT_MS))
      throw new RangeError("a binding's lifetime must be from 4 s to 72 h");
    this.sequence = options.random(2).readUInt16BE();
    this.heartbeats = options.random(4).readUInt32BE() >>> 1;
  }

  protected prepare(): Result<PmipState, PdnRefusalCause> {
    return this.local.address.includes(":")
      ? fail("bad-pdn-request", "PMIPv6 runs only over IPv4 here")
      : ok({ lifetimeMs: 0 });
  }

  /** An LMA has one binding for a subscriber and APN, so the new connection takes over any older one's. */
  protected opener(binding: Binding): () => void {
    for (const old of this.connectionsLike(binding.request)) {
      if (old === binding || !this.supersedes(binding, old)) continue;
      const detail = "a newer connection has the same subscriber, APN and PGW";
      if (old.phase === "open") this.end(old, "pdn-replaced", detail);
      if (old.phase === "opening") this.refuse(old, { cause: "too-many-pdn-connections", detail });
      binding.state = old.state;
      this.forget(old);
    }
    return this.updater(binding, "register");
  }

  protected closer(binding: Binding): () => void {
    return this.updater(binding, "deregister");
  }

  /** A refresh costs no checkpoint, so what is left of the lifetime is unknown. Spread, to spare the LMA. */
  protected restored(binding: Binding): void {
    const spreadMs = Math.min(binding.state.lifetimeMs / 8, MAX_RESTORE_SPREAD_MS);
    this.refreshAfter(binding, Math.floor((this.options.random(2).readUInt16BE() / 0x10000) * spreadMs));
  }

  protected forgotten(binding: Binding): void {
    binding.awaited = [];
  }

  protected supersedes({ pgw, request }: Binding, old: Stored<PmipState>): boolean {
    return pgw.address === old.pgw.address && request.apn.toLowerCase() === old.request.apn.toLowerCase();
  }

  protected nextSequence(): number {
    return (this.heartbeats = (this.heartbeats + 1) >>> 0);
  }

  protected probe(pgw: Endpoint, sequence: number): void {
    this.send({ type: MH.heartbeat, data: concat(u16(0), u32(sequence)), options: [] }, pgw);
  }

  protected handle(datagram: Buffer, from: Endpoint): void {
    const decoded = decodeMessage(datagram);
    if (!decoded.ok) return this.drop(decoded.cause, decoded.detail, from);
    const message = decoded.value;
    const { type, data } = message;
    const name = nameOf(message);
    const note = (id?: string): void => this.emit({ kind: "received", id, name, datagram, from });
    if (type === MH.revocation && data[0] === INDICATION)
      return this.onRevocation(message, datagram, from, note);
    const binding = type === MH.bindingAck ? this.awaiting(message, from) : undefined;
    note(binding?.id);
    if (binding) return this.onAck(binding, message);
    if (type === MH.heartbeat && this.onHeartbeat(message, from)) return;
    if (type === MH.bindingError && data[0] === UNRECOGNIZED_MH_TYPE && this.paths.unsupported(from)) return;
    if (!isKnown(type)) this.reportUnknown(from);
    this.drop("unexpected-s2b", `a ${name} that answers nothing`, from);
  }

  /** RFC 6275 9.2 and 9.3.3. Only to an LMA of ours, since a source may be forged. */
  private reportUnknown(from: Endpoint): void {
    if (this.timers.nowMs < this.nextErrorMs || this.paths.at(from.address).length === 0) return;
    this.nextErrorMs = this.timers.nowMs + BETWEEN_ERRORS_MS;
    const data = concat(u8(UNRECOGNIZED_MH_TYPE), Buffer.alloc(17));
    this.send({ type: MH.bindingError, data, options: [] }, from);
  }

  private awaiting(ack: Message, from: Endpoint): Binding | undefined {
    const sequence = ack.data.readUInt16BE(2);
    const candidates = this.connectionsOf(naiOf(ack) ?? "").filter(
      ({ pgw, awaited }) => pgw.address === from.address && awaited.includes(sequence),
    );
    // A PGW may answer with the APN in another form, so it only settles a tie.
    return candidates.find((it) => isForApn(ack, it.request.apn)) ?? candidates[0];
  }

  private onAck(binding: Binding, ack: Message): void {
    const status = ack.data.readUInt8();
    // The update was overtaken, and the next one has a later timestamp (RFC 5213 6.9.1.2).
    if (status === TIMESTAMP_LOWER_THAN_PREV_ACCEPTED) return;
    const lifetimeMs = ack.data.readUInt16BE(4) * LIFETIME_UNIT_MS;
    binding.awaited = [];
    if (binding.phase === "closing") return this.forget(binding);
    if (binding.phase === "open") return this.onRefreshed(binding, ack, lifetimeMs);
    if (status >= FIRST_REFUSAL) {
      this.refuse(binding, refusalIn(ack));
      // It has a home only if it took an older connection's over.
      return binding.state.home ? this.release(binding) : this.forget(binding);
    }
    const home = homeIn(ack);
    binding.state = { home: home.ipv4 || home.prefix ? home : undefined, lifetimeMs };
    const wanted = binding.phase === "opening";
    const granted = grantIn(ack, binding, this.userPlane);
    this.accept(binding, granted);
    if (wanted && granted.ok) this.refreshAfter(binding, lifetimeMs / 2);
  }

  private onRefreshed(binding: Binding, ack: Message, lifetimeMs: number): void {
    const refused = ack.data.readUInt8() >= FIRST_REFUSAL;
    if (refused || contradictsUpdate(ack, binding.request, "refresh")) {
      this.end(binding, "pdn-refresh-failed", refused ? refusalIn(ack).detail : CONTRADICTION);
      return this.release(binding);
    }
    const { id, granted, state } = binding;
    const renewed = homeIn(ack);
    const home = { ...state.home, ...renewed };
    // RFC 5844 3.2.3.2 and 3.2.3.3.
    if (granted?.ipv4 && !renewed.ipv4) {
      this.end(binding, "pdn-refresh-failed", "the PGW did not extend the binding of the IPv4 address");
      return this.release(binding);
    }
    const same = (a?: Buffer, b?: Buffer): boolean => !a || !b || a.subarray(2, 10).equals(b.subarray(2, 10));
    if (lifetimeMs === 0 || !same(home.ipv4, state.home?.ipv4) || !same(home.prefix, state.home?.prefix)) {
      binding.state = { home, lifetimeMs };
      this.end(binding, "pdn-refresh-failed", "the PGW gave other addresses, or a lifetime of 0");
      return this.release(binding);
    }
    binding.state = { ...state, lifetimeMs };
    this.refreshAfter(binding, lifetimeMs / 2);
    const remoteTeid = uplinkKeyIn(ack);
    if (granted && remoteTeid !== undefined && remoteTeid !== granted.bearers[0]?.remoteTeid) {
      binding.granted = { ...granted, bearers: granted.bearers.map((it) => ({ ...it, remoteTeid })) };
      this.emit({ kind: "bearers-changed", id, connection: binding.granted });
    } else if (lifetimeMs !== state.lifetimeMs) this.emit({ kind: "snapshot-changed", id });
  }

  private refreshAfter(binding: Binding, afterMs: number): void {
    const expired = (): void => {
      this.end(binding, "pdn-refresh-failed", "the PGW did not answer before the binding expired");
      // Its answers may be all that was lost.
      this.release(binding);
    };
    this.timers.set(binding.timer, afterMs, () =>
      this.exchange(binding, this.updater(binding, "refresh"), expired, binding.state.lifetimeMs / 2),
    );
  }

  private onRevocation(
    indication: Message,
    datagram: Buffer,
    from: Endpoint,
    note: (id?: string) => void,
  ): void {
    const stored = this.answers.find(datagram, from, this.timers.nowMs);
    if (stored) {
      note(stored.id);
      return this.emit({ kind: "send", ...stored, to: from });
    }
    const all = (): Binding[] => this.paths.at(from.address).flatMap((path) => [...path.connections]);
    const { status, bindings, ipv4Only } = revocationIn(indication, (nai) =>
      (nai === undefined ? all() : this.connectionsOf(nai)).filter(
        ({ pgw, phase }) => pgw.address === from.address && phase === "open",
      ),
    );
    const id = bindings.length === 1 ? bindings[0]?.id : undefined;
    note(id);
    const { cause, detail } = endingIn(indication);
    for (const binding of bindings) this.end(binding, cause, detail);
    const ack = revocationAck(indication, status);
    const answer = { id, name: nameOf(ack), datagram: encodeMessage(ack) };
    this.emit({ kind: "send", ...answer, to: from });
    if (bindings.length > 0) this.answers.keep(datagram, from, answer, this.timers.nowMs);
    if (status >= FIRST_REFUSAL) this.drop("unknown-pdn-connection", `${detail} got status ${status}`, from);
    for (const binding of bindings) {
      // IKEv2 cannot take one address from a tunnel, so we give the other back.
      const prefix = ipv4Only ? binding.state.home?.prefix : undefined;
      binding.state = { ...binding.state, home: { prefix } };
      if (prefix) this.release(binding);
      else this.forget(binding);
    }
  }

  /** False if it answers nothing. */
  private onHeartbeat(message: Message, from: Endpoint): boolean {
    const [flags, sequence] = [message.data.readUInt16BE(), message.data.readUInt32BE(2)];
    const restartCounter = valueOf(message, OPTION.restartCounter, 4)?.readUInt32BE();
    if (!(flags & HEARTBEAT_RESPONSE)) {
      const options = [option(OPTION.restartCounter, u32(this.options.restartCounter >>> 0))];
      this.send({ type: MH.heartbeat, data: concat(u16(HEARTBEAT_RESPONSE), u32(sequence)), options }, from);
    } else if (flags & UNSOLICITED) this.paths.hint(from, restartCounter);
    else return this.paths.answered(from, sequence, restartCounter);
    return true;
  }

  /** Each transmission has a new sequence number and a later timestamp (RFC 5213 6.9.4). */
  private updater(binding: Binding, purpose: Purpose): () => void {
    binding.awaited = [];
    return () => {
      const sequence = (this.sequence = (this.sequence + 1) & 0xffff);
      binding.awaited = [...binding.awaited.slice(1 - MAX_AWAITED), sequence];
      const now = Math.floor(this.timers.nowMs * TICKS_PER_MS);
      const timestamp = (this.timestamp = Math.max(now, Math.min(this.timestamp + 1, now + MAX_LEAD_TICKS)));
      const update = bindingUpdate(binding, { purpose, sequence, timestamp, lifetimeMs: this.lifetimeMs });
      this.send(update, binding.pgw, binding.id);
    };
  }

  private send(message: Message, to: Endpoint, id?: string): void {
    this.emit({ kind: "send", id, name: nameOf(message), datagram: encodeMessage(message), to });
  }
}

function nameOf({ type, data }: Message): string {
  switch (type) {
    case MH.bindingUpdate:
      return "Proxy Binding Update";
    case MH.bindingAck:
      return "Proxy Binding Acknowledgement";
    case MH.bindingError:
      return "Binding Error";
    case MH.heartbeat:
      return `Heartbeat ${data.readUInt16BE() & HEARTBEAT_RESPONSE ? "Response" : "Request"}`;
    case MH.revocation:
      return `Binding Revocation ${data[0] === INDICATION ? "Indication" : "Acknowledgement"}`;
    default:
      return `Mobility message ${type}`;
  }
}
