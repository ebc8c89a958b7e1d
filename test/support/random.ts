import { createCipheriv, createHash } from "node:crypto";

/** A repeatable stand-in for `randomBytes`: the AES-CTR key stream of the seed. */
export function seededRandom(seed: string | number): (length: number) => Buffer {
  const key = createHash("sha256").update(String(seed)).digest();
  const stream = createCipheriv("aes-256-ctr", key, Buffer.alloc(16));
  return (length) => stream.update(Buffer.alloc(length));
}

/** For `fc.assert`, so that property tests are seeded and quick. */
export const SEEDED = { seed: 23234, numRuns: 200 };
