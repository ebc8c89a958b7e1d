import { concat, fail, ok, type Result } from "@wlancore/bytes";
import { finishHeader, readPacket } from "./packet.ts";
import { IPV6_FRAGMENT_LENGTH } from "./view.ts";
import type { Fragment, IpPacket, PacketCause } from "./packet.ts";

const MAX_PENDING = 256;
const MAX_FRAGMENTS = 128;
const MAX_LENGTH = 0xffff;
const TIMEOUT_MS = 30_000;

export type ReassemblyCause = "bad-fragment" | PacketCause;

interface Piece {
  readonly offset: number;
  readonly data: Buffer;
}

interface Pending {
  readonly expiresMs: number;
  readonly pieces: Piece[];
  /** From the first fragment. */
  header?: Buffer;
  /** From the last. */
  length?: number;
}

/** Joins fragments. It holds at most 256 packets of 128 fragments for 30 s, and gives up the oldest first. */
export class Reassembler {
  private readonly pending = new Map<string, Pending>();

  /** Gives the whole packet, or nothing while a part is missing. One that is no fragment is given back. */
  add(packet: IpPacket, nowMs: number): Result<IpPacket | undefined, ReassemblyCause> {
    const { fragment, source, destination, family, protocol } = packet;
    if (!fragment) return ok(packet);
    const key = `${concat(source, destination).toString("hex")} ${fragment.id} ${family === 4 ? protocol : ""}`;
    const entry = this.entryFor(key, nowMs);
    const fault = addPiece(entry, packet, fragment);
    if (fault !== undefined) {
      this.pending.delete(key);
      return fail("bad-fragment", `a fragment ${fault}`);
    }
    const whole = joined(entry);
    if (!whole) return ok(undefined);
    this.pending.delete(key);
    return readPacket(whole);
  }

  private entryFor(key: string, nowMs: number): Pending {
    for (const [oldest, { expiresMs }] of this.pending) {
      if (expiresMs > nowMs && (this.pending.size < MAX_PENDING || this.pending.has(key))) break;
      this.pending.delete(oldest);
    }
    const entry = this.pending.get(key) ?? { expiresMs: nowMs + TIMEOUT_MS, pieces: [] };
    this.pending.set(key, entry);
    return entry;
  }
}

/** Says what is wrong, if anything. An overlap voids the whole packet (RFC 5722); a mere repeat does not. */
function addPiece(entry: Pending, packet: IpPacket, fragment: Fragment): string | undefined {
  const { offset, more } = fragment;
  const data = concat(packet.octets.subarray(fragment.dataAt));
  const end = offset + data.length;
  if (more && data.length % 8 !== 0) return "before the last is not a multiple of 8 octets";
  const clash = entry.pieces.find((piece) => piece.offset < end && offset < endOf(piece));
  if (clash) return clash.offset === offset && clash.data.equals(data) ? undefined : "overlaps another";
  if (entry.pieces.push({ offset, data }) > MAX_FRAGMENTS) return "is one too many";
  if (offset === 0) entry.header = wholeHeader(packet, fragment);
  if (!more) entry.length ??= end;
  const limit = Math.min(entry.length ?? MAX_LENGTH, MAX_LENGTH - (entry.header?.length ?? 0));
  return entry.pieces.some((piece) => endOf(piece) > limit) ? "lies beyond the end of its packet" : undefined;
}

function endOf({ offset, data }: Piece): number {
  return offset + data.length;
}

function wholeHeader({ octets, family }: IpPacket, { dataAt, namedAt }: Fragment): Buffer {
  if (family === 4) return concat(octets.subarray(0, dataAt)).fill(0, 6, 8);
  const header = concat(octets.subarray(0, dataAt - IPV6_FRAGMENT_LENGTH));
  header[namedAt] = octets.readUInt8(header.length);
  return header;
}

function joined({ header, length, pieces }: Pending): Buffer | undefined {
  if (!header || pieces.reduce((sum, { data }) => sum + data.length, 0) !== length) return undefined;
  const inOrder = pieces.toSorted((a, b) => a.offset - b.offset);
  return finishHeader(concat(header, ...inOrder.map(({ data }) => data)));
}
