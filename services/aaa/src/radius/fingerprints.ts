import { createHash } from "node:crypto";
import { Attr, find, without } from "@wlancore/radius";
import type { Incoming } from "./listener.ts";

/** As long as a client retransmits (RFC 5080 2.2.1). */
const PERIOD_MS = 30_000;

/**
 * What an accounting record is stored under, and then what else an earlier copy of it may have been stored under.
 * A copy differs only in its delay (RFC 2866 5.2). Two restarts of an access point may not differ at all, so for
 * those the time counts too, and a copy may fall into the period next to the first's.
 */
export function fingerprintsOf(
  { packet, source }: Pick<Incoming<unknown>, "packet" | "source">,
  restart: boolean,
  nowMs: number,
): [Buffer, ...Buffer[]] {
  const attributes = without(packet, Attr.AcctDelayTime, Attr.ProxyState, Attr.MessageAuthenticator);
  const inPeriod = (period?: number): Buffer => {
    const hash = createHash("sha256").update(`${source.address} ${period ?? ""}`);
    for (const { type, value } of attributes) hash.update(Buffer.of(type, value.length)).update(value);
    return hash.digest();
  };
  if (!restart) return [inPeriod()];
  const period = Math.floor((nowMs - 1000 * (find(packet, Attr.AcctDelayTime) ?? 0)) / PERIOD_MS);
  return [inPeriod(period), inPeriod(period - 1), inPeriod(period + 1)];
}
