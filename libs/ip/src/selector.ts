import { compareAddresses, formatAddress, formatPrefix, lastAddress, prefixSpanning } from "./address.ts";
import type { Address, Prefix } from "./address.ts";
import { get16, get8 } from "./fields.ts";
import { icmpProtocol, PROTOCOL } from "./packet.ts";
import type { PacketView } from "./view.ts";

/** RFC 7296 3.13.1. Both ranges are inclusive, and both addresses of one family. */
export interface TrafficSelector {
  readonly startAddress: Address;
  readonly endAddress: Address;
  /** 0 for any. */
  readonly protocol: number;
  /** For ICMP, the type and then the code. 65535 to 0 is OPAQUE: packets that show no port. */
  readonly startPort: number;
  readonly endPort: number;
}

const LAST_PORT = 0xffff;
const WITH_PORTS = new Set<number>([PROTOCOL.tcp, PROTOCOL.udp, PROTOCOL.sctp]);

/** Every protocol and port of the prefix. */
export function selectorFromPrefix(prefix: Prefix): TrafficSelector {
  const endAddress = lastAddress(prefix);
  return { startAddress: prefix.address, endAddress, protocol: 0, startPort: 0, endPort: LAST_PORT };
}

function intersectSelector(a: TrafficSelector, b: TrafficSelector): TrafficSelector | undefined {
  if (a.startAddress.length !== b.startAddress.length) return undefined;
  if (a.protocol !== 0 && b.protocol !== 0 && a.protocol !== b.protocol) return undefined;
  const startAddress = compareAddresses(a.startAddress, b.startAddress) > 0 ? a.startAddress : b.startAddress;
  const endAddress = compareAddresses(a.endAddress, b.endAddress) < 0 ? a.endAddress : b.endAddress;
  const startPort = Math.max(a.startPort, b.startPort);
  const endPort = Math.min(a.endPort, b.endPort);
  if (compareAddresses(startAddress, endAddress) > 0) return undefined;
  if (startPort > endPort && !(takesPortless(a) && takesPortless(b))) return undefined;
  return { startAddress, endAddress, protocol: a.protocol || b.protocol, startPort, endPort };
}

/** Narrowing (RFC 7296 2.9): what both lists allow, in the order of the first, less what another one covers. */
export function intersectSelectors(
  a: readonly TrafficSelector[],
  b: readonly TrafficSelector[],
): TrafficSelector[] {
  let kept: TrafficSelector[] = [];
  for (const common of a.flatMap((one) => b.flatMap((other) => intersectSelector(one, other) ?? []))) {
    if (kept.some((wider) => selectorCovers(wider, common))) continue;
    kept = [...kept.filter((narrower) => !selectorCovers(common, narrower)), common];
  }
  return kept;
}

/** Whether `outer` allows all that `inner` does. */
function selectorCovers(outer: TrafficSelector, inner: TrafficSelector): boolean {
  return (
    holdsAddress(outer, inner.startAddress) &&
    holdsAddress(outer, inner.endAddress) &&
    (outer.protocol === 0 || outer.protocol === inner.protocol) &&
    (isOpaque(inner)
      ? takesPortless(outer)
      : outer.startPort <= inner.startPort && inner.endPort <= outer.endPort)
  );
}

/**
 * Whether some selector of each list matches its end of the packet. A later fragment shows no ports, and
 * passes on addresses and protocol: it is of no use without its first, which must match in full.
 */
export function selectorsMatch(
  packet: PacketView,
  sources: readonly TrafficSelector[],
  destinations: readonly TrafficSelector[],
): boolean {
  return (
    matchesEnd(packet, packet.sourceAt, sources) && matchesEnd(packet, packet.destinationAt, destinations)
  );
}

function matchesEnd(packet: PacketView, addressAt: number, selectors: readonly TrafficSelector[]): boolean {
  for (const selector of selectors) {
    if (
      (selector.protocol === 0 || selector.protocol === packet.protocol) &&
      selector.startAddress.length === packet.addressLength &&
      compareAt(selector.startAddress, packet.buffer, addressAt) <= 0 &&
      compareAt(selector.endAddress, packet.buffer, addressAt) >= 0 &&
      (isAnyPort(selector) || packet.fragmentOffset > 0 || holdsPort(selector, portOf(packet, addressAt)))
    ) {
      return true;
    }
  }
  return false;
}

function compareAt(address: Address, buffer: Buffer, at: number): number {
  let difference = 0;
  for (let i = 0; difference === 0 && i < address.length; i++)
    difference = get8(address, i) - get8(buffer, at + i);
  return difference;
}

function portOf(packet: PacketView, addressAt: number): number | undefined {
  const { buffer, protocol, payloadAt } = packet;
  if (protocol !== icmpProtocol(packet.family)) return portAt(packet, addressAt);
  return packet.end < payloadAt + 4 ? undefined : get16(buffer, payloadAt);
}

/** The TCP, UDP or SCTP port at the end that has this address. Not for a later fragment. */
export function portAt(packet: PacketView, addressAt: number): number | undefined {
  const { buffer, protocol, payloadAt } = packet;
  return WITH_PORTS.has(protocol) && payloadAt + 4 <= packet.end
    ? get16(buffer, payloadAt + (addressAt === packet.sourceAt ? 0 : 2))
    : undefined;
}

function holdsPort(selector: TrafficSelector, port: number | undefined): boolean {
  return port === undefined ? isOpaque(selector) : selector.startPort <= port && port <= selector.endPort;
}

/** Such as `10.45.0.2/32`, `10.0.0.1..10.0.0.9[6]` or `::/0[17/5060-5061]`. */
export function formatSelector(selector: TrafficSelector): string {
  const { startAddress, endAddress, protocol, startPort, endPort } = selector;
  const prefix = prefixSpanning(startAddress, endAddress);
  const range = prefix
    ? formatPrefix(prefix)
    : `${formatAddress(startAddress)}..${formatAddress(endAddress)}`;
  if (isAnyPort(selector)) return protocol === 0 ? range : `${range}[${protocol}]`;
  if (isOpaque(selector)) return `${range}[${protocol}/opaque]`;
  return `${range}[${protocol}/${startPort}${startPort === endPort ? "" : `-${endPort}`}]`;
}

function holdsAddress({ startAddress, endAddress }: TrafficSelector, address: Address): boolean {
  return (
    address.length === startAddress.length &&
    compareAddresses(startAddress, address) <= 0 &&
    compareAddresses(address, endAddress) <= 0
  );
}

function isAnyPort({ startPort, endPort }: TrafficSelector): boolean {
  return startPort === 0 && endPort === LAST_PORT;
}

function isOpaque({ startPort, endPort }: TrafficSelector): boolean {
  return startPort === LAST_PORT && endPort === 0;
}

function takesPortless(selector: TrafficSelector): boolean {
  return isAnyPort(selector) || isOpaque(selector);
}
