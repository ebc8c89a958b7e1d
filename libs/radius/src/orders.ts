/** What sets Disconnect and CoA apart from the other exchanges (RFC 5176). */
import { fail, ok, type Result } from "@wlancore/bytes";
import { find } from "./attributes.ts";
import { Attr } from "./dictionary.ts";
import { Code, type Message, type Packet } from "./packet.ts";

/** How far an Event-Timestamp may be from our clock, either way (6.3). */
const WINDOW_MS = 300_000;

/** For so long one packet can pass as current, and a server has to know it for a duplicate. */
export const ORDER_MEMORY_MS = 2 * WINDOW_MS;

export function isOrder({ code }: Pick<Message, "code">): boolean {
  return code === Code.DisconnectRequest || code === Code.CoaRequest;
}

/** For an order or its answer. The attribute is optional. */
export function checkEventTimestamp(packet: Packet, nowMs: number): Result<Packet, "radius-replayed"> {
  const seconds = find(packet, Attr.EventTimestamp);
  const offMs = seconds === undefined ? 0 : Math.abs(nowMs - seconds * 1000);
  if (offMs <= WINDOW_MS) return ok(packet);
  return fail("radius-replayed", `its Event-Timestamp is ${Math.round(offMs / 1000)} s away from our clock`);
}
