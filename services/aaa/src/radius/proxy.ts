import { randomBytes } from "node:crypto";
import { Refusal, valueOf, type Flow, type Platform } from "@wlancore/platform";
import {
  AcctStatusType,
  Attr,
  attribute,
  Code,
  find,
  findAll,
  hideMppeKeys,
  revealMppeKeys,
  without,
  type Message,
  type Packet,
  type RadiusClient,
} from "@wlancore/radius";
import type { ClientConfig, Config } from "../config.ts";
import { ConversationTable } from "../eap/conversation-table.ts";
import { permanentImsi } from "../nai.ts";
import type { Tables } from "../schema.ts";
import { macOf } from "../sessions/station.ts";
import { accountingServerOf, askHome, HOME, serverOf, visitedAttributes } from "./home-server.ts";
import type { Incoming } from "./listener.ts";
import { reject, userNameOf } from "./messages.ts";
import { noteExchange, noteMessage, noteRequest } from "./notes.ts";
import type { ProxiedSessions } from "./proxied-sessions.ts";
import type { Route } from "../realms.ts";
import { accessPointOf } from "./station.ts";

const MAX_HOPS = 8;

type ProxyRoute = Extract<Route, { kind: "proxy" }>;

/** The 3GPP AAA proxy of a visited network, towards home servers. Any replica can relay any request. */
export class Proxy {
  /** By the home server's State, only so that the rounds of one authentication make one trace. */
  private readonly flows: ConversationTable<Flow>;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly config: Config,
    private readonly radius: RadiusClient,
    private readonly sessions: ProxiedSessions,
  ) {
    this.flows = new ConversationTable(config.aaa.eap.timeoutSeconds, (flow) => {
      flow.fail("eap-timeout", "no further request came to this replica");
    });
  }

  /** @param packet the request, less what was meant for us alone */
  async access(incoming: Incoming<ClientConfig>, route: ProxyRoute, packet: Packet): Promise<Message> {
    const flow =
      this.flows.remove(find(packet, Attr.State)?.toString("hex") ?? "") ??
      this.platform.flows.start("proxied-authentication", {
        imsi: permanentImsi(route.userName),
        realm: route.home.realm,
        mac: macOf(accessPointOf(incoming)),
        address: incoming.source.address,
      });
    return flow.run(async () => {
      noteRequest(incoming);
      const reply = await this.relay({ ...incoming, packet }, route, flow).catch((error: unknown) => {
        const { cause, message } = Refusal.from(error);
        flow.fail(cause, message);
        return reject(packet);
      });
      noteMessage(reply, "to");
      if (reply.code === Code.AccessAccept) flow.succeed();
      if (reply.code === Code.AccessReject)
        flow.fail("home-server-rejected", `the server of ${route.home.realm} said no`);
      return reply;
    });
  }

  async accounting(incoming: Incoming<ClientConfig>, route: ProxyRoute): Promise<Message> {
    const { response } = await askHome(
      this.radius,
      accountingServerOf(route.home),
      route.home,
      this.outbound(incoming, route),
    );
    if (find(incoming.packet, Attr.AcctStatusType) === AcctStatusType.Stop)
      await this.sessions.forget(incoming, route.home);
    return response;
  }

  private async relay(incoming: Incoming<ClientConfig>, route: ProxyRoute, flow: Flow): Promise<Message> {
    const outbound = this.outbound(incoming, route);
    noteMessage(outbound, "to", HOME);
    const exchange = await askHome(this.radius, serverOf(route.home), route.home, outbound);
    const { request, response } = exchange;
    noteExchange(exchange, serverOf(route.home), HOME);
    const state = find(response, Attr.State);
    if (response.code === Code.AccessChallenge && state) this.flows.keep(state.toString("hex"), flow);
    if (response.code !== Code.AccessAccept) return response;

    await this.sessions.remember(incoming, route.home, route.userName, find(response, Attr.SessionTimeout));
    // Each hop hides the keys under its own secret.
    const keys = valueOf(revealMppeKeys(response, request, route.home.secret));
    const hidden = hideMppeKeys(keys, incoming.packet, incoming.peer.secret, randomBytes);
    // The access point will account under this name, so one that home only echoes gets its decoration back.
    const renamed = (find(response, Attr.UserName) ?? route.userName) !== route.userName;
    return {
      code: response.code,
      attributes: [
        ...userNameOf(renamed ? response : incoming.packet),
        ...without(response, Attr.UserName, Attr.MsMppeRecvKey, Attr.MsMppeSendKey),
        ...hidden,
      ],
    };
  }

  /** Undecorated, and with this network as the visited one, whatever the access point claims. */
  private outbound({ packet }: Incoming<ClientConfig>, { userName }: ProxyRoute): Message {
    if (findAll(packet, Attr.ProxyState).length >= MAX_HOPS) {
      throw new Refusal("proxy-loop", `the request has passed ${MAX_HOPS} proxies`);
    }

    const attributes = [
      attribute(Attr.UserName, userName),
      ...without(packet, Attr.UserName, Attr.OperatorName, Attr.ThreeGppSgsnMccMnc),
      ...visitedAttributes(this.config.plmn),
      attribute(Attr.ProxyState, randomBytes(4)),
    ];
    return { code: packet.code, attributes };
  }
}
