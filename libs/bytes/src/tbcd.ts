/** Telephony BCD: two digits to an octet, the first in the low half, and the filler F after an odd number. */

function swapNibbles(hex: string): string {
  return hex.replace(/(.)(.)/g, "$2$1");
}

export function encodeTbcd(digits: string): Buffer {
  return Buffer.from(swapNibbles(digits.length % 2 ? `${digits}f` : digits), "hex");
}

/** Less the filler. A half that is no digit comes out as a hex letter, for the caller to refuse. */
export function decodeTbcd(octets: Buffer): string {
  return swapNibbles(octets.toString("hex")).replace(/f$/, "");
}
