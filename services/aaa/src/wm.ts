import { describeEap, type Accepted } from "@wlancore/eap";
import { annotate, Refusal, required, type Platform } from "@wlancore/platform";
import { protos, type AuthenticateRequest, type AuthenticateResponse } from "@wlancore/protos";
import { ConversationTable } from "./eap/conversation-table.ts";
import { Conversation, type EapServices, type Step } from "./eap/conversation.ts";
import type { Tables } from "./schema.ts";
import type { TunnelGrants } from "./sessions/tunnel-grants.ts";

interface Entry {
  conversation: Conversation;
  accepted?: Pick<Accepted, "mobilityMode">;
}

/** The gateway's side of aaa: EAP, then the two steps of the grant. */
export function serveWm(
  { server, leases, metrics }: Platform<Tables>,
  eap: EapServices,
  grants: TunnelGrants,
): void {
  // The gateway has the flow, and reports a device that went silent.
  const table = new ConversationTable<Entry>(eap.config.aaa.eap.timeoutSeconds, () => undefined);
  metrics.gauge("tunnel_authentications", "Tunnel authentications in progress.", () => table.size);

  async function advance({ tunnelId, identity, eap: packet }: AuthenticateRequest): Promise<[Entry, Step]> {
    const entry = identity
      ? {
          conversation: new Conversation(eap, {
            access: "tunnel",
            identity,
            networkName: "WLAN",
            trust: "untrusted",
          }),
        }
      : table.get(tunnelId);
    table.keep(tunnelId, entry);
    const { conversation } = entry;
    return [entry, await (identity ? conversation.start() : conversation.receive(required(packet, "eap")))];
  }

  function answer(tunnelId: string, entry: Entry, step: Step): Partial<AuthenticateResponse> {
    switch (step.kind) {
      case "send":
        return { eap: step.packet, ...step.failure };
      case "accepted":
        entry.accepted = { mobilityMode: step.mobilityMode };
        annotate({ "eap.method": step.method, "eap.fast": step.fast });
        return { eap: step.packet, msk: step.msk, finished: true };
      // IKE has its own retransmissions, so inside it a stray response is the peer's last.
      case "discarded":
      case "rejected":
        table.remove(tunnelId);
        return {
          eap: "packet" in step ? step.packet : undefined,
          cause: step.cause,
          detail: step.detail,
          finished: true,
        };
    }
  }

  server.serve(protos.wm.v1.WmService, {
    async Authenticate(request) {
      const [entry, step] = await advance(request);
      const response = answer(request.tunnelId, entry, step);
      annotate({
        request: request.eap && describeEap(request.eap).name,
        answer: response.eap && describeEap(response.eap).name,
        cause: response.cause,
        detail: response.detail,
      });
      return { ...response, replica: leases.own.address, imsi: entry.conversation.imsi };
    },
    async Authorize(request) {
      const { conversation, accepted } = table.get(request.tunnelId);
      if (!accepted) throw new Refusal("invalid-request", "the tunnel's authentication has not succeeded");
      table.remove(request.tunnelId);
      const authorization = await grants.authorize(request, required(conversation.profile, "the profile"));
      return { ...authorization, dsmipv6: accepted.mobilityMode === "dsmipv6" };
    },
    Commit: async (request) => ({ evictions: await grants.commit(request) }),
  });
}
