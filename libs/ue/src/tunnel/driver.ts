import { espPath } from "@wlancore/datapath";
import type { IkeSpi, InitiatorInput, InitiatorOutput, InitiatorSession, Route } from "@wlancore/ike";
import { Carrier } from "./carrier.ts";
import type { Engine } from "./engine.ts";

export type Closed = Extract<InitiatorOutput, { kind: "closed" }>;
type Watcher = (output: InitiatorOutput) => void;

/** How long a closed session may go on trying to tell the gateway. */
const FAREWELL_MS = 3000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Gives one IKE session its datagrams and its time, and carries out what it says. Nothing else polls it. */
export class Driver {
  readonly carrier: Carrier;
  /** Takes the packets that come out of the tunnel. */
  onPackets?: (packets: Buffer[]) => void;
  closed?: Closed;
  /** Resolves when the session holds nothing any more. */
  readonly finished: Promise<void>;
  /** Of the first IKE SA. */
  initiatorSpi?: IkeSpi;
  private readonly spis = new Set<IkeSpi>();
  private readonly watchers = new Set<Watcher>();
  private readonly inputs: InitiatorInput[] = [];
  private state: "idle" | "draining" | "finished" = "idle";
  private timer?: NodeJS.Timeout;
  private farewell?: NodeJS.Timeout;

  constructor(
    readonly engine: Engine,
    readonly session: InitiatorSession,
    route: Route,
    mtu: number,
  ) {
    this.carrier = new Carrier(
      engine,
      {
        packets: (packets) => this.onPackets?.(packets),
        limitReached: ({ inboundSpi: spiIn, hard }) =>
          this.handle({ kind: "child-volume-reached", spiIn, limit: hard ? "hard" : "soft" }),
      },
      mtu,
      { ...route.natT, natT: true },
    );
    this.finished = new Promise((resolve) => this.watch(({ kind }) => kind === "finished" && resolve()));
  }

  /** Sees each output once it has been carried out. Gives the function that ends the watch. */
  watch(watcher: Watcher): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  /** A watcher may call this: its input waits until the outputs before it are done with. */
  handle(input: InitiatorInput): void {
    if (this.state === "finished") return;
    this.inputs.push(input);
    if (this.state === "idle") this.drain();
  }

  /** Stops without a word to the gateway. */
  abandon(): void {
    if (this.state === "finished") return;
    if (!this.closed)
      this.act({ kind: "closed", cause: "abandoned", detail: "the device vanished", notifies: [] });
    this.act({ kind: "finished" });
  }

  private drain(): void {
    this.state = "draining";
    while (this.step());
    this.schedule();
  }

  private step(): boolean {
    if (this.state === "finished") return false;
    const output = this.session.poll();
    const input = output ? undefined : this.inputs.shift();
    if (output) this.act(output);
    else if (input) this.session.handle(input, Date.now());
    else this.state = "idle";
    return this.state === "draining";
  }

  private act(output: InitiatorOutput): void {
    const { engine } = this;
    switch (output.kind) {
      case "send":
        engine.send(output.datagram);
        break;
      case "send-keepalive":
        engine.datapath.sendKeepalive(espPath(output.path));
        break;
      case "spi-added":
        this.initiatorSpi ??= output.spi;
        this.spis.add(output.spi);
        engine.sessions.set(output.spi, (datagram) => this.handle({ kind: "datagram", datagram }));
        break;
      case "spi-removed":
        this.spis.delete(output.spi);
        engine.sessions.delete(output.spi);
        break;
      case "closed":
        this.closed = output;
        this.carrier.release();
        this.farewell = setTimeout(() => this.abandon(), FAREWELL_MS);
        break;
      case "finished":
        this.state = "finished";
        clearTimeout(this.timer);
        clearTimeout(this.farewell);
        for (const spi of this.spis) engine.sessions.delete(spi);
        break;
      default:
        this.carrier.follow(output);
    }
    for (const watcher of [...this.watchers]) watcher(output);
  }

  private schedule(): void {
    clearTimeout(this.timer);
    const { deadlineMs } = this.session;
    if (this.state === "finished" || deadlineMs === undefined) return;
    const delayMs = Math.min(Math.max(1, deadlineMs - Date.now()), LONGEST_TIMER_MS);
    this.timer = setTimeout(() => void this.wake(), delayMs);
  }

  /** ESP from the gateway shows that it is alive, and saves a liveness check. */
  private async wake(): Promise<void> {
    const livenessDue = Date.now() >= (this.session.livenessDueMs ?? Infinity);
    const atMs = livenessDue ? (await this.carrier.counters()).lastAuthenticMs : 0;
    this.handle(atMs > 0 ? { kind: "traffic-seen", atMs } : { kind: "tick" });
  }
}
