// A bounded flood of IKE_SA_INIT, for `loadIn`.
import { randomFillSync } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as pause } from "node:timers/promises";
import type { Datagram } from "@wlancore/ike";
import { checked } from "@wlancore/platform/config";
import { parseIkeProposals } from "@wlancore/transforms";
import { Engine } from "@wlancore/ue";
import { deviceWith } from "../bench/remote/device.ts";
import { SUBSCRIBER } from "./peers/subscriber.ts";

const IKE_PORT = 500;
/** RFC 7296 3.1. */
const HEADER = { spiLength: 8, nextPayload: 16, length: 24, size: 28 };
const NOTIFY_PAYLOAD = 41;
/** A sender that has fallen behind does not make up for more. */
const MOST_AT_ONCE = 200;

export interface Flood {
  gateway: string;
  /** Addresses of this namespace. */
  sources: string[];
  returnsCookies: boolean;
  perSecond: number;
  /** It ends then, or at `stop`. */
  seconds: number;
}

export interface Tally {
  sent: number;
  cookies: number;
  /** Each cost the gateway a key exchange, and left it a half-open SA. */
  accepted: number;
}

const tally: Tally = { sent: 0, cookies: 0, accepted: 0 };
let stopped = false;

export const progress = (): Tally => tally;
export const stop = (): void => void (stopped = true);

/** A device's first message, in the group that costs a gateway most of those that phones use. */
async function firstMessage(host: string): Promise<Buffer> {
  const sent: Buffer[] = [];
  const engine = new Engine();
  engine.send = ({ octets }: Datagram) => void sent.push(octets);
  const ikeProposals = checked(parseIkeProposals("aes128-sha256-modp2048"));
  await deviceWith(SUBSCRIBER).attach({ gateway: { host }, cas: [], engine, ikeProposals, timeoutMs: 1 });
  await engine.close();
  return sent[0];
}

/** The answer's only payload is the cookie, which goes before those of the request (RFC 7296 2.6). */
function withCookie(request: Buffer, answer: Buffer): Buffer {
  const parts = [
    request.subarray(0, HEADER.size),
    answer.subarray(HEADER.size),
    request.subarray(HEADER.size),
  ];
  const again = Buffer.concat(parts);
  answer.copy(again, 0, 0, HEADER.spiLength);
  again[HEADER.nextPayload] = NOTIFY_PAYLOAD;
  again[HEADER.size] = request[HEADER.nextPayload];
  again.writeUInt32BE(again.length, HEADER.length);
  return again;
}

export async function flood({ gateway, sources, returnsCookies, perSecond, seconds }: Flood): Promise<Tally> {
  Object.assign(tally, { sent: 0, cookies: 0, accepted: 0 });
  stopped = false;
  const request = await firstMessage(gateway);
  const open = async (address: string): Promise<Socket> => {
    const socket = createSocket("udp4").on("message", (answer) => {
      const isCookie = answer[HEADER.nextPayload] === NOTIFY_PAYLOAD;
      tally[isCookie ? "cookies" : "accepted"]++;
      if (isCookie && returnsCookies) socket.send(withCookie(request, answer), IKE_PORT, gateway);
    });
    await once(socket.bind(0, address), "listening");
    return socket;
  };
  const sockets = await Promise.all(sources.map(open));
  const beganMs = performance.now();
  for (
    let ms = 0;
    ms < seconds * 1000 && !stopped;
    ms = await pause(2).then(() => performance.now() - beganMs)
  ) {
    const due = Math.min((ms * perSecond) / 1000, tally.sent + MOST_AT_ONCE);
    for (; tally.sent < due; tally.sent++) {
      const message = randomFillSync(Buffer.from(request), 0, HEADER.spiLength);
      sockets[tally.sent % sockets.length].send(message, IKE_PORT, gateway);
    }
  }
  for (const socket of sockets) socket.close();
  return tally;
}
