/** The one owner of message IDs, retransmission and stored responses (RFC 7296 2.1 to 2.3). */
import { fail, ok, type Result } from "@wlancore/bytes";
import type { DropCause } from "../api/causes.ts";
import type { Datagram, Path } from "../api/common.ts";
import { peek, type Exchange, type Header, type Peeked } from "../codec/header.ts";
import {
  datagramOn,
  decodeChain,
  decodePlain,
  encodePlain,
  noteOf,
  pathOf,
  type Decoded,
} from "../codec/message.ts";
import { own } from "../codec/own.ts";
import { encodePayloads, type Payload } from "../codec/payloads.ts";
import { open, seal } from "../crypto/envelope.ts";
import { isAmongChecks, MAX_UNSAVED_CHECKS, onCheckPassed } from "./catch-up.ts";
import { reassemble } from "./reassembly.ts";
import {
  allSas,
  keysOf,
  localSpi,
  retransmissionSpanMs,
  type Context,
  type IkeSa,
  type Intent,
  type Outstanding,
} from "./state.ts";

/** A message that is new to this session and, unless it is of IKE_SA_INIT, authentic. */
export interface Message {
  readonly sa: IkeSa;
  readonly header: Header;
  readonly payloads: readonly Payload[];
  /** Its last datagram. */
  readonly datagram: Datagram;
  /** The process that made our snapshot may have taken it too, so anyone who captured it can have sent it. */
  readonly replayable: boolean;
}

export interface Arrival extends Omit<Message, "payloads"> {
  readonly decoded: Decoded;
  /** Of the request that it answers. Undefined if it is a request, which now awaits `respond`. */
  readonly intent: Intent | undefined;
}

const UDP_AND_MARKER = 8 + 4;
/** RFC 7296 2.2: message IDs do not wrap. */
const LAST_MESSAGE_ID = 0xffff_fffe;

/** Returns the message's first packet, which for IKE_SA_INIT is all of it. So does `respond`. */
export function request(
  ctx: Context,
  sa: IkeSa,
  exchange: Exchange,
  payloads: readonly Payload[],
  intent: Intent,
): Buffer {
  // IKE_SA_INIT keeps its ID when it is tried again with a cookie or another group.
  if (exchange === "IKE_SA_INIT") sa.nextOwnId = 0;
  const messageId = sa.nextOwnId++;
  const packets = compose(ctx, sa, { exchange, messageId, response: false }, payloads, ctx.state.ike.path);
  sa.outstanding = {
    exchange,
    messageId,
    packets,
    intent,
    restored: false,
    unsaved: false,
    transmissions: 0,
    dueMs: ctx.nowMs,
  };
  const checks = intent.kind === "liveness";
  if (!checks || messageId >= sa.unsavedBeforeId) {
    sa.unsavedBeforeId = checks ? sa.nextOwnId + Math.min(ctx.config.unsavedChecks, MAX_UNSAVED_CHECKS) : 0;
    ctx.state.unsaved = true;
  }
  transmit(ctx, sa.outstanding);
  return firstOf(packets);
}

/** Answers the request that the SA last took, by the way that it came. */
export function respond(ctx: Context, sa: IkeSa, payloads: readonly Payload[]): Buffer {
  if (!sa.unanswered) throw new Error("there is no request to answer");
  const { exchange, path } = sa.unanswered;
  sa.unanswered = undefined;
  sa.lastResponse = compose(
    ctx,
    sa,
    { exchange, messageId: sa.nextPeerId - 1, response: true },
    payloads,
    path,
  );
  send(ctx, sa.lastResponse, path);
  return firstOf(sa.lastResponse);
}

export function takeRequest(sa: IkeSa, { exchange, messageId }: Header, path: Path): void {
  sa.nextPeerId = messageId + 1;
  sa.unanswered = { exchange, path: pathOf(path) };
  sa.lastResponse = undefined;
}

/** Sends the request once more. False if it has had all its tries. */
export function transmit(ctx: Context, outstanding: Outstanding): boolean {
  const waitMs = ctx.config.retransmitMs[outstanding.transmissions++];
  if (waitMs === undefined) return false;
  outstanding.dueMs = ctx.nowMs + waitMs;
  if (outstanding.unsaved) ctx.state.unsaved = true;
  outstanding.unsaved = false;
  send(ctx, outstanding.packets, ctx.state.ike.path);
  if (ctx.state.candidate) send(ctx, outstanding.packets, ctx.state.candidate);
  return true;
}

/** For a new path: every request gets all its tries again, the first of them now. */
export function restartRequests({ state, nowMs }: Context): void {
  for (const { outstanding } of allSas(state)) {
    if (!outstanding) continue;
    outstanding.transmissions = 0;
    outstanding.dueMs = nowMs;
  }
}

function compose(
  ctx: Context,
  sa: IkeSa,
  { exchange, messageId, response }: Pick<Header, "exchange" | "messageId" | "response">,
  payloads: readonly Payload[],
  path: Path,
): Buffer[] {
  const header = { exchange, messageId, response, spiI: sa.spiI, spiR: sa.spiR, fromInitiator: sa.initiator };
  const packets =
    header.exchange === "IKE_SA_INIT"
      ? [own(encodePlain(header, payloads))]
      : seal(keysOf(sa), header, encodePayloads(payloads), maxLength(ctx, path), ctx.config.random);
  const datagrams = packets.map((octets) => datagramOn(path, octets));
  ctx.emit({ kind: "message", note: noteOf("out", header, payloads, datagrams) });
  return packets;
}

