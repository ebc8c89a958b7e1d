/** The devices' sockets, with a meter on them. */
import { randomBytes } from "node:crypto";
import { createSocket } from "node:dgram";
import type { Result } from "@wlancore/bytes";
import { peek, type Datagram, type MessageNote, type Route } from "@wlancore/ike";
import { Code, RadiusClient, type DatagramSocket } from "@wlancore/radius";
import { Engine, type GatewayAddress, type RouteCause } from "@wlancore/ue";
import type { Meter } from "../meter.ts";

type Routed = Result<Route, RouteCause>;

/** Finds each gateway once, since that takes a look-up and a socket. */
export class SharedEngine extends Engine {
  private readonly routes = new WeakMap<GatewayAddress, Promise<Routed>>();

  override async routeTo(gateway: GatewayAddress): Promise<Routed> {
    const finding = this.routes.get(gateway) ?? super.routeTo(gateway);
    this.routes.set(gateway, finding);
    const route = await finding;
    if (!route.ok) this.routes.delete(gateway);
    return route;
  }
}

export class MeteredEngine extends SharedEngine {
  /** IKE repeats a message by sending the same buffer. */
  private readonly sent = new WeakSet<Buffer>();

  constructor(private readonly meter: Meter) {
    super();
  }

  override send(datagram: Datagram): void {
    const header = peek(datagram.octets);
    const repeated = this.sent.has(datagram.octets);
    this.sent.add(datagram.octets);
    if (header.ok && !header.value.response) this.meter.count(repeated ? "retransmissions" : "requests");
    else if (repeated) this.meter.count("gatewayRetransmissions");
    super.send(datagram);
  }
}

/** Leaves the gateway a half-open IKE SA. */
export class MuteEngine extends SharedEngine {
  override send(datagram: Datagram): void {
    const header = peek(datagram.octets);
    if (header.ok && header.value.exchange === "IKE_SA_INIT") super.send(datagram);
  }
}

/** Times the requests of one IKE session, which has one outstanding at a time. */
export function exchangeTimer(meter: Meter): (note: MessageNote) => void {
  let name: string | undefined;
  let sentMs = 0;
  return (note) => {
    if (!note.response && note.direction === "out") {
      name = exchangeName(note);
      sentMs = performance.now();
    } else if (!note.response) {
      if (note.payloads.length === 0) meter.count("livenessChecksAnswered");
    } else if (note.direction === "in" && name !== undefined) {
      meter.exchange(name, performance.now() - sentMs);
      if (name === LIVENESS) meter.count("livenessChecks");
      name = undefined;
    }
  };
}

const LIVENESS = "INFORMATIONAL liveness";

function exchangeName({ exchange, payloads }: MessageNote): string {
  const has = (payload: string): boolean => payloads.includes(payload);
  switch (exchange) {
    case "IKE_AUTH":
      return has("IDi") ? "IKE_AUTH identity" : has("EAP") ? "IKE_AUTH EAP" : "IKE_AUTH last";
    case "CREATE_CHILD_SA":
      if (has("N(REKEY_SA)")) return "CREATE_CHILD_SA child rekey";
      return has("TSi") ? "CREATE_CHILD_SA new child" : "CREATE_CHILD_SA IKE rekey";
    case "INFORMATIONAL":
      if (payloads.length === 0) return LIVENESS;
      return has("N(UPDATE_SA_ADDRESSES)") ? "INFORMATIONAL move" : "INFORMATIONAL delete";
    default:
      return exchange;
  }
}

export class MeteredRadius extends RadiusClient {
  constructor(private readonly meter: Meter) {
    const sent = new WeakSet<Buffer>();
    const meteredSocket = (type: "udp4" | "udp6"): DatagramSocket => {
      const socket: DatagramSocket = createSocket(type);
      const send = socket.send.bind(socket);
      socket.send = (datagram, ...rest) => {
        meter.count(sent.has(datagram) ? "retransmissions" : "requests");
        sent.add(datagram);
        send(datagram, ...rest);
      };
      return socket;
    };
    super({ createSocket: meteredSocket, setTimeout, clearTimeout, now: Date.now, random: randomBytes });
  }

  override async request(...order: Parameters<RadiusClient["request"]>): ReturnType<RadiusClient["request"]> {
    const sentMs = performance.now();
    const result = await super.request(...order);
    const name = order[2].code === Code.AccessRequest ? "Access-Request" : "Accounting-Request";
    if (result.ok) this.meter.exchange(name, performance.now() - sentMs);
    return result;
  }
}
