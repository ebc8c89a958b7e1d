import { randomFillSync } from "node:crypto";
import { InboundSa, OutboundSa } from "@wlancore/esp";
import { selectorsMatch, type PacketView, type TrafficSelector } from "@wlancore/ip";
import type { ChildSaConfig, LimitReached } from "./api.ts";
import { Cipher } from "./ciphers.ts";
import type { Tunnel } from "./tables.ts";

/** What is left when it is time to rekey: four minutes' worth, at a million packets a second. */
const SEQUENCE_RESERVE = 2 ** 28;

const ivPool = Buffer.alloc(16 * 1024);
let ivsLeft = 0;

/** A call into OpenSSL for each IV would cost as much as encrypting the packet. */
function fillFromPool(buffer: Buffer, at: number, length: number): void {
  if (ivsLeft < length) ivsLeft = randomFillSync(ivPool).length;
  ivsLeft -= length;
  for (let i = 0, from = ivsLeft; i < length; i++) buffer[at + i] = ivPool[from + i] ?? 0;
}

/** Both halves of a child SA, with its selectors and lifetimes. */
export class ChildSa {
  readonly inboundSpi: number;
  udpEncapsulated: boolean;
  sending: boolean;
  readonly inbound: InboundSa;
  readonly outbound: OutboundSa;
  readonly opener: Cipher;
  readonly sealer: Cipher;
  private readonly localSelectors: readonly TrafficSelector[];
  private readonly remoteSelectors: readonly TrafficSelector[];
  private readonly softBytes: number;
  private readonly hardBytes: number;
  private bytesIn = 0;
  private bytesOut = 0;
  /** A bit for each kind and hardness of limit. */
  private reported = 0;

  /** Throws if the keys do not suit the suite. */
  constructor(
    config: ChildSaConfig,
    readonly tunnel: Tunnel,
    private readonly onLimit: (limit: LimitReached) => void,
  ) {
    this.inboundSpi = config.inboundSpi;
    this.udpEncapsulated = config.udpEncapsulated;
    this.sending = config.sending;
    this.inbound = new InboundSa(config.suite);
    this.outbound = new OutboundSa(config.outboundSpi, config.suite, fillFromPool);
    this.opener = new Cipher(config.suite, config.inboundKeys, false);
    this.sealer = new Cipher(config.suite, config.outboundKeys, true);
    this.localSelectors = config.localSelectors;
    this.remoteSelectors = config.remoteSelectors;
    this.softBytes = config.softBytes ?? Infinity;
    this.hardBytes = config.hardBytes ?? Infinity;
  }

  get maySend(): boolean {
    return this.bytesOut < this.hardBytes && this.outbound.sequencesLeft > 0;
  }

  get mayReceive(): boolean {
    return this.bytesIn < this.hardBytes;
  }

  sends(packet: PacketView): boolean {
    return this.sending && selectorsMatch(packet, this.localSelectors, this.remoteSelectors);
  }

  receives(packet: PacketView): boolean {
    return selectorsMatch(packet, this.remoteSelectors, this.localSelectors);
  }

  countSent(bytes: number): void {
    this.bytesOut += bytes;
    this.checkLimits(this.outbound.sequencesLeft);
  }

  countReceived(bytes: number): void {
    this.bytesIn += bytes;
    this.checkLimits(this.inbound.sequencesLeft);
  }

  private checkLimits(sequencesLeft: number): void {
    const bytes = Math.max(this.bytesIn, this.bytesOut);
    if (bytes >= this.softBytes) this.report("volume", false);
    if (bytes >= this.hardBytes) this.report("volume", true);
    if (sequencesLeft <= SEQUENCE_RESERVE) this.report("sequence", false);
    if (sequencesLeft <= 0) this.report("sequence", true);
  }

  private report(kind: LimitReached["kind"], hard: boolean): void {
    const bit = (kind === "volume" ? 1 : 4) << Number(hard);
    if (this.reported & bit) return;
    this.reported |= bit;
    this.onLimit({ tunnelId: this.tunnel.id, inboundSpi: this.inboundSpi, kind, hard });
  }
}