function maxLength({ config, state }: Context, { remote }: Path): number {
  if (!state.fragmentation || config.fragmentSize === undefined) return Infinity;
  return config.fragmentSize - (remote.address.includes(":") ? 40 : 20) - UDP_AND_MARKER;
}

function firstOf([first]: readonly Buffer[]): Buffer {
  if (!first) throw new Error("a message has at least one packet");
  return first;
}

function send(ctx: Context, packets: readonly Buffer[], path: Path): void {
  for (const octets of packets) ctx.emit({ kind: "send", datagram: datagramOn(path, octets) });
}

/** Undefined for a datagram that needs nothing more: a repeated request, or a fragment that is not the last. */
export function receive(ctx: Context, datagram: Datagram): Result<Arrival | undefined, DropCause> {
  const peeked = peek(datagram.octets);
  if (!peeked.ok) return peeked;
  const header = peeked.value;
  const sa = allSas(ctx.state).find((candidate) => isFor(candidate, header));
  if (!sa) return fail("unknown-ike-spi", `there is no IKE SA ${header.spiI}/${header.spiR}`);
  const place = placeOf(ctx, sa, header);
  if (!place.ok) return place;
  if (header.exchange === "IKE_SA_INIT") return receiveInit(ctx, sa, header, datagram);

  const opened = open(keysOf(sa), header, datagram.octets);
  if (!opened.ok) return opened;
  if (place.value === "repeated") {
    // Only the first fragment draws the response again (RFC 7383 2.6.1).
    if ((opened.value.numbering?.number ?? 1) === 1) repeatResponse(ctx, sa, datagram);
    return ok(undefined);
  }
  if (place.value === "passed") {
    onCheckPassed(ctx, sa, header.messageId);
    return ok(undefined);
  }
  const whole = reassemble(sa, header, opened.value, datagram);
  if (!whole.ok) return whole;
  if (sa.partialRequest) sa.partialRequest.discardAtMs ??= ctx.nowMs + retransmissionSpanMs(ctx);
  if (!whole.value) return ok(undefined);

  const decoded = decodeChain(whole.value.chain);
  ctx.emit({
    kind: "message",
    note: noteOf("in", header, decoded.ok ? decoded.value : [], whole.value.datagrams),
  });
  const intent = header.response ? sa.outstanding?.intent : undefined;
  const replayable = header.response ? sa.outstanding?.restored === true : sa.restored;
  if (header.response) sa.outstanding = undefined;
  else takeRequest(sa, header, datagram);
  return ok({ sa, header, datagram, replayable, decoded, intent });
}

function isFor(sa: IkeSa, header: Peeked): boolean {
  if (header.fromInitiator === sa.initiator || header.spiI !== sa.spiI) return false;
  return header.exchange === "IKE_SA_INIT" || (header.spiR === sa.spiR && header.localSpi === localSpi(sa));
}

function placeOf(
  { state }: Context,
  sa: IkeSa,
  header: Header,
): Result<"new" | "repeated" | "passed", DropCause> {
  const { exchange, messageId, response } = header;
  const stray = (): Result<never, DropCause> =>
    fail(
      "unexpected-message-id",
      `${exchange} ${response ? "response" : "request"} ${messageId} is not awaited`,
    );
  if (response) {
    if (exchange === "INFORMATIONAL" && isAmongChecks(sa, messageId)) return ok("passed");
    return sa.outstanding?.messageId === messageId && sa.outstanding.exchange === exchange
      ? ok("new")
      : stray();
  }
  if (!sa.keys || (state.role === "device" && state.phase === "handshake")) {
    return fail(
      "unexpected-ike-message",
      `the ${exchange} request of the gateway came before IKE_AUTH was over`,
    );
  }
  if (messageId === sa.nextPeerId - 1) return ok("repeated");
  // A handshake that we have ended still has its next request refused.
  const listens = sa.forgetAtMs === undefined || exchange === "IKE_AUTH";
  const takesRequests = listens && !sa.unanswered && exchange !== "IKE_SA_INIT";
  // The peer's liveness checks are not saved, so it may be ahead of a snapshot by any number.
  const awaited = messageId === sa.nextPeerId || (sa.restored && messageId > sa.nextPeerId);
  return awaited && takesRequests && messageId <= LAST_MESSAGE_ID ? ok("new") : stray();
}

/** Anyone can forge these, so the request stays outstanding until another takes its place. */
function receiveInit(
  ctx: Context,
  sa: IkeSa,
  header: Header,
  datagram: Datagram,
): Result<Arrival | undefined, DropCause> {
  if (!header.response) {
    if (ctx.state.phase !== "handshake" || header.messageId !== 0) {
      return fail("unexpected-ike-message", "IKE_SA_INIT is over");
    }
    repeatResponse(ctx, sa, datagram);
    return ok(undefined);
  }
  const decoded = decodePlain(datagram.octets);
  if (!decoded.ok) return decoded;
  ctx.emit({ kind: "message", note: noteOf("in", header, decoded.value, [datagram]) });
  return ok({ sa, header, datagram, replayable: false, decoded, intent: sa.outstanding?.intent });
}

/** While the answer is pending there is none to repeat, but it will go where the peer was last heard. */
function repeatResponse(ctx: Context, sa: IkeSa, datagram: Datagram): void {
  if (sa.unanswered) sa.unanswered.path = pathOf(datagram);
  send(ctx, sa.lastResponse ?? [], pathOf(datagram));
}
