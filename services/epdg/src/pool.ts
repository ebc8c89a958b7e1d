import {
  familyOf,
  formatAddress,
  formatPrefix,
  indexIn,
  nthAddress,
  nthSubnet,
  prefixAround,
  prefixOf,
  type Address,
  type Prefix,
} from "@wlancore/ip";

/** More than any gateway holds, and it keeps the search for a free slot bounded. */
const MAX_SLOTS = 1 << 24;

/** An APN's addresses of one family, numbered. A slot is one IPv4 address, or one /64. */
export class Pool {
  readonly name: string;
  readonly first: number;
  readonly last: number;
  private readonly prefix: Prefix;
  private readonly slotLength: number;
  private cursor: number;

  constructor(prefix: string) {
    this.prefix = prefixOf(prefix);
    this.name = formatPrefix(this.prefix);
    const ipv4 = familyOf(this.prefix.address) === 4;
    this.slotLength = ipv4 ? 32 : 64;
    const slots = Math.min(2 ** (this.slotLength - this.prefix.length), MAX_SLOTS);
    // Left out: the network's own address, the gateway's address or /64, and the broadcast address.
    this.first = ipv4 ? 2 : 1;
    this.last = slots - (ipv4 ? 2 : 1);
    this.cursor = this.first;
  }

  /** Slots come in turn, so that an address rests before another device gets it. */
  next(): number {
    const slot = this.cursor;
    this.continueAfter(slot);
    return slot;
  }

  continueAfter(slot: number): void {
    this.cursor = slot >= this.last ? this.first : slot + 1;
  }

  slotOf(address: Address): number | undefined {
    const slot = Number(indexIn(this.prefix, address, this.slotLength));
    return slot >= this.first && slot <= this.last ? slot : undefined;
  }

  /** What the device is given. */
  address(slot: number): Address {
    return this.slotLength === 32 ? nthAddress(this.prefix, slot) : nthAddress(this.subnet(slot), 1);
  }

  /** As it is stored and shown: `198.18.0.2` or `2001:db8:45:1::/64`. */
  text(slot: number): string {
    return this.slotLength === 32 ? formatAddress(this.address(slot)) : formatPrefix(this.subnet(slot));
  }

  private subnet(slot: number): Prefix {
    return nthSubnet(this.prefix, this.slotLength, slot);
  }
}

/** The /64 that holds a device's IPv6 address, as a lease names it. */
export function subnetText(address: Address): string {
  return formatPrefix(prefixAround(address, 64));
}
