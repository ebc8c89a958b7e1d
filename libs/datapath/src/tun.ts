import { PacketView } from "@wlancore/ip";
import { MAX_PACKET, PIECE, type Addon, type Handle } from "./addon.ts";
import type { Feature } from "./api.ts";
import { arena, INPUT, MAX_JOBS, SPARE } from "./arena.ts";
import { Coalescer } from "./coalescer.ts";
import { Offload, VIRTIO } from "./offload.ts";
import { LARGE_BATCH, Pacer } from "./pacer.ts";
import type { Breakout, BreakoutHost } from "./port.ts";

/** What one turn of the event loop reads at most: this many packets, in this much room. */
const MAX_READS = 64;
const room = arena.subarray(INPUT.at, INPUT.at + 4 * MAX_PACKET);
const reads = new Int32Array(MAX_READS * PIECE.words);

/** A TUN device. With offloads it takes and gives packets of up to 64 KiB, each behind a virtio-net header. */
export class TunDevice implements Breakout {
  readonly features: Feature[] = [];
  private handle: Handle | undefined;
  private readonly packet = new PacketView();
  private readonly offload = new Offload();
  /** Absent in the plain form, where `pieces` holds whole packets. */
  private readonly coalescer: Coalescer | undefined;
  private readonly pieces: Int32Array;
  private readonly pacer: Pacer | undefined;
  private waiting = 0;

  /** Throws what the kernel refuses. */
  constructor(
    private readonly addon: Addon,
    private readonly name: string,
    allowed: ReadonlySet<Feature>,
    private readonly host: BreakoutHost,
  ) {
    const withHeader = allowed.has("tun-tso") ? this.openWithHeader() : undefined;
    this.handle = withHeader ?? addon.openTun(name, false, () => this.read());
    if (withHeader) {
      const udp = allowed.has("tun-uso") && addon.offloadTun(withHeader, true);
      this.features.push("tun-tso");
      if (udp) this.features.push("tun-uso");
      this.coalescer = new Coalescer(udp);
    }
    this.pacer = allowed.has("read-pacing") ? new Pacer() : undefined;
    if (this.pacer) this.features.push("read-pacing");
    this.pieces = this.coalescer?.pieces ?? new Int32Array(MAX_JOBS * PIECE.words);
  }

  write(packet: PacketView, sum: number): void {
    if (packet.buffer !== arena) return this.writeForeign(packet, sum);
    if (this.coalescer) {
      this.coalescer.add(packet, sum);
    } else {
      const row = this.waiting * PIECE.words;
      this.pieces[row + PIECE.at] = packet.at;
      this.pieces[row + PIECE.length] = packet.length;
      this.pieces[row + PIECE.packets] = 1;
    }
    if (++this.waiting === MAX_JOBS) this.flush();
  }

  flush(): void {
    const { handle, waiting } = this;
    const count = this.coalescer?.finish() ?? waiting;
    this.waiting = 0;
    this.host.drop(
      "tun-write-failed",
      handle ? this.addon.write(handle, arena, this.pieces, count) : waiting,
    );
  }

  close(): void {
    if (this.handle) this.addon.close(this.handle);
    this.handle = undefined;
  }

  private openWithHeader(): Handle | undefined {
    try {
      const handle = this.addon.openTun(this.name, true, () => this.read());
      if (this.addon.offloadTun(handle, false)) return handle;
      this.addon.close(handle);
    } catch {
      // If it is not the header that is refused, the plain form fails in the same way.
    }
    return undefined;
  }

  private writeForeign({ buffer, at, end }: PacketView, sum: number): void {
    const copy = new PacketView();
    copy.read(arena, SPARE.at, SPARE.at + buffer.copy(arena, SPARE.at, at, end));
    this.write(copy, sum);
    this.flush();
  }

  private read(): number {
    const { packet, offload, host, coalescer } = this;
    const count = this.fill();
    let end = INPUT.at;
    for (let row = 0; row < count * PIECE.words; row += PIECE.words) {
      const at = INPUT.at + (reads[row + PIECE.at] ?? 0);
      end = at + (reads[row + PIECE.length] ?? 0);
      const flaw = packet.read(arena, coalescer ? at + VIRTIO.length : at, end);
      if (flaw === undefined && (!coalescer || offload.read(packet, at))) host.send(packet, offload);
      else host.drop("malformed-ip");
    }
    host.flush();
    const full = count === MAX_READS || end - INPUT.at >= LARGE_BATCH;
    return this.pacer?.after(count, full, Date.now()) ?? 0;
  }

  private fill(): number {
    try {
      return this.handle ? this.addon.read(this.handle, room, reads, MAX_READS) : 0;
    } catch (error) {
      this.close();
      this.host.fault("tun-failed", `the TUN device ${this.name} is gone (${(error as Error).message})`);
      return 0;
    }
  }
}
