import { isCause, type Cause } from "@wlancore/causes";
import type { Avps, Command, Request } from "@wlancore/diameter";
import {
  DiameterNode,
  type Answer,
  type Arrival,
  type Draft,
  type RequestOptions,
} from "@wlancore/diameter-node";
import type { Plmn } from "@wlancore/identity";
import {
  ConfigError,
  DIAMETER_PORT,
  epcRealm,
  listenError,
  listensForDiameter,
  readConfiguredFile,
  type DiameterConfig,
} from "../config/index.ts";
import { Refusal } from "../refusal.ts";
import type { Platform } from "../service.ts";
import { untraced, type Attributes } from "../tracing.ts";
import { noteArrival, noting } from "./notes.ts";
import { answerFor } from "./results.ts";

/** A lab's peers come and go more often than RFC 6733's 30 s suit. */
const MAX_RECONNECT_MS = 5000;
const ORDER_PATIENCE_MS = 60_000;

export interface Role {
  /** Where its config stands. */
  key: string;
  /** The first label of the default Origin-Host. */
  label: string;
  instance?: string;
  applications: number[];
  /** Served besides its own. */
  realms?: string[];
  /** A name that its replicas share. */
  alias?: string;
}

export interface Asking extends RequestOptions {
  /** The other end, in a ladder. */
  lane: string;
  /** The cause if no answer comes. */
  unavailable: Cause;
  /** The cause if the request went out and its time ran out, where that differs. */
  silent?: Cause;
}

/** A Diameter node whose messages show in the trace, the capture, the metrics and the status. */
export class Diameter {
  readonly node: DiameterNode;
  readonly host: string;
  readonly realm: string;
  /** `host`, with `{process}` left as it is. */
  private readonly template: string;

  constructor(
    private readonly platform: Omit<Platform<never>, "store">,
    plmn: Plmn,
    private readonly config: DiameterConfig,
    private readonly role: Role,
  ) {
    const { log, metrics, flows, leases, links } = platform;
    const { key, label, instance = "", applications, realms } = role;
    const { peers, tls, listen, port = DIAMETER_PORT } = config;
    if (!tls && peers.some((peer) => peer.tls))
      throw new ConfigError(`A peer has \`tls\`, so set ${key}.tls.`);
    this.realm = config.realm ?? epcRealm(plmn);
    this.template = (config.host ?? `${label}.${this.realm}`).replace("{instance}", instance);
    this.host = this.template.replace("{process}", leases.own.name.toLowerCase().replace(/[^a-z\d]/g, "-"));
    const messages = metrics.counter("diameter_messages", "Diameter messages.", ["direction", "kind"]);
    const dialled = peers.filter(({ connect }) => connect).map(({ host }) => host);
    this.node = new DiameterNode({
      host: this.host,
      realm: this.realm,
      applications,
      realms,
      isAlias: (host) => this.isOurs(host),
      peers,
      routes: config.routes ?? (dialled.length > 0 ? [{ realm: "*", peers: dialled }] : []),
      listen: listensForDiameter(config) ? { address: listen, port, tls: tls !== undefined } : undefined,
      tls: tls && {
        cert: readConfiguredFile(tls.certificate, `${key}.tls.certificate`),
        key: readConfiguredFile(tls.key, `${key}.tls.key`),
        ca: readConfiguredFile(tls.ca, `${key}.tls.ca`),
      },
      // Peers of later releases send more than we read.
      ignoreUnknownAvps: true,
      timers: { watchdogMs: config.watchdogSeconds * 1000, reconnectMaxMs: MAX_RECONNECT_MS },
      onMessage: ({ direction, message: { request, error } }) =>
        messages.inc({ direction, kind: request ? "request" : error ? "error" : "answer" }),
      onPeer: this.logger(),
      onRefused: ({ cause, detail, remote, host }) =>
        untraced(() => flows.refuse("diameter-connection", { address: remote.address, host }, cause, detail)),
      onError: (error) => log.error({ stack: Refusal.from(error).stack }, "a Diameter request failed"),
    });
    links.add(() =>
      this.node.status().map(({ host, state, reason }) => ({
        protocol: "diameter",
        peer: host,
        up: state === "open",
        detail: state === "open" ? "" : (reason?.detail ?? state),
      })),
    );
  }

  /** After the handlers are set. */
  async start(): Promise<void> {
    const { listen, port = DIAMETER_PORT } = this.config;
    await untraced(() => this.node.start()).catch((error: unknown) => {
      throw listenError(error, listen, port, `${this.role.key}.port`);
    });
    this.platform.lifetime.onStop(() => this.node.close());
  }

  /** Whether it is the name of this process or of one of its replicas. */
  isOurs(host: string): boolean {
    const [before = "", after] = this.template.split("{process}");
    const name = host.toLowerCase();
    if (name === this.role.alias || after === undefined) return name === this.role.alias || name === before;
    const process = name.slice(before.length, name.length - after.length);
    return name === before + process + after && /^[a-z\d-]+$/.test(process);
  }

  async ask<C extends Command>(draft: Draft<C>, asking: Asking): Promise<Answer> {
    const { lane, unavailable, silent = unavailable, ...options } = asking;
    const outcome = await this.node.request(draft, { ...options, onMessage: noting(lane) });
    if (outcome.ok) return outcome.value;
    const cause = outcome.cause === "diameter-timeout" ? silent : unavailable;
    throw new Refusal(cause, `${outcome.detail} (${outcome.cause})`);
  }

  /** Each request is a flow. A handler refuses by throwing a `Refusal`. */
  serve<C extends Command>(
    application: number,
    command: C,
    flow: { name: string; lane: string; about: (request: Request<C>) => Attributes },
    handler: (request: Request<C>, from: Arrival) => Promise<Avps>,
  ): void {
    this.node.handle(application, command, (request, from) =>
      untraced(() =>
        this.platform.flows.during(flow.name, { ...flow.about(request), peer: from.peer }, () => {
          noteArrival(from, flow.lane);
          return handler(request, from);
        }),
      ).catch((error: unknown) => answerFor(Refusal.from(error))),
    );
  }

  /**
   * Carries an order from the bus out, as a flow. While the peer is out of reach this throws, so that the order
   * comes again, perhaps to a replica that has a connection. Gives false if it has failed for good.
   */
  async deliver(
    order: { imsi: string; cause: string; atMs: number },
    name: string,
    send: () => Promise<void>,
  ): Promise<boolean> {
    const flow = this.platform.flows.start(name, { imsi: order.imsi });
    try {
      await flow.run(send);
      flow.succeed(isCause(order.cause) ? order.cause : undefined);
      return true;
    } catch (error) {
      const { cause, message } = Refusal.from(error);
      if (cause === "diameter-peer-unreachable" && Date.now() - order.atMs < ORDER_PATIENCE_MS) throw error;
      flow.fail(cause, message);
      return false;
    }
  }

  /** A peer that stays away is logged once. */
  private logger(): ConstructorParameters<typeof DiameterNode>[0]["onPeer"] {
    const away = new Set<string>();
    return ({ host, state, reason }) => {
      if (state === "open") {
        away.delete(host);
        this.platform.log.info(`the Diameter peer ${host} is up`);
      } else if (state === "closed" && reason && !away.has(host)) {
        if (this.config.peers.some((peer) => peer.host === host)) away.add(host);
        this.platform.log.warn(
          { cause: reason.cause },
          `the Diameter peer ${host} is down: ${reason.detail}`,
        );
      }
    };
  }
}
