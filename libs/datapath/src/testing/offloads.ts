import assert from "node:assert/strict";
import { concat } from "@wlancore/bytes";
import { PacketView, sumOf } from "@wlancore/ip";
import { PIECE } from "../addon.ts";
import { arena } from "../arena.ts";
import { Coalescer } from "../coalescer.ts";
import { Offload, VIRTIO } from "../offload.ts";
import { SUM_UNKNOWN } from "../port.ts";

/** What would be written to the TUN device. */
export function coalesce(packets: Buffer[], { mergesUdp = true, withSums = false } = {}): Buffer[] {
  const [coalescer, view] = [new Coalescer(mergesUdp), new PacketView()];
  let at = 1;
  for (const packet of packets) {
    arena.set(packet, at);
    assert.equal(view.read(arena, at, (at += packet.length)), undefined);
    coalescer.add(view, withSums ? sumOf(packet, 0, packet.length) : SUM_UNKNOWN);
  }
  const writes: Buffer[][] = [[]];
  for (let row = 0, count = coalescer.finish(); row < count; row++) {
    const [from, length, ends] = coalescer.pieces.subarray(row * PIECE.words);
    writes.at(-1)?.push(arena.subarray(from, from + length));
    if (ends) writes.push([]);
  }
  return writes.slice(0, -1).map((pieces) => concat(...pieces));
}

/** What would be sealed of one read from the TUN device. */
export function split(read: Buffer): Buffer[] | undefined {
  const [buffer, view, offload] = [concat(read, Buffer.alloc(200)), new PacketView(), new Offload()];
  assert.equal(view.read(buffer, VIRTIO.length, read.length), undefined);
  return offload.read(view, 0) ? offload.finish(view, read.length) : undefined;
}

/** Without the ID of IPv4, which splitting counts up, and the header checksum over it. */
export function essence(packet: Buffer): string {
  return (packet[0] >> 4 === 4 ? concat(packet).fill(0, 4, 6).fill(0, 10, 12) : packet).toString("hex");
}
