import { fail, ok, type Failure, type Random, type Result } from "@wlancore/bytes";
import ipaddr from "ipaddr.js";
import { codeName } from "./describe.ts";
import type { Secret } from "./hiding.ts";
import { decodePacket, type Packet } from "./packet.ts";
import { signRequest, verifyResponse, type Request, type Signed, type VerifyOptions } from "./signing.ts";

export interface Endpoint {
  /** An IP address, not a name. */
  readonly address: string;
  readonly port: number;
}

export interface RequestOptions extends Omit<VerifyOptions, "nowMs"> {
  /** When to give up. Default 10 s. */
  readonly timeoutMs?: number;
  /** The wait before the first retransmission, which then doubles. Default 1 s. */
  readonly retransmitMs?: number;
}

/** The request as it was sent, which is needed to reveal keys, and its verified response. */
export interface Exchange {
  readonly request: Packet;
  readonly response: Packet;
}

export type ClientCause = "radius-timeout" | "radius-busy" | "radius-too-long" | "radius-unreachable";
export type ExchangeResult = Result<Exchange, ClientCause>;

export interface Order<Tag> extends RequestOptions {
  readonly to: Endpoint;
  readonly secret: Secret;
  readonly request: Request;
  /** Comes back with the result. */
  readonly tag: Tag;
}

export type TransactionOutput<Tag> =
  | { readonly kind: "send"; readonly datagram: Buffer; readonly to: Endpoint; readonly tag: Tag }
  | { readonly kind: "done"; readonly result: ExchangeResult; readonly tag: Tag };

interface Transaction<Tag> extends Signed {
  readonly order: Order<Tag>;
  readonly giveUpMs: number;
  waitMs: number;
  dueMs: number;
  /** Why the latest response was discarded. */
  discarded?: string;
}

const IDENTIFIERS = 256;
const MAX_WAIT_MS = 16_000;

/** The requests in flight from one socket: at most 256, one for each Identifier. */
export class Transactions<Tag> {
  private readonly pending = new Map<number, Transaction<Tag>>();
  private readonly outputs: TransactionOutput<Tag>[] = [];
  private nextIdentifier = 0;

  constructor(private readonly random: Random) {}

  get full(): boolean {
    return this.pending.size === IDENTIFIERS;
  }

  /** When `tick` is next due. */
  get deadlineMs(): number | undefined {
    return this.pending.size > 0 ? Math.min(...Array.from(this.pending.values(), (t) => t.dueMs)) : undefined;
  }

  /** Call until it gives undefined, after every other call. */
  poll(): TransactionOutput<Tag> | undefined {
    return this.outputs.shift();
  }

  start(order: Order<Tag>, nowMs: number): void {
    const signed = this.full
      ? fail("radius-busy", `all ${IDENTIFIERS} identifiers are in use`)
      : signRequest(order.request, this.takeIdentifier(), order.secret, this.random);
    if (!signed.ok) {
      this.outputs.push({ kind: "done", result: signed, tag: order.tag });
      return;
    }
    const { timeoutMs = 10_000, retransmitMs: waitMs = 1000 } = order;
    const transaction = { ...signed.value, order, giveUpMs: nowMs + timeoutMs, waitMs, dueMs: nowMs };
    this.pending.set(transaction.packet.identifier, transaction);
    this.transmit(transaction, nowMs);
  }

  /** A response that fails a check is discarded, so that a forged one can't end the transaction. */
  receive(datagram: Buffer, from: Endpoint, nowMs?: number): void {
    const decoded = decodePacket(datagram);
    if (!decoded.ok) return;
    const transaction = this.pending.get(decoded.value.identifier);
    if (!transaction || !sameEndpoint(transaction.order.to, from)) return;
    const { packet: request, order } = transaction;
    const { secret, requireMessageAuthenticator } = order;
    const response = verifyResponse(decoded.value, request, secret, { requireMessageAuthenticator, nowMs });
    if (response.ok) this.finish(transaction, ok({ request, response: response.value }));
    else transaction.discarded = response.detail;
  }

  tick(nowMs: number): void {
    for (const transaction of this.pending.values()) {
      if (nowMs >= transaction.giveUpMs) this.finish(transaction, timeout(transaction));
      else if (nowMs >= transaction.dueMs) this.transmit(transaction, nowMs);
    }
  }

  /** Ends the transaction that has this tag or, with no tag, all of them. */
  abort(failure: Failure<ClientCause>, tag?: Tag): void {
    for (const transaction of this.pending.values()) {
      if (tag === undefined || transaction.order.tag === tag) this.finish(transaction, failure);
    }
  }

  /** In turn, so that an Identifier rests as long as it can before its next use (RFC 5080 2.2.2). */
  private takeIdentifier(): number {
    let identifier = this.nextIdentifier;
    while (this.pending.has(identifier)) identifier = (identifier + 1) % IDENTIFIERS;
    this.nextIdentifier = (identifier + 1) % IDENTIFIERS;
    return identifier;
  }

  /** RFC 5080 2.2.1: the same octets each time, with exponential back-off and a tenth of jitter. */
  private transmit(transaction: Transaction<Tag>, nowMs: number): void {
    const { datagram, order, waitMs, giveUpMs } = transaction;
    const jitter = 0.9 + (0.2 * this.random(1).readUInt8()) / 255;
    transaction.dueMs = Math.min(nowMs + waitMs * jitter, giveUpMs);
    transaction.waitMs = Math.min(2 * waitMs, MAX_WAIT_MS);
    this.outputs.push({ kind: "send", datagram, to: order.to, tag: order.tag });
  }

  private finish({ packet, order }: Transaction<Tag>, result: ExchangeResult): void {
    this.pending.delete(packet.identifier);
    this.outputs.push({ kind: "done", result, tag: order.tag });
  }
}

function timeout({ packet, order: { to }, discarded }: Transaction<unknown>): Failure<"radius-timeout"> {
  const reason = discarded
    ? `its response was discarded, since ${discarded}`
    : "it is down, does not know this client, or has another shared secret";
  return fail(
    "radius-timeout",
    `${to.address} port ${to.port} did not answer the ${codeName(packet.code)}: ${reason}`,
  );
}

function sameEndpoint(a: Endpoint, b: Endpoint): boolean {
  const canonical = (address: string): string => ipaddr.process(address).toString();
  return a.port === b.port && (a.address === b.address || canonical(a.address) === canonical(b.address));
}
