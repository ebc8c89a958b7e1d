import { EAP_TYPE, encodeEap } from "@wlancore/eap";
import { Refusal, type Platform } from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import { Attr, find, findEap, without, type Message, type Packet } from "@wlancore/radius";
import type { ClientConfig } from "../config.ts";
import { identityIn } from "../eap/identity-round.ts";
import type { Tables } from "../schema.ts";
import type { Authentications } from "./authentications.ts";
import type { Incoming, Reply } from "./listener.ts";
import { challenge, reject } from "./messages.ts";
import { noteMessage, noteRequest } from "./notes.ts";
import type { Proxy } from "./proxy.ts";
import type { Realms } from "../realms.ts";
import { textOf } from "./station.ts";
import { HINTED_STATE, ownerOf } from "./tokens.ts";

const FORWARD_DEADLINE_MS = 9000;

/** Sends each Access-Request where it belongs: to a conversation here, to another replica, or to a home server. */
export class Access {
  constructor(
    private readonly platform: Platform<Tables>,
    private readonly realms: Realms,
    private readonly authentications: Authentications,
    private readonly proxy: Proxy,
    private readonly imsiOf: (packet: Packet) => string | undefined,
  ) {}

  async handle(incoming: Incoming<ClientConfig>): Promise<Reply> {
    const { packet, source } = incoming;
    try {
      return await this.route(incoming);
    } catch (error) {
      const { cause, message } = Refusal.from(error);
      // A device would take a reject as final. After silence its access point asks again, or asks another server.
      if (cause === "overloaded") throw error;
      const reply = reject(packet);
      const attributes = { imsi: this.imsiOf(packet), address: source.address };
      this.platform.flows.refuse("wifi-authentication", attributes, cause, message, () => {
        noteRequest(incoming);
        noteMessage(reply, "to");
      });
      return reply;
    }
  }

  private async route(incoming: Incoming<ClientConfig>): Promise<Reply> {
    const { packet } = incoming;
    const eap = findEap(packet);
    if (!eap) throw new Refusal("eap-required", "the Access-Request has no EAP-Message");
    // EAP-Start (RFC 3579 2.1).
    if (eap.length === 0) return this.askIdentity(0);

    const state = find(packet, Attr.State);
    const response = identityIn(eap);
    // A proxy undecorates User-Name, and must leave the EAP identity as it is.
    const route = await this.realms.route(
      textOf(packet, Attr.UserName) || (response?.identity.toString() ?? ""),
    );
    const hinted = state?.equals(HINTED_STATE) ?? false;
    if (route.kind === "proxy") {
      const attributes = hinted ? without(packet, Attr.State) : packet.attributes;
      return this.proxy.access(incoming, route, { ...packet, attributes });
    }
    if (response) {
      if (route.kind !== "unknown") return this.authentications.begin(incoming, { ...response, route });
      if (hinted) throw new Refusal("unknown-realm", route.detail);
      return this.askIdentity(response.identifier + 1);
    }

    const owns = ownerOf(packet);
    if (!state || !owns) throw new Refusal("unknown-conversation", "the EAP response has no State of ours");
    return owns(this.platform.leases.own.id)
      ? this.authentications.resume(incoming, state)
      : this.forward(incoming, owns);
  }

  /** With the list of reachable networks (RFC 4284 2). */
  private askIdentity(identifier: number): Message {
    const data = this.realms.networkList;
    return challenge(
      encodeEap({ code: "request", identifier: identifier % 256, type: EAP_TYPE.identity, data }),
      HINTED_STATE,
    );
  }

  private async forward(
    { datagram, source }: Incoming<ClientConfig>,
    owns: (lease: string) => boolean,
  ): Promise<Reply> {
    const { leases, clients } = this.platform;
    const owner = (await leases.live()).find(({ id, service }) => service === "aaa" && owns(id));
    if (!owner)
      throw new Refusal("unknown-conversation", "the replica that began this authentication is gone");
    const options = { unavailable: "aaa-unavailable", deadlineMs: FORWARD_DEADLINE_MS } as const;
    const replica = clients.stub(protos.wa.v1.WaService, owner.address, options);
    const answer = await replica.Forward({
      datagram,
      sourceAddress: source.address,
      sourcePort: source.port,
    });
    return answer.datagram.length > 0 ? answer.datagram : undefined;
  }
}
