import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { fail, ok, type Result } from "@wlancore/bytes";
import type { Address } from "@wlancore/ip";
import { BATCH_SIZE } from "./port.ts";

declare const opaque: unique symbol;
type Handle = { readonly [opaque]: true };

/** See native/. A failed system call throws an error whose `code` names its errno. */
export interface Addon {
  openTun(name: string, onReadable: () => void): Handle;
  openEsp(address: Address, bufferSize: number, onReadable: () => void): Handle;
  bringUp(name: string, mtu: number): void;
  addAddress(name: string, address: Address): void;
  addRoute(name: string, address: Address, prefixLength: number): void;
  read(handle: Handle, arena: Buffer, maxPackets: number): number;
  write(handle: Handle, packets: readonly Buffer[], destination?: Address): number;
  close(handle: Handle): void;
}

/** Beside a bundle, or in the checkout's dist when this runs from source. */
const PLACES = ["./datapath.node", "../../../dist/datapath.node"];

let loaded: Result<Addon, "no-addon"> | undefined;

export function loadAddon(): Result<Addon, "no-addon"> {
  return (loaded ??= load());
}

function load(): Result<Addon, "no-addon"> {
  const file = PLACES.map((place) => fileURLToPath(new URL(place, import.meta.url))).find(existsSync);
  if (!file) return fail("no-addon", "the native addon is not built: it needs Linux, cc and Node's headers");
  try {
    return ok(createRequire(import.meta.url)(file) as Addon);
  } catch (error) {
    return fail("no-addon", `the native addon does not load: ${(error as Error).message}`);
  }
}

/** Each packet of a batch follows its length and its source address. */
const RECORD = { sourceAt: 4, length: 20 } as const;
const ARENA_SIZE = 256 * 1024;

export interface NativeListener {
  /** The buffers are valid only during the call. A source has 16 octets, of which IPv4 uses the first four. */
  read(packets: Buffer[], sourceOf: (index: number) => Buffer): void;
  /** The port has closed. */
  failed(detail: string): void;
}

/** A descriptor of the addon's. It reads one batch for each turn of the event loop, so it starves nothing. */
export class NativePort {
  private readonly arena = Buffer.alloc(ARENA_SIZE);
  private handle: Handle | undefined;

  constructor(
    private readonly addon: Addon,
    open: (onReadable: () => void) => Handle,
    private readonly listener: NativeListener,
  ) {
    this.handle = open(() => this.read());
  }

  /** Returns how many packets were not taken. */
  write(packets: readonly Buffer[], destination?: Address): number {
    return packets.length - (this.handle ? this.addon.write(this.handle, packets, destination) : 0);
  }

  close(): void {
    if (this.handle) this.addon.close(this.handle);
    this.handle = undefined;
  }

  private read(): void {
    const { arena } = this;
    const used = this.fillArena();
    const packets: Buffer[] = [];
    const starts: number[] = [];
    for (let at = 0; at < used;) {
      const end = at + RECORD.length + arena.readUInt32BE(at);
      starts.push(at);
      packets.push(arena.subarray(at + RECORD.length, end));
      at = end;
    }
    this.listener.read(packets, (index) =>
      arena.subarray(starts[index]).subarray(RECORD.sourceAt, RECORD.length),
    );
  }

  private fillArena(): number {
    try {
      return this.handle ? this.addon.read(this.handle, this.arena, BATCH_SIZE) : 0;
    } catch (error) {
      this.close();
      this.listener.failed((error as Error).message);
      return 0;
    }
  }
}
