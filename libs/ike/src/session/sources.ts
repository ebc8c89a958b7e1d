import type { Random } from "@wlancore/bytes";
import type { Sources } from "../api/common.ts";

/** With the top bit set, no SPI is zero or reserved (RFC 4303 2.1). */
export function randomSources(random: Random): Sources {
  const draw = (length: number): Buffer => {
    const octets = random(length);
    octets.writeUInt8(octets.readUInt8() | 0x80);
    return octets;
  };
  return { random, newIkeSpi: () => draw(8).toString("hex"), newEspSpi: () => draw(4).readUInt32BE() };
}

export function unusedSpi<T>(draw: () => T, taken: { has(value: T): boolean }): T {
  let value = draw();
  while (taken.has(value)) value = draw();
  return value;
}
