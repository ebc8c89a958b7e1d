import { AsyncResource } from "node:async_hooks";
import { APPLICATION, describe, redact } from "@wlancore/diameter";
import type { Arrival, Traffic } from "@wlancore/diameter-node";
import { capture } from "../captures.ts";
import { ATTRIBUTE, note } from "../tracing.ts";

const REFERENCE_POINTS = new Map<number, string>([
  [APPLICATION.eap, "Wa"],
  [APPLICATION.sta, "STa"],
  [APPLICATION.swm, "SWm"],
  [APPLICATION.swx, "SWx"],
  [APPLICATION.s6b, "S6b"],
]);

/** Puts messages in the flow that is in progress now, whenever they come. */
export function noting(lane: string): (traffic: Traffic) => void {
  return AsyncResource.bind(({ direction, message, bytes, local, remote, peer }: Traffic) => {
    const [from, to] = direction === "in" ? [remote, local] : [local, remote];
    note(describe(message), {
      [direction === "in" ? ATTRIBUTE.from : ATTRIBUTE.to]: lane,
      referencePoint: REFERENCE_POINTS.get(message.application),
      "diameter.peer": peer,
      "diameter.session": message.avps["Session-Id"],
      "diameter.error": message.avps["Error-Message"],
    });
    capture({ packet: { protocol: "diameter", from, to, octets: redact(bytes) } });
  });
}

export function noteArrival(from: Arrival, lane: string): void {
  const noteMessage = noting(lane);
  noteMessage(from);
  from.onAnswer(noteMessage);
}
