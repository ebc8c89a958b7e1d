import type { Socket } from "node:dgram";
import type { Cause } from "@wlancore/causes";
import { endpointAddress, formatAddress, formatEndpoint, type Endpoint } from "@wlancore/ip";
import { lapsingCache, Refusal, untraced, valueOf, type Attributes, type Flows } from "@wlancore/platform";
import {
  Attr,
  Code,
  decodePacket,
  describePacket,
  find,
  isOrder,
  ORDER_MEMORY_MS,
  signResponse,
  verifyRequest,
  type Message,
  type Packet,
} from "@wlancore/radius";
import { noteRequest } from "./notes.ts";

const MAX_STORED_ANSWERS = 65_536;
/** Longer than a client retransmits (RFC 5080 2.2.1). */
const STORED_ANSWER_MS = 30_000;
const MAX_IN_PROGRESS = 4096;

/** A request whose sender is known, and has proved it. */
export interface Incoming<Peer> {
  packet: Packet;
  datagram: Buffer;
  source: Endpoint;
  local: Endpoint;
  peer: Peer;
  /** Gets the answer as it is sent. */
  answered?: (datagram: Buffer) => void;
}

/** A message to sign, a datagram that another replica has signed, or silence. */
export type Reply = Message | Buffer | undefined;

export interface Port<Peer> {
  codes: readonly number[];
  /** The code that answers Status-Server here (RFC 5997 3). */
  status?: number;
  /** Whom the config knows at that address. */
  peersAt(address: string): Peer[];
  /** Whom an unverified request claims to be about, so that its refusal shows in that subscriber's traces. */
  imsiOf?(packet: Packet): string | undefined;
  /** Whether this is new work for which there is no room. */
  sheds?(packet: Packet): boolean;
  handle(incoming: Incoming<Peer>): Promise<Reply>;
}

function isDated(packet: Packet): boolean {
  return isOrder(packet) && find(packet, Attr.EventTimestamp) !== undefined;
}

/** A dated order is carried out once, from whichever port it comes again while its date holds. */
function keyOf(packet: Packet, source: Endpoint): string {
  const sender = isDated(packet) ? source.address : formatEndpoint(source);
  return `${sender} ${packet.code} ${packet.identifier} ${packet.authenticator.toString("hex")}`;
}

/** What every RADIUS port does first: who sent this, is it authentic, and have we answered it before? */
export class Listener<Peer extends { secret: string }> {
  private readonly answers = lapsingCache<string, Promise<Buffer | undefined>>({
    max: MAX_STORED_ANSWERS,
    ttl: STORED_ANSWER_MS,
  });
  private readonly inProgress = new Set<string>();

  constructor(
    private readonly flows: Pick<Flows, "refuse">,
    private readonly port: Port<Peer>,
    private readonly local: Endpoint,
  ) {}

  /** Returns what stops it. */
  listen(socket: Socket): () => void {
    let open = true;
    socket.on("message", (datagram, from) => {
      // Nothing can be sent to port 0.
      if (from.port === 0) return;
      const source = { address: formatAddress(endpointAddress(from)), port: from.port };
      void untraced(() => this.answer(datagram, source)).then((reply) => {
        if (reply && open) socket.send(reply, from.port, from.address);
      });
    });
    return () => {
      open = false;
      socket.close();
    };
  }

  async answer(datagram: Buffer, source: Endpoint): Promise<Buffer | undefined> {
    const incoming = this.verify(datagram, source);
    if (!incoming) return undefined;
    const key = keyOf(incoming.packet, source);
    // RFC 5080 2.2.2: the answer to the first copy serves for all.
    if (this.inProgress.has(key)) return undefined;
    const stored = this.answers.get(key);
    if (stored) return stored;
    if (this.inProgress.size >= MAX_IN_PROGRESS) {
      this.discard(source, "overloaded", `${MAX_IN_PROGRESS} RADIUS requests are in progress already`);
      return undefined;
    }
    this.inProgress.add(key);
    const answer = this.handle(incoming).finally(() => this.inProgress.delete(key));
    this.answers.set(key, answer, { ttl: isDated(incoming.packet) ? ORDER_MEMORY_MS : STORED_ANSWER_MS });
    // What went unanswered gets another try when it is sent again.
    if (!(await answer)) this.answers.delete(key);
    return answer;
  }

  private verify(datagram: Buffer, source: Endpoint): Incoming<Peer> | undefined {
    const peers = this.port.peersAt(source.address);
    if (peers.length === 0) {
      this.discard(source, "radius-unknown-client", `the config has no RADIUS peer at ${source.address}`);
      return undefined;
    }
    const decoded = decodePacket(datagram);
    if (!decoded.ok) {
      this.discard(source, decoded.cause, decoded.detail);
      return undefined;
    }
    const packet = decoded.value;
    // Before all that costs, or the socket's queue grows, and delays the authentications under way too.
    if (this.port.sheds?.(packet) && !this.answers.has(keyOf(packet, source))) {
      this.discard(source, "overloaded", "too many authentications wait for their turn");
      return undefined;
    }
    const checks = peers.map((peer) => ({
      peer,
      result: verifyRequest(packet, peer.secret, { nowMs: Date.now() }),
    }));
    const peer = checks.find(({ result }) => result.ok)?.peer;
    if (peer) return { packet, datagram, source, local: this.local, peer };
    const failure = checks[0]?.result;
    if (failure?.ok === false)
      this.discard(source, failure.cause, failure.detail, { imsi: this.port.imsiOf?.(packet) }, () => {
        noteRequest({ packet, datagram, source, local: this.local, peer: undefined });
      });
    return undefined;
  }

  private async handle(incoming: Incoming<Peer>): Promise<Buffer | undefined> {
    const { packet, peer, source } = incoming;
    try {
      const reply = await this.dispatch(incoming);
      const signed =
        !reply || Buffer.isBuffer(reply) ? reply : valueOf(signResponse(reply, packet, peer.secret));
      if (signed) incoming.answered?.(signed);
      // It is stored, and from Buffer's pool it would hold a whole slab.
      return signed && Buffer.from(new Uint8Array(signed).buffer);
    } catch (error) {
      const { cause, message } = Refusal.from(error);
      this.discard(source, cause, message, { imsi: this.port.imsiOf?.(packet) });
      return undefined;
    }
  }

  private dispatch(incoming: Incoming<Peer>): Promise<Reply> | Reply {
    const { code } = incoming.packet;
    if (code === Code.StatusServer && this.port.status) return { code: this.port.status, attributes: [] };
    if (this.port.codes.includes(code)) return this.port.handle(incoming);
    throw new Refusal(
      "radius-malformed",
      `${describePacket(incoming.packet).name} does not belong on this port`,
    );
  }

  private discard(
    source: Endpoint,
    cause: Cause,
    detail: string,
    attributes: Attributes = {},
    evidence?: () => void,
  ): void {
    this.flows.refuse("radius-request", { address: source.address, ...attributes }, cause, detail, evidence);
  }
}
