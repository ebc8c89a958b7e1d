import { isIPv6 } from "node:net";
import { causeOr } from "@wlancore/causes";
import { Refusal, required, type Platform } from "@wlancore/platform";
import type { AccessPoint, AccessPointOrder } from "@wlancore/protos";
import {
  Attr,
  attribute,
  Code,
  ErrorCause,
  find,
  optional,
  type Attribute,
  type Message,
  type RadiusClient,
} from "@wlancore/radius";
import type { Tables } from "../schema.ts";
import type { Registry } from "../sessions/registry.ts";
import { accessPointName } from "../sessions/station.ts";
import type { Clients } from "./clients.ts";
import { authorizationAttributes } from "./messages.ts";
import { noteExchange, noteMessage } from "./notes.ts";

/** Five transmissions. */
const RETRIES = { retransmitMs: 500, timeoutMs: 10_000 };

/** Sends Disconnect and CoA to access points (RFC 5176). */
export class Orders {
  private stopping = false;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly registry: Registry,
    private readonly clients: Clients,
    private readonly radius: RadiusClient,
  ) {}

  /** An order that the shutdown cuts short stays on the bus. */
  stop(): void {
    this.stopping = true;
  }

  async carryOut(order: AccessPointOrder): Promise<void> {
    const accessPoint = required(order.accessPoint, "access point");
    const request = await this.requestFor(order, accessPoint);
    if (!request) return;
    const { imsi, sessionId: session, disconnect } = order;
    const attributes = { imsi, session, accessPoint: accessPointName(accessPoint) };
    const flow = this.platform.flows.start(disconnect ? "disconnect" : "change-of-authorization", attributes);
    await flow.run(async () => {
      let response;
      try {
        response = await this.send(accessPoint.clientAddress, request);
      } catch (error) {
        if (this.stopping) throw error;
        const { cause, message } = Refusal.from(error);
        if (!disconnect) await this.endUnchanged(order, false);
        return flow.fail(cause, message);
      }
      const errorCause = find(response, Attr.ErrorCause);
      const gone = errorCause === ErrorCause.SessionContextNotFound;
      if (response.code === Code.CoaAck) return flow.succeed();
      if (disconnect && (gone || response.code === Code.DisconnectAck))
        return flow.succeed(causeOr(disconnect, "aborted"));
      if (!disconnect) await this.endUnchanged(order, gone);
      flow.fail(
        "access-point-refused",
        `the access point answered NAK, with Error-Cause ${errorCause ?? "absent"}`,
      );
    });
  }

  /** Also for the proxy. */
  async send(clientAddress: string, request: Message): Promise<Message> {
    const client = this.clients.at(clientAddress);
    if (!client)
      throw new Refusal("radius-unknown-client", `the config has no RADIUS client at ${clientAddress}`);
    noteMessage(request, "to");
    const to = { address: clientAddress, port: client.disconnectPort };
    // The Response Authenticator covers an answer, and RFC 5176 leaves the attribute optional.
    const result = await this.radius.request(to, client.secret, request, {
      ...RETRIES,
      requireMessageAuthenticator: false,
    });
    if (!result.ok) throw new Refusal("access-point-unreachable", result.detail);
    noteExchange(result.value, to);
    return result.value.response;
  }

  private async requestFor(
    { disconnect, sessionId }: AccessPointOrder,
    accessPoint: AccessPoint,
  ): Promise<Message | undefined> {
    if (disconnect) return { code: Code.DisconnectRequest, attributes: identification(accessPoint) };
    // Orders come in no set order, so a CoA says what holds now.
    const session = await this.platform.store.db
      .selectFrom("sessions")
      .select("detail")
      .where("id", "=", sessionId)
      .executeTakeFirst();
    if (session?.detail.kind !== "wlan") return undefined;
    const { accessPoint: current, authorization } = session.detail;
    if (current.clientAddress !== accessPoint.clientAddress) return undefined;
    return {
      code: Code.CoaRequest,
      attributes: [...identification(current), ...authorizationAttributes(authorization)],
    };
  }

  /** An access point that won't take the new terms must not go on with the old. */
  private async endUnchanged({ imsi, sessionId }: AccessPointOrder, gone: boolean): Promise<void> {
    await this.registry.change(imsi, (holding) => {
      const session = holding.find(sessionId);
      if (session && gone) holding.forget(session, "access-point-refused");
      else if (session) holding.end(session, "authorization-changed");
    });
  }
}

/** RFC 5176 3. Only what hostapd takes, since any other attribute earns a NAK. */
function identification({
  userName,
  callingStationId,
  acctSessionId,
  nasIdentifier,
  nasIpAddress,
}: AccessPoint): Attribute[] {
  return [
    ...optional(Attr.UserName, userName || undefined),
    ...optional(Attr.CallingStationId, callingStationId || undefined),
    ...optional(Attr.AcctSessionId, acctSessionId || undefined),
    ...optional(Attr.NasIdentifier, nasIdentifier || undefined),
    ...optional(isIPv6(nasIpAddress) ? Attr.NasIpv6Address : Attr.NasIpAddress, nasIpAddress || undefined),
    attribute(Attr.EventTimestamp, Math.floor(Date.now() / 1000)),
  ];
}
