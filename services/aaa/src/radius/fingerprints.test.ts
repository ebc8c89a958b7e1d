import { AcctStatusType, Attr, attribute, Code, type Packet } from "@wlancore/radius";
import { expect, test } from "vitest";
import { fingerprintsOf } from "./fingerprints.ts";

const MINUTE_MS = 1_800_000_000_000;

function restartAt(nowMs: number, delaySeconds = 0, address = "192.0.2.1"): Buffer[] {
  const attributes = [
    attribute(Attr.AcctStatusType, AcctStatusType.On),
    attribute(Attr.AcctDelayTime, delaySeconds),
  ];
  const packet = { code: Code.AccountingRequest, attributes } as Partial<Packet> as Packet;
  return fingerprintsOf({ packet, source: { address, port: 1813 } }, true, nowMs);
}

test("an Accounting-On that is sent again is known, also across the turn of a minute or after an outage", () => {
  const [stored] = restartAt(MINUTE_MS - 1);
  expect(restartAt(MINUTE_MS + 29_000)).toContainEqual(stored);
  expect(restartAt(MINUTE_MS + 600_000, 600)).toContainEqual(stored);
});

test("a later restart, or another access point's, is new", () => {
  const [stored] = restartAt(MINUTE_MS);
  expect(restartAt(MINUTE_MS + 60_000)).not.toContainEqual(stored);
  expect(restartAt(MINUTE_MS, 0, "192.0.2.2")).not.toContainEqual(stored);
});
