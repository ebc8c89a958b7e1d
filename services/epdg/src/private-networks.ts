import { addressOf, formatAddress, parseEndpoint, prefixAround, type Endpoint } from "@wlancore/ip";
import { Refusal, type Platform } from "@wlancore/platform";
import { checked, type ApnConfig } from "@wlancore/platform/config";
import { noteExchange, noteMessage, openRadiusClient } from "@wlancore/platform/radius";
import type { TunnelReleased } from "@wlancore/protos";
import {
  accountingRequest,
  AcctTerminateCause,
  Attr,
  attribute,
  NasPortType,
  type AccountingRecord,
  type Attribute,
  type Exchange,
  type Request,
} from "@wlancore/radius";
import type { TunnelRecord } from "./checkpoints.ts";
import type { Tables } from "./schema.ts";
import { secondAuthentication, type SecondAuthentication, type Server } from "./second-authentication.ts";
import type { Tunnel } from "./tunnel.ts";

const LANE = "private-network";
/** An authentication has a device waiting. Accounting has only its record to lose. */
const TIMEOUT_MS = { access: 5000, accounting: 30_000 };
const TERMINATIONS: Partial<Record<string, number>> = {
  "deleted-by-peer": AcctTerminateCause.UserRequest,
  "peer-unreachable": AcctTerminateCause.LostCarrier,
  "session-timeout": AcctTerminateCause.SessionTimeout,
  "gateway-stopped": AcctTerminateCause.NasReboot,
  "gateway-lost": AcctTerminateCause.NasReboot,
};

/** The RADIUS client of the private networks behind APNs, for authentication and for accounting. */
export class PrivateNetworks {
  private readonly radius = openRadiusClient();
  /** By tunnel, so that a stop waits for its start. */
  private readonly reporting = new Map<string, Promise<unknown>>();

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly apns: readonly ApnConfig[],
    private readonly name: string,
  ) {
    platform.lifetime.onStop(async () => {
      await Promise.race([
        Promise.all(this.reporting.values()),
        new Promise((go) => setTimeout(go, TIMEOUT_MS.access).unref()),
      ]);
      this.radius.close();
    });
  }

  begin(tunnel: Tunnel, server: Server, identity: Buffer): SecondAuthentication {
    return secondAuthentication(tunnel, server, identity, {
      about: this.about(tunnel.apn),
      ask: (request) => this.ask(server, "access", request),
    });
  }

  started(id: string, tunnel: TunnelRecord): void {
    this.account(id, tunnel, { status: "Start" });
  }

  stopped(
    id: string,
    tunnel: TunnelRecord,
    { uplinkBytes, downlinkBytes, cause }: Pick<TunnelReleased, "uplinkBytes" | "downlinkBytes" | "cause">,
  ): void {
    this.account(id, tunnel, {
      status: "Stop",
      sinceMs: tunnel.establishedMs,
      usage: { inputOctets: BigInt(uplinkBytes), outputOctets: BigInt(downlinkBytes) },
      terminateCause: TERMINATIONS[cause] ?? AcctTerminateCause.AdminReset,
    });
  }

  private account(
    id: string,
    { login, imsi, apn, ipv4, ipv6 }: TunnelRecord,
    fields: Partial<AccountingRecord> & Pick<AccountingRecord, "status">,
  ): void {
    const server = this.apns.find(({ name }) => name === apn)?.privateNetwork;
    if (!login || !server) return;
    const record = {
      sessionId: id,
      userName: login.user,
      atMs: Date.now(),
      classes: login.classes.map((each) => Buffer.from(each, "base64")),
      ipv4,
      ipv6:
        ipv6 === undefined
          ? undefined
          : { address: formatAddress(prefixAround(addressOf(ipv6), 64).address), length: 64 },
      ...fields,
    };
    const send = (): Promise<unknown> =>
      this.platform.flows.during("private-accounting", { imsi, apn, session: id }, () =>
        this.ask(server, "accounting", accountingRequest(record, this.about(apn))),
      );
    const report = (this.reporting.get(id) ?? Promise.resolve())
      .then(send)
      .catch(() => undefined)
      .finally(() => this.reporting.get(id) === report && this.reporting.delete(id));
    this.reporting.set(id, report);
  }

  /** The enterprise knows its user, and is not told the IMSI. */
  private about(apn: string): Attribute[] {
    return [
      attribute(Attr.NasIdentifier, this.name),
      attribute(Attr.NasPortType, NasPortType.Virtual),
      attribute(Attr.CalledStationId, apn),
    ];
  }

  private async ask(server: Server, purpose: keyof typeof TIMEOUT_MS, request: Request): Promise<Exchange> {
    const to = endpointOf(server, purpose);
    noteMessage(request, "to", LANE);
    // A server that knows no EAP signs no answer, but the Response Authenticator covers it.
    const options = {
      timeoutMs: TIMEOUT_MS[purpose],
      requireMessageAuthenticator: purpose === "access" && server.method === "eap",
    };
    const result = await this.radius.request(to, server.secret, request, options);
    if (!result.ok) throw new Refusal("private-network-unreachable", result.detail);
    noteExchange(result.value, to, LANE);
    return result.value;
  }
}

function endpointOf({ radius, accounting }: Server, purpose: keyof typeof TIMEOUT_MS): Endpoint {
  const server = checked(parseEndpoint(radius, 1812));
  if (purpose === "access") return server;
  return accounting ? checked(parseEndpoint(accounting, 1813)) : { ...server, port: server.port + 1 };
}
