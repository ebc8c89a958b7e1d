import { randomBytes } from "node:crypto";
import { createSocket } from "node:dgram";
import type { Result } from "@wlancore/bytes";
import {
  Attr,
  attribute,
  Code,
  formatStationId,
  NasPortType,
  RadiusClient,
  type Attribute,
  type ClientCause,
  type Exchange,
  type Secret,
} from "@wlancore/radius";
import { resolveHost } from "../sockets.ts";

export interface AccessPointOptions {
  /** The ports default to 1812, and to the one after `port`. */
  readonly server: { readonly host: string; readonly port?: number; readonly accountingPort?: number };
  readonly secret: Secret;
  readonly ssid?: string;
  readonly bssid?: string;
  readonly nasIdentifier?: string;
  /** The address to send from, by which the server knows its client. */
  readonly localAddress?: string;
  /** More for every request, such as Operator-Name. */
  readonly attributes?: readonly Attribute[];
  /** For each request. Default 10 s. */
  readonly timeoutMs?: number;
  /** Closed by the caller. By default one that all access points on `localAddress` share. */
  readonly client?: RadiusClient;
}

export type LinkCause = ClientCause | "name-not-resolved";

/** One for each source address, so that thousands of access points need few sockets. */
const clients = new Map<string | undefined, RadiusClient>();

function clientAt(localAddress: string | undefined): RadiusClient {
  const runtime = { createSocket, setTimeout, clearTimeout, now: Date.now, random: randomBytes };
  const client = clients.get(localAddress) ?? new RadiusClient(runtime, { localAddress });
  clients.set(localAddress, client);
  return client;
}

/** An access point's way to its server. */
export class RadiusLink {
  readonly nasIdentifier: string;
  /** Resolved once, so that a conversation stays with one server. */
  private address?: string;

  constructor(readonly options: AccessPointOptions) {
    this.nasIdentifier = options.nasIdentifier ?? "wlancore-ap";
  }

  /** Adds the attributes that describe the access point (RFC 3580 3). */
  async request(code: number, attributes: readonly Attribute[]): Promise<Result<Exchange, LinkCause>> {
    const {
      server,
      secret,
      localAddress,
      timeoutMs,
      ssid = "wlancore",
      bssid = "02:00:00:00:00:00",
    } = this.options;
    if (this.address === undefined) {
      const resolved = await resolveHost(server.host);
      if (!resolved.ok) return resolved;
      this.address ??= resolved.value;
    }
    const { port = 1812, accountingPort = port + 1 } = server;
    const to = { address: this.address, port: code === Code.AccountingRequest ? accountingPort : port };
    const own = [
      attribute(Attr.NasIdentifier, this.nasIdentifier),
      attribute(Attr.NasPortType, NasPortType.Wireless80211),
      attribute(Attr.CalledStationId, formatStationId({ mac: bssid, ssid })),
      ...(this.options.attributes ?? []),
    ];
    return (this.options.client ?? clientAt(localAddress)).request(
      to,
      secret,
      { code, attributes: [...attributes, ...own] },
      { timeoutMs },
    );
  }
}
