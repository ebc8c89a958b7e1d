import type { MessageNote } from "@wlancore/ike";
import { ATTRIBUTE, note } from "@wlancore/platform";

export function noteMessage({
  direction,
  exchange,
  response,
  messageId,
  payloads,
  datagrams,
}: MessageNote): void {
  note(`${exchange} ${response ? "response" : "request"}`, {
    [direction === "in" ? ATTRIBUTE.from : ATTRIBUTE.to]: "device",
    "ike.messageId": messageId,
    "ike.payloads": payloads.join(" "),
    "ike.fragments": datagrams.length > 1 ? datagrams.length : undefined,
  });
}
