import { randomBytes } from "node:crypto";
import { fail, type Result } from "@wlancore/bytes";
import { InboundSa, OutboundSa, type OpenCause, type SealCause } from "@wlancore/esp";
import { selectorsMatch, type IpPacket, type TrafficSelector } from "@wlancore/ip";
import type { ChildSaConfig, LimitReached } from "./api.ts";

/** What is left when it is time to rekey: four minutes' worth, at a million packets a second. */
const SEQUENCE_RESERVE = 2 ** 28;

const EXPIRED = fail("child-sa-expired", "the SA has carried all the octets that it may");

const IV_POOL_SIZE = 16 * 1024;
let ivPool: Buffer = Buffer.alloc(0);

/** A call into OpenSSL for each IV would cost as much as encrypting the packet. */
function pooledRandom(length: number): Buffer {
  if (ivPool.length < length) ivPool = randomBytes(IV_POOL_SIZE);
  const octets = ivPool.subarray(0, length);
  ivPool = ivPool.subarray(length);
  return octets;
}

export type OnLimit = (kind: LimitReached["kind"], hard: boolean) => void;

/** Both halves of a child SA, with its selectors and lifetimes. */
export class ChildSa {
  readonly inboundSpi: number;
  readonly udpEncapsulated: boolean;
  sending: boolean;
  private readonly inbound: InboundSa;
  private readonly outbound: OutboundSa;
  private readonly localSelectors: readonly TrafficSelector[];
  private readonly remoteSelectors: readonly TrafficSelector[];
  private readonly softBytes: number;
  private readonly hardBytes: number;
  private bytesIn = 0;
  private bytesOut = 0;
  private reported: Set<string> | undefined;

  /** Throws if the keys do not suit the suite. */
  constructor(
    config: ChildSaConfig,
    private readonly onLimit: OnLimit,
  ) {
    this.inboundSpi = config.inboundSpi;
    this.udpEncapsulated = config.udpEncapsulated;
    this.sending = config.sending;
    this.inbound = new InboundSa(config.suite, config.inboundKeys);
    this.outbound = new OutboundSa(config.outboundSpi, config.suite, config.outboundKeys, pooledRandom);
    this.localSelectors = config.localSelectors;
    this.remoteSelectors = config.remoteSelectors;
    this.softBytes = config.softBytes ?? Infinity;
    this.hardBytes = config.hardBytes ?? Infinity;
  }

  get highestSequence(): number {
    return this.inbound.highestSequence;
  }

  sends(packet: IpPacket): boolean {
    return this.sending && selectorsMatch(packet, this.localSelectors, this.remoteSelectors);
  }

  receives(packet: IpPacket): boolean {
    return selectorsMatch(packet, this.remoteSelectors, this.localSelectors);
  }

  seal(packet: Buffer): Result<Buffer, SealCause> {
    if (this.bytesOut >= this.hardBytes) return EXPIRED;
    const sealed = this.outbound.seal(packet);
    this.bytesOut += packet.length;
    this.checkLimits(this.bytesOut, this.outbound.sequencesLeft);
    return sealed;
  }

  open(datagram: Buffer): Result<IpPacket, OpenCause | SealCause> {
    if (this.bytesIn >= this.hardBytes) return EXPIRED;
    const opened = this.inbound.open(datagram);
    if (opened.ok) this.bytesIn += opened.value.octets.length;
    this.checkLimits(this.bytesIn, this.inbound.sequencesLeft);
    return opened;
  }

  private checkLimits(bytes: number, sequencesLeft: number): void {
    if (bytes >= this.softBytes) this.report("volume", false);
    if (bytes >= this.hardBytes) this.report("volume", true);
    if (sequencesLeft <= SEQUENCE_RESERVE) this.report("sequence", false);
    if (sequencesLeft <= 0) this.report("sequence", true);
  }

  private report(kind: LimitReached["kind"], hard: boolean): void {
    const key = hard ? `${kind}!` : kind;
    if (this.reported?.has(key)) return;
    (this.reported ??= new Set()).add(key);
    this.onLimit(kind, hard);
  }
}
