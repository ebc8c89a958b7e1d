import type { Cause } from "@wlancore/causes";
import { APPLICATION, RAT_TYPE } from "@wlancore/diameter";
import { describeEap, eapFailureFor } from "@wlancore/eap";
import { formatPlmn } from "@wlancore/identity";
import { annotate, Refusal, required, type Platform } from "@wlancore/platform";
import type { Diameter } from "@wlancore/platform/diameter";
import { protos, type AuthenticateRequest, type AuthenticateResponse } from "@wlancore/protos";
import type { Authenticator, Step, Success } from "./eap/authenticator.ts";
import { ConversationTable } from "./eap/conversation-table.ts";
import { naiOf } from "./nai.ts";
import { sameNetwork } from "./policy.ts";
import type { Tables } from "./schema.ts";
import type { Services } from "./services.ts";

interface Entry {
  authenticator: Authenticator;
  emergency: boolean;
  accepted?: Pick<Success, "mobilityMode">;
}

/** The gateway's side of aaa: EAP, then the two steps of the grant. */
export function serveWm(
  { server, leases, metrics }: Platform<Tables>,
  services: Services,
  diameter: Diameter | undefined,
): void {
  const { config, grants, realms, authenticators } = services;
  // The gateway has the flow, and reports a device that went silent.
  const table = new ConversationTable<Entry>(
    config.aaa.eap.timeoutSeconds,
    ({ authenticator }) => void authenticator.abandon("eap-timeout"),
  );
  metrics.gauge("tunnel_authentications", "Tunnel authentications in progress.", () => table.size);

  async function begin(
    { tunnelId, apn, earlierMsk }: AuthenticateRequest,
    identity: Buffer,
  ): Promise<[Entry, Step]> {
    table.checkRoom(tunnelId);
    const { emergency } = grants.resolve({ apn, emergency: naiOf(identity.toString())?.emergency ?? false });
    const [authenticator, step] = await authenticators.open({
      access: "tunnel",
      identity,
      // An emergency call stays in the network that it is made in (TS 33.234 4.2.8.1).
      route: emergency ? { kind: "local" } : realms.routeTunnel(identity.toString()),
      networkName: "WLAN",
      trust: "untrusted",
      emergency,
      earlierMsk,
      onward: {
        application: APPLICATION.swm,
        avps: { "Service-Selection": apn || undefined, "RAT-Type": RAT_TYPE.wlan },
      },
    });
    const entry = { authenticator, emergency };
    table.keep(tunnelId, entry);
    return [entry, step];
  }

  async function resume({ tunnelId, eap }: AuthenticateRequest): Promise<[Entry, Step]> {
    const entry = table.get(tunnelId);
    table.keep(tunnelId, entry);
    return [entry, await entry.authenticator.receive(required(eap, "eap"))];
  }

  function answer(
    { tunnelId, eap }: AuthenticateRequest,
    entry: Entry,
    step: Step,
  ): Partial<AuthenticateResponse> & { cause?: Cause } {
    switch (step.kind) {
      case "send":
        return { eap: step.packet, ...step.failure };
      case "accepted":
        entry.accepted = { mobilityMode: step.mobilityMode };
        annotate({ "eap.method": step.method, "eap.fast": step.fast });
        return { eap: step.packet, msk: step.msk, skipped: step.msk.length === 0, finished: true };
      // IKE has its own retransmissions, so inside it a stray response is the peer's last.
      case "discarded":
      case "rejected":
        table.remove(tunnelId);
        return {
          eap: step.kind === "rejected" ? step.packet : eapFailureFor(eap),
          cause: step.cause,
          detail: step.detail,
          finished: true,
        };
    }
  }

  server.serve(protos.wm.v1.WmService, {
    async Authenticate(request) {
      const [entry, step] = await (request.identity ? begin(request, request.identity) : resume(request));
      const response = answer(request, entry, step);
      annotate({
        request: request.eap && describeEap(request.eap).name,
        answer: response.eap && describeEap(response.eap).name,
        cause: response.cause,
        detail: response.detail,
      });
      if (response.cause) void entry.authenticator.abandon(response.cause);
      return { ...response, replica: leases.own.address, imsi: entry.authenticator.imsi };
    },
    async Authorize({ tunnelId, gateway: given, apn, deviceAddress, gatewayAddress }) {
      const { authenticator, accepted, emergency } = table.get(tunnelId);
      if (!accepted) throw new Refusal("invalid-request", "the tunnel's authentication has not succeeded");
      table.remove(tunnelId);
      const { name: gateway, network } = required(given, "gateway");
      const visitedNetwork = sameNetwork(network, formatPlmn(config.plmn)) ? "" : network;
      const wish = {
        apn,
        emergency,
        gateway: required(gateway || undefined, "the gateway's name"),
        visitedNetwork,
        deviceAddress,
        gatewayAddress,
      };
      const { home, profile } = authenticator;
      const authorization = await grants
        .authorize(tunnelId, wish, required(profile, "the profile"), home && [home])
        .catch((error: unknown) => {
          void authenticator.abandon(Refusal.from(error).cause);
          throw error;
        });
      if (authorization.redirectTo) void authenticator.abandon("redirected");
      return {
        ...authorization,
        dsmipv6: accepted.mobilityMode === "dsmipv6",
        aaaHost: diameter?.host,
        aaaRealm: diameter?.realm,
      };
    },
    Commit: async (request) => ({ evictions: await grants.commit(request) }),
  });
}
