import { fail, type Failure, type Random } from "@wlancore/bytes";
import ipaddr from "ipaddr.js";
import type { Secret } from "./hiding.ts";
import type { Request } from "./signing.ts";
import { Transactions, type Endpoint, type ExchangeResult, type RequestOptions } from "./transactions.ts";

type SocketType = "udp4" | "udp6";

/** The part of a `node:dgram` socket that the client uses. */
export interface DatagramSocket {
  bind(port: number, address?: string): unknown;
  send(datagram: Buffer, port: number, address: string, sent: (error: Error | null) => void): void;
  on(event: "message", listener: (datagram: Buffer, from: Endpoint) => void): unknown;
  on(event: "error", listener: (error: Error) => void): unknown;
  unref(): unknown;
  close(): unknown;
}

/** On Node: `{ createSocket, setTimeout, clearTimeout, now: Date.now, random: randomBytes }`. */
export interface ClientRuntime<Timer> {
  readonly createSocket: (type: SocketType) => DatagramSocket;
  readonly setTimeout: (callback: () => void, delayMs: number) => Timer;
  readonly clearTimeout: (timer: NoInfer<Timer>) => void;
  readonly now: () => number;
  readonly random: Random;
}

export interface ClientOptions extends RequestOptions {
  /** Servers know a client by its address. The default lets the routing table choose. */
  readonly localAddress?: string;
  /** Each socket carries 256 requests at once. Default 64. */
  readonly maxSockets?: number;
}

type Resolve = (result: ExchangeResult) => void;

interface Lane<Timer> {
  readonly type: SocketType;
  readonly socket: DatagramSocket;
  readonly transactions: Transactions<Resolve>;
  timer?: Timer;
}

/** Sends requests to any number of servers. While idle, it does not keep the process alive. */
export class RadiusClient<Timer = NodeJS.Timeout> {
  private readonly lanes = new Set<Lane<Timer>>();
  private closed?: Failure<"radius-unreachable">;

  constructor(
    private readonly runtime: ClientRuntime<Timer>,
    private readonly options: ClientOptions = {},
  ) {}

  /** Any verified response is a success, also a Reject or a NAK. */
  request(
    to: Endpoint,
    secret: Secret,
    request: Request,
    options: RequestOptions = {},
  ): Promise<ExchangeResult> {
    const lane = this.laneTo(to);
    if ("cause" in lane) return Promise.resolve(lane);
    return new Promise((tag) => {
      lane.transactions.start({ ...this.options, ...options, to, secret, request, tag }, this.runtime.now());
      this.drain(lane);
    });
  }

  close(): void {
    this.closed = fail("radius-unreachable", "the RADIUS client is closed");
    for (const lane of this.lanes) this.closeLane(lane, this.closed);
  }

  private laneTo({ address, port }: Endpoint): Lane<Timer> | Failure<"radius-busy" | "radius-unreachable"> {
    if (this.closed) return this.closed;
    if (!ipaddr.isValid(address) || !Number.isInteger(port) || port < 1 || port > 0xffff) {
      return fail("radius-unreachable", `${address} port ${port} is not an IP address and a port`);
    }
    const type = address.includes(":") ? "udp6" : "udp4";
    const lane = [...this.lanes].find((each) => each.type === type && !each.transactions.full);
    if (lane) return lane;
    const { maxSockets = 64 } = this.options;
    if (this.lanes.size < maxSockets) return this.openLane(type);
    return fail("radius-busy", `all ${maxSockets} sockets are full of unanswered requests`);
  }

  private openLane(type: SocketType): Lane<Timer> {
    const socket = this.runtime.createSocket(type);
    const lane = { type, socket, transactions: new Transactions<Resolve>(this.runtime.random) };
    socket.on("message", (datagram, from) => {
      lane.transactions.receive(datagram, from, this.runtime.now());
      this.drain(lane);
    });
    socket.on("error", (error) => this.closeLane(lane, unreachable(error)));
    socket.bind(0, this.options.localAddress);
    socket.unref();
    this.lanes.add(lane);
    return lane;
  }

  private closeLane(lane: Lane<Timer>, failure: Failure<"radius-unreachable">): void {
    if (!this.lanes.delete(lane)) return;
    lane.transactions.abort(failure);
    this.drain(lane);
    lane.socket.close();
  }

  private drain(lane: Lane<Timer>): void {
    const { socket, transactions } = lane;
    for (let output = transactions.poll(); output; output = transactions.poll()) {
      const { tag: resolve } = output;
      if (output.kind === "done") {
        resolve(output.result);
        continue;
      }
      socket.send(output.datagram, output.to.port, output.to.address, (error) => {
        if (!error) return;
        transactions.abort(unreachable(error), resolve);
        this.drain(lane);
      });
    }
    this.schedule(lane);
  }

  private schedule(lane: Lane<Timer>): void {
    const { setTimeout, clearTimeout, now } = this.runtime;
    const { deadlineMs } = lane.transactions;
    if (lane.timer !== undefined) clearTimeout(lane.timer);
    if (deadlineMs === undefined) return;
    const wake = (): void => {
      lane.transactions.tick(now());
      this.drain(lane);
    };
    lane.timer = setTimeout(wake, Math.max(1, Math.ceil(deadlineMs - now())));
  }
}

function unreachable(error: Error): Failure<"radius-unreachable"> {
  return fail("radius-unreachable", `the request could not be sent: ${error.message}`);
}
