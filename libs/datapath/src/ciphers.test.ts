import { sumOf } from "@wlancore/ip";
import {
  ENCRYPTIONS,
  framingOf,
  INTEGRITIES,
  isAead,
  keyLengths,
  namesOf,
  type EspSuite,
} from "@wlancore/transforms";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SEEDED } from "#test/random.ts";
import { COPY, loadAddon } from "./addon.ts";
import { arena } from "./arena.ts";
import { Cipher, CipherBatch, Contexts, IDLE_MS } from "./ciphers.ts";
import { finishChecksum } from "./offload.ts";
import { must, random } from "./testing/lab.ts";

const suites: EspSuite[] = namesOf(ENCRYPTIONS)
  .flatMap((encryption) =>
    (isAead(encryption) ? [undefined] : namesOf(INTEGRITIES)).map((integrity) => ({ encryption, integrity })),
  )
  .flatMap((suite) => [false, true].map((esn) => ({ ...suite, esn })));

function keysFor(suite: EspSuite) {
  const lengths = keyLengths(suite);
  return { encryption: random(lengths.encryption), integrity: random(lengths.integrity) };
}

/** One path's ciphers for one key. A packet that is refused gives nothing. */
function pathFor(contexts: Contexts, suite: EspSuite, keys: ReturnType<typeof keysFor>) {
  const batch = new CipherBatch(contexts);
  const [sealer, opener] = [true, false].map((seals) => new Cipher(suite, keys, seals));
  onTestFinished(() => [sealer, opener].forEach((it) => contexts.release(it)));
  const run = (cipher: Cipher) => (packet: Buffer, at: number, high: number) => {
    arena.set(packet, at);
    batch.add(cipher, at, packet.length, high);
    batch.run();
    return batch.failed(0) ? undefined : arena.toString("hex", at, at + packet.length);
  };
  return { batch, sealer, seal: run(sealer), open: run(opener) };
}

describe.runIf(loadAddon().ok)("the addon", () => {
  test.each(suites)(
    "gives node:crypto's octets and refusals for $encryption $integrity, ESN $esn",
    (suite) => {
      const keys = keysFor(suite);
      const [native, portable] = [must(loadAddon()), undefined].map((it) =>
        pathFor(new Contexts(it), suite, keys),
      );
      const { ivLength, icvLength, blockLength } = framingOf(suite);
      const property = fc.property(
        fc.nat(1600),
        fc.nat(99),
        fc.nat(2 ** 21),
        fc.nat(),
        (size, at, high, where) => {
          const textLength = size - (size % blockLength);
          const clear = random(8 + ivLength + textLength + icvLength);
          const sealed = Buffer.from(portable.seal(clear, at, high) ?? "", "hex");
          expect(native.seal(clear, at, high)).toBe(sealed.toString("hex"));

          const damaged = Buffer.from(sealed);
          damaged[where % sealed.length] ^= 1 << (where % 8);
          for (const path of [native, portable]) {
            expect(path.open(damaged, at, high)).toBeUndefined();
            expect(path.open(sealed.subarray(0, where % sealed.length), at, high)).toBeUndefined();
            expect(path.open(sealed, at, high + 1) === undefined).toBe(suite.esn);
            expect(path.open(sealed, at, high)).toBe(
              clear.toString("hex", 0, clear.length - icvLength) +
                sealed.toString("hex", clear.length - icvLength),
            );
          }
          if (native.sealer.slot)
            expect(native.batch.sum(0)).toBe(sumOf(clear, 8 + ivLength, 8 + ivLength + textLength));
        },
      );
      fc.assert(property, { ...SEEDED, numRuns: 15 });
      const isRare =
        suite.encryption === "null" || suite.integrity === "md5" || suite.integrity === "aesxcbc";
      expect(native.sealer.slot === 0).toBe(isRare);
    },
  );

  test("copies and finishes checksums as TypeScript does", () => {
    const lengths = fc.oneof(fc.integer({ min: 2, max: 70 }), fc.integer({ min: 2, max: 65_000 }));
    const property = fc.property(lengths, fc.nat(9), fc.nat(), fc.boolean(), (length, skew, place, full) => {
      const data = full ? Buffer.alloc(length, 0xff) : random(length);
      const [to, field] = [70_000 + skew, place % (length - 1)];
      const row = new Int32Array(COPY.words);
      Object.assign(row, {
        [COPY.to]: to,
        [COPY.length]: length,
        [COPY.sumFrom]: to,
        [COPY.checksumAt]: to + field,
      });
      arena.set(data);
      must(loadAddon()).copy(arena, row, 1);
      finishChecksum(data, 0, length, field);
      expect(arena.subarray(to, to + length).equals(data)).toBe(true);
    });
    fc.assert(property, SEEDED);
  });

  test("holds a context only while its cipher has work", () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const suite: EspSuite = { encryption: "aes128gcm16", esn: false };
    const { sealer, seal } = pathFor(new Contexts(must(loadAddon())), suite, keysFor(suite));
    const held = [sealer.slot > 0];
    const sealed = seal(Buffer.alloc(40), 0, 0);
    for (let i = 0; i < 2; i++) {
      vi.advanceTimersByTime(IDLE_MS);
      held.push(sealer.slot > 0);
    }
    expect([held, vi.getTimerCount()]).toEqual([[false, true, false], 0]);
    expect(seal(Buffer.alloc(40), 0, 0)).toBe(sealed);
  });
});
