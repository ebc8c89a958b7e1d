import { EMPTY } from "@wlancore/bytes";
import type { Family } from "./address.ts";
import { sumOf } from "./checksum.ts";
import { get16, get8 } from "./fields.ts";

export const HEADER_LENGTH = { 4: 20, 6: 40 } as const;

export const IPV4_DONT_FRAGMENT = 0x4000;
export const IPV4_MORE_FRAGMENTS = 0x2000;
export const IPV6_FRAGMENT = 44;
export const IPV6_FRAGMENT_LENGTH = 8;

const MAX_EXTENSIONS = 8;

/** Hop-by-hop options, routing, fragment and destination options (RFC 8200 4). */
function isExtension(protocol: number): boolean {
  return protocol === 0 || protocol === 43 || protocol === IPV6_FRAGMENT || protocol === 60;
}

/** Looks at one packet after another where it lies, and allocates nothing. Places count from the buffer's start. */
export class PacketView {
  buffer = EMPTY;
  at = 0;
  /** Before whatever follows the packet. */
  end = 0;
  family: Family = 4;
  sourceAt = 0;
  destinationAt = 0;
  /** What follows the extension headers, and where it starts. */
  protocol = 0;
  payloadAt = 0;
  /** Whether a router may fragment it. */
  mayFragment = false;
  /** Where the field with the fragment offset is, or 0 if the packet is whole. */
  fragmentAt = 0;
  fragmentOffset = 0;
  /** Where the octet is that names the protocol (IPv4) or the fragment header (IPv6). */
  fragmentNamedAt = 0;

  get length(): number {
    return this.end - this.at;
  }

  get addressLength(): number {
    return this.destinationAt - this.sourceAt;
  }

  /** Returns what is wrong with the packet, if anything. The view then shows nothing of use. */
  read(buffer: Buffer, at = 0, limit = buffer.length): string | undefined {
    const version = at < limit ? get8(buffer, at) >> 4 : 0;
    if (version !== 4 && version !== 6) return "is neither IPv4 nor IPv6";
    if (limit - at < (version === 4 ? HEADER_LENGTH[4] : HEADER_LENGTH[6]))
      return "is shorter than its header";
    this.buffer = buffer;
    this.at = at;
    this.end = at + (version === 4 ? get16(buffer, at + 2) : HEADER_LENGTH[6] + get16(buffer, at + 4));
    this.family = version;
    if (this.end > limit) return "is shorter than its length field says";
    return version === 4 ? this.readIpv4() : this.readIpv6();
  }

  private readIpv4(): string | undefined {
    const { buffer, at, end } = this;
    const payloadAt = at + (get8(buffer, at) & 0x0f) * 4;
    if (payloadAt < at + HEADER_LENGTH[4] || payloadAt > end) return "has a bad header length";
    if (sumOf(buffer, at, payloadAt) !== 0xffff) return "has a bad header checksum";
    const flags = get16(buffer, at + 6);
    this.sourceAt = at + 12;
    this.destinationAt = at + 16;
    this.protocol = get8(buffer, at + 9);
    this.payloadAt = payloadAt;
    this.mayFragment = (flags & IPV4_DONT_FRAGMENT) === 0;
    this.fragmentOffset = (flags & 0x1fff) * 8;
    this.fragmentAt = this.fragmentOffset > 0 || flags & IPV4_MORE_FRAGMENTS ? at + 6 : 0;
    this.fragmentNamedAt = at + 9;
    return this.fragmentOffset + end - at > 0xffff ? "is a fragment beyond 65,535 octets" : undefined;
  }

  private readIpv6(): string | undefined {
    const { buffer } = this;
    let namedAt = this.at + 6;
    let at = this.at + HEADER_LENGTH[6];
    this.fragmentAt = this.fragmentOffset = 0;
    // Behind the fragment header of a later fragment there is only data.
    for (let count = 0; isExtension(get8(buffer, namedAt)) && this.fragmentOffset === 0; count++) {
      const isFragment = buffer[namedAt] === IPV6_FRAGMENT;
      const end = at + (isFragment ? IPV6_FRAGMENT_LENGTH : (get8(buffer, at + 1) + 1) * 8);
      if (end > this.end) return "ends inside an extension header";
      if (count === MAX_EXTENSIONS || (isFragment && this.fragmentAt))
        return "has too many extension headers";
      if (isFragment) {
        this.fragmentAt = at + 2;
        this.fragmentOffset = get16(buffer, at + 2) & ~7;
        this.fragmentNamedAt = namedAt;
      }
      namedAt = at;
      at = end;
    }
    this.sourceAt = this.at + 8;
    this.destinationAt = this.at + 24;
    this.protocol = get8(buffer, namedAt);
    this.payloadAt = at;
    this.mayFragment = false;
    return undefined;
  }
}
