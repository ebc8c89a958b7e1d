import { protectInPlace, unprotectInPlace } from "@wlancore/esp";
import {
  createProtection,
  ENCRYPTIONS,
  framingOf,
  INTEGRITIES,
  keyLengths,
  PRFS,
} from "@wlancore/transforms";
import type { EspKeys, EspSuite, Protection } from "@wlancore/transforms";
import { JOB, type Addon } from "./addon.ts";
import { arena, MAX_JOBS } from "./arena.ts";
import { SUM_UNKNOWN } from "./port.ts";

/** A context is given up after it has been idle for this long, or at most twice that. */
export const IDLE_MS = 30_000;

/** A job's result in the addon when it fails. Any other is the plaintext's sum, or this one of our own. */
const FAILED = -1;
const DONE_WITHOUT_SUM = -2;

/** One direction's keys. While they are in use they have a context, in the addon or else on node:crypto. */
export class Cipher {
  slot = 0;
  protection: Protection | undefined;
  used = false;
  /** As Latin-1, which takes a fifth of the memory of two buffers. */
  private readonly material: string;

  /** Throws if the keys do not suit the suite. */
  constructor(
    readonly suite: EspSuite,
    keys: EspKeys,
    readonly seals: boolean,
  ) {
    const { encryption, integrity } = keyLengths(suite);
    if (keys.encryption.length !== encryption || keys.integrity.length !== integrity) {
      throw new RangeError(`the suite takes keys of ${encryption} and ${integrity} octets`);
    }
    this.material = Buffer.concat([keys.encryption, keys.integrity]).toString("latin1");
  }

  get keys(): EspKeys {
    const material = Buffer.from(this.material, "latin1");
    const { encryption } = keyLengths(this.suite);
    return { encryption: material.subarray(0, encryption), integrity: material.subarray(encryption) };
  }
}

/** Gives a context to each cipher that has work, so that an idle tunnel holds none. */
export class Contexts {
  private readonly live = new Set<Cipher>();
  private timer: NodeJS.Timeout | undefined;

  constructor(readonly addon: Addon | undefined) {}

  prepare(cipher: Cipher): void {
    cipher.used = true;
    if (cipher.slot === 0 && !cipher.protection) this.create(cipher);
  }

  private create(cipher: Cipher): void {
    const { suite, keys, seals } = cipher;
    const name = ENCRYPTIONS[suite.encryption].openssl ?? "";
    const hash = suite.integrity ? PRFS[INTEGRITIES[suite.integrity].prf].mac : "";
    const { icvLength } = framingOf(suite);
    cipher.slot =
      this.addon?.createCipher(name, keys.encryption, hash, keys.integrity, icvLength, suite.esn, seals) ?? 0;
    if (cipher.slot === 0) cipher.protection = createProtection(suite, keys);
    this.live.add(cipher);
    this.timer ??= setInterval(() => this.sweep(), IDLE_MS).unref();
  }

  release(cipher: Cipher): void {
    if (cipher.slot !== 0) this.addon?.freeCipher(cipher.slot);
    cipher.slot = 0;
    cipher.protection = undefined;
    this.live.delete(cipher);
    if (this.live.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private sweep(): void {
    for (const cipher of this.live) {
      if (!cipher.used) this.release(cipher);
      cipher.used = false;
    }
  }
}

/** ESP packets in the arena that wait to be sealed or opened, in place. */
export class CipherBatch {
  count = 0;
  private readonly rows = new Int32Array(MAX_JOBS * JOB.words);
  /** The jobs that are left to node:crypto. */
  private readonly portable: { readonly job: number; readonly cipher: Cipher }[] = [];

  constructor(private readonly contexts: Contexts) {}

  /** Returns the job's number. */
  add(cipher: Cipher, at: number, length: number, sequenceHigh: number): number {
    this.contexts.prepare(cipher);
    const { rows } = this;
    const row = this.count * JOB.words;
    rows[row + JOB.slot] = cipher.slot;
    rows[row + JOB.at] = at;
    rows[row + JOB.length] = length;
    rows[row + JOB.sequenceHigh] = sequenceHigh;
    if (cipher.slot === 0) this.portable.push({ job: this.count, cipher });
    return this.count++;
  }

  /** Returns how many jobs there were. What they came to can be asked until the next `add`. */
  run(): number {
    const { count, portable } = this;
    if (count > portable.length) this.contexts.addon?.crypt(arena, this.rows, count);
    if (portable.length > 0) for (const { job, cipher } of portable.splice(0)) this.runPortable(job, cipher);
    this.count = 0;
    return count;
  }

  at(job: number): number {
    return this.rows[job * JOB.words + JOB.at] ?? 0;
  }

  length(job: number): number {
    return this.rows[job * JOB.words + JOB.length] ?? 0;
  }

  failed(job: number): boolean {
    return this.rows[job * JOB.words + JOB.result] === FAILED;
  }

  /** Of an opened packet's plaintext, with its padding and trailer. */
  sum(job: number): number {
    return Math.max(this.rows[job * JOB.words + JOB.result] ?? SUM_UNKNOWN, SUM_UNKNOWN);
  }

  private runPortable(job: number, { protection, seals, suite }: Cipher): void {
    const packet = arena.subarray(this.at(job), this.at(job) + this.length(job));
    const high = suite.esn ? this.rows[job * JOB.words + JOB.sequenceHigh] : undefined;
    if (protection && seals) protectInPlace(protection, packet, high);
    const done = protection && (seals || unprotectInPlace(protection, packet, high));
    this.rows[job * JOB.words + JOB.result] = done ? DONE_WITHOUT_SUM : FAILED;
  }
}
