import { isIP } from "node:net";
import { setTimeout as pause } from "node:timers/promises";
import { messageOf } from "@wlancore/bytes";
import { connect, nanos, NatsError, type JetStreamManager, type NatsConnection } from "nats";
import { ConfigError } from "./config/index.ts";
import type { Logger } from "./log.ts";
import { Refusal } from "./refusal.ts";

export const STREAM = "WLANCORE";
export const MAX_EVENT_AGE_MS = 7 * 24 * 3_600_000;
const MAX_STREAM_BYTES = 1 << 29;
const CONNECT_TIMEOUT_MS = 3000;
/** Within the time for which the outbox's transaction may stand idle. */
const REQUEST_TIMEOUT_MS = 2000;
const RECONNECT_MS = 500;
/** By default a server that has vanished is noticed after six minutes, and not five seconds. */
const PINGS = { pingInterval: 1000, maxPingOut: 4 };

export interface Session {
  readonly connection: NatsConnection;
  readonly manager: JetStreamManager;
}

/**
 * A connection to JetStream, and another whenever it is lost. nats.js could reconnect, but it stops for good after
 * two refusals, and takes the end of a dial that it has given up for the loss of the connection in use.
 */
export class NatsLink {
  private session: Session | undefined;
  /** The other servers of a cluster. */
  private others: string[] = [];
  private closed = false;
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly url: string,
    private readonly ca: string | undefined,
    private readonly log: Logger,
  ) {}

  get connected(): boolean {
    return this.session !== undefined;
  }

  get current(): Session {
    if (!this.session) throw new Refusal("bus-unavailable", "NATS is not connected");
    return this.session;
  }

  onLost(listener: () => void): void {
    this.listeners.push(listener);
  }

  async open(): Promise<void> {
    const { host, hostname, username, password, protocol } = new URL(this.url);
    const [user, pass] = [decodeURIComponent(username), decodeURIComponent(password)];
    const name = isIP(hostname.replace(/^\[|\]$/g, "")) === 0 && { servername: hostname };
    const connection = await connect({
      servers: [host, ...this.others],
      noRandomize: true,
      ...(pass ? { user, pass } : user && { token: user }),
      ...(protocol === "tls:" && { tls: { caFile: this.ca, ...name } }),
      timeout: CONNECT_TIMEOUT_MS,
      reconnect: false,
      ...PINGS,
    }).catch((error: unknown) => {
      if (/authorization/i.test(messageOf(error))) {
        throw new ConfigError(`NATS at ${host} turned the credential down; check nats.url.`);
      }
      throw new Refusal("bus-unavailable", `NATS at ${host}: ${messageOf(error)}`);
    });
    try {
      const manager = await connection.jetstreamManager({ timeout: REQUEST_TIMEOUT_MS });
      await ensureStream(manager);
      if (this.closed) return await connection.close();
      this.session = { connection, manager };
    } catch (error) {
      await connection.close();
      throw new Refusal("bus-unavailable", `JetStream at ${host} (is it enabled?): ${messageOf(error)}`);
    }
    this.others = connection.info?.connect_urls ?? [];
    void connection.closed().then(() => this.reopen());
  }

  /** The last acknowledgements are delivered, if the server takes them soon. */
  async close(): Promise<void> {
    this.closed = true;
    const connection = this.session?.connection;
    const flushed = connection?.flush().catch(() => undefined);
    await Promise.race([flushed, pause(RECONNECT_MS, undefined, { ref: false })]);
    await connection?.close();
  }

  private async reopen(): Promise<void> {
    this.session = undefined;
    for (const listener of this.listeners) listener();
    for (let tries = 1; !this.closed; tries++) {
      try {
        await this.open();
        return this.log.info("NATS is connected again");
      } catch (error) {
        if (tries === 1) this.log.warn({ cause: "bus-unavailable" }, messageOf(error));
        await pause(RECONNECT_MS);
      }
    }
  }
}

/** The server may have lost its disk. One that exists is left as it is, since an operator may have tuned it. */
export async function ensureStream({ streams }: JetStreamManager): Promise<void> {
  if (await streams.info(STREAM).catch(unlessMissing)) return;
  const limits = { max_age: nanos(MAX_EVENT_AGE_MS), max_bytes: MAX_STREAM_BYTES };
  await streams.add({ name: STREAM, subjects: ["wlancore.>"], ...limits });
}

export function unlessMissing(error: unknown): undefined {
  if (error instanceof NatsError && error.api_error?.code === 404) return undefined;
  throw error;
}
