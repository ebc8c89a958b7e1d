import { createSecretKey } from "node:crypto";
import { expect, test } from "vitest";
import { decodeFrame, encodeFrame, type Frame } from "./relay-frame.ts";

const key = createSecretKey(Buffer.alloc(32, 1));
const frame: Frame = {
  kind: "bare-ike",
  sender: 255,
  onIkePort: true,
  device: { address: "2001:db8::7", port: 65_000 },
  datagram: Buffer.from("IKE"),
};

test("a frame opens whole, under its key, and in no other way", () => {
  const octets = encodeFrame(key, frame);
  expect(decodeFrame(key, octets)).toEqual(frame);
  expect(decodeFrame(createSecretKey(Buffer.alloc(32, 2)), octets)).toBeUndefined();
  for (const at of octets.keys()) {
    expect(decodeFrame(key, octets.subarray(0, at))).toBeUndefined();
    expect(decodeFrame(key, Buffer.from(octets.with(at, octets[at]! ^ 1)))).toBeUndefined();
  }
});
