/** RADIUS messages in the trace, and in the capture that goes with it. */
import { AsyncResource } from "node:async_hooks";
import { describeEap } from "@wlancore/eap";
import type { Endpoint } from "@wlancore/ip";
import { ATTRIBUTE, capture, note } from "@wlancore/platform";
import { describePacket, encodePacket, findEap, type Exchange, type Message } from "@wlancore/radius";
import type { Incoming } from "./listener.ts";

/** The client's socket has no fixed port, so a capture shows this one. */
const CLIENT_PORT = 49_152;

export function noteMessage(message: Message, direction: "from" | "to", peer = "access-point"): void {
  const { name, attributes } = describePacket(message);
  const packet = findEap(message);
  const eap = packet?.length ? describeEap(packet) : undefined;
  note(eap ? `${name} ${eap.name}` : name, {
    [ATTRIBUTE[direction]]: peer,
    ...(peer === "home-server" && { referencePoint: "Wd" }),
    "radius.attributes": attributes.join("; "),
    "eap.attributes": eap?.attributes.join(" "),
  });
}

function captureDatagram(from: Endpoint, to: Endpoint, octets: Buffer): void {
  capture({ packet: { protocol: "radius", from, to, octets } });
}

/** A request to us. Its answer joins the capture once it is signed. */
export function noteRequest(incoming: Incoming<unknown>, peer?: string): void {
  const { packet, source, local, datagram } = incoming;
  noteMessage(packet, "from", peer);
  captureDatagram(source, local, datagram);
  incoming.answered = AsyncResource.bind((answer: Buffer) => captureDatagram(local, source, answer));
}

/** A request of ours has been answered. */
export function noteExchange({ request, response }: Exchange, remote: Endpoint, peer?: string): void {
  const local = { address: remote.address.includes(":") ? "::" : "0.0.0.0", port: CLIENT_PORT };
  noteMessage(response, "from", peer);
  captureDatagram(local, remote, encodePacket(request));
  captureDatagram(remote, local, encodePacket(response));
}
