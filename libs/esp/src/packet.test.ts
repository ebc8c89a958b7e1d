import { concat, EMPTY, fromHex } from "@wlancore/bytes";
import { createProtection, type Encryption, type Protection } from "@wlancore/transforms";
import { expect } from "vitest";
import { testVectors } from "#test/vectors.ts";
import { encodeEsp, HEADER_LENGTH, readContents } from "./packet.ts";

/** Seals the vector's payload, checks that it opens again, and returns the packet. */
function roundTrip(protection: Protection, vector: any): Buffer {
  const sequence = fromHex(vector.sequenceNumber);
  const header = {
    spi: fromHex(vector.spi).readUInt32BE(),
    sequenceLow: sequence.readUInt32BE(sequence.length - 4),
    sequenceHigh: vector.extendedSequenceNumber ? sequence.readUInt32BE() : undefined,
    iv: fromHex(vector.iv),
  };
  const contents = { payload: fromHex(vector.payload), nextHeader: vector.nextHeader };
  const packet = encodeEsp(protection, header, contents);
  expect(readContents(protection.unprotect(packet, HEADER_LENGTH, header.sequenceHigh) ?? EMPTY)).toEqual(
    contents,
  );
  return packet;
}

testVectors("esp-aes-gcm.json", (vector) => {
  const encryption = `aes${vector.key.length * 4}gcm16` as Encryption;
  const keys = { encryption: concat(fromHex(vector.key), fromHex(vector.salt)), integrity: EMPTY };
  expect(roundTrip(createProtection({ encryption }, keys), vector).toString("hex")).toBe(vector.espPacket);
});

// These have no ICV, and we never send without one.
testVectors("esp-aes-cbc.json", (vector) => {
  const keys = { encryption: fromHex(vector.key), integrity: Buffer.alloc(20) };
  const protection = createProtection({ encryption: "aes128", integrity: "sha1" }, keys);
  expect(roundTrip(protection, vector).subarray(0, -protection.icvLength).toString("hex")).toBe(
    vector.espPacket,
  );
});
