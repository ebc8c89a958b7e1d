import { concat, EMPTY, fromHex } from "@wlancore/bytes";
import { createProtection, type Encryption, type Protection } from "@wlancore/transforms";
import { expect } from "vitest";
import { testVectors } from "#test/vectors.ts";
import { paddedLength, payloadEnd, protectInPlace, unprotectInPlace, writeTrailer } from "./packet.ts";

interface Vector extends Record<
  "key" | "salt" | "spi" | "sequenceNumber" | "iv" | "payload" | "espPacket",
  string
> {
  extendedSequenceNumber?: boolean;
  nextHeader: number;
}

/** Seals the vector's payload, checks that it opens again, and returns the packet. */
function roundTrip(protection: Protection, vector: Vector): Buffer {
  const sequence = fromHex(vector.sequenceNumber);
  const high = vector.extendedSequenceNumber ? sequence.readUInt32BE() : undefined;
  const payload = fromHex(vector.payload);
  const text = Buffer.concat([payload], paddedLength(protection, payload.length));
  writeTrailer(text, payload.length, text.length, vector.nextHeader);
  const icv = Buffer.alloc(protection.icvLength);
  const packet = concat(fromHex(vector.spi), sequence.subarray(-4), fromHex(vector.iv), text, icv);
  protectInPlace(protection, packet, high);
  expect(unprotectInPlace(protection, concat(packet), high)).toEqual(text);
  expect(payloadEnd(text, 0, text.length)).toBe(payload.length);
  return packet;
}

testVectors("esp-aes-gcm.json", (vector: Vector) => {
  const encryption = `aes${vector.key.length * 4}gcm16` as Encryption;
  const keys = { encryption: concat(fromHex(vector.key), fromHex(vector.salt)), integrity: EMPTY };
  expect(roundTrip(createProtection({ encryption }, keys), vector).toString("hex")).toBe(vector.espPacket);
});

// These have no ICV, and we never send without one.
testVectors("esp-aes-cbc.json", (vector: Vector) => {
  const keys = { encryption: fromHex(vector.key), integrity: Buffer.alloc(20) };
  const protection = createProtection({ encryption: "aes128", integrity: "sha1" }, keys);
  expect(roundTrip(protection, vector).subarray(0, -protection.icvLength).toString("hex")).toBe(
    vector.espPacket,
  );
});
