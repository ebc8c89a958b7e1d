import { formatPlmn } from "@wlancore/identity";
import { addressOf } from "@wlancore/ip";
import { annotate, events, Refusal, required, valueOf } from "@wlancore/platform";
import type { AuthorizeRequest, AuthorizeResponse, CommitRequest, Eviction, Profile } from "@wlancore/protos";
import type { Config } from "../config.ts";
import { allowTunnel, sameNetwork } from "../policy.ts";
import type { Session, TunnelGrant } from "../schema.ts";
import { isCommitted, isTunnel, type Holding } from "./holding.ts";
import { apnNames, tunnelExpiry, tunnelsOn } from "./profiles.ts";
import type { Registrar } from "./registrar.ts";
import type { Registry } from "./registry.ts";

/** A tunnel is granted in two steps, and only the second counts against a limit or evicts. */
export class TunnelGrants {
  constructor(
    private readonly registry: Registry,
    private readonly registrar: Registrar,
    private readonly config: Config,
  ) {}

  async authorize(request: AuthorizeRequest, profile: Profile): Promise<Partial<AuthorizeResponse>> {
    const gateway = required(request.gateway, "gateway");
    const visitedNetwork = sameNetwork(gateway.network, formatPlmn(this.config.plmn)) ? "" : gateway.network;
    const allow = ({ subscription }: Profile, apn: string): ReturnType<typeof allowTunnel> =>
      allowTunnel(
        required(subscription, "subscription"),
        { apn, visitedNetwork },
        apnNames(this.config),
        Date.now(),
      );

    const { name: apn, ipv4: staticIpv4, ipv6: staticIpv6 } = valueOf(allow(profile, request.apn));
    annotate({ apn });
    const { deviceAddress, gatewayAddress, tunnelId } = request;
    const authorized = this.config.apns.find(({ name }) => name === apn)?.gateway;
    if (authorized && !addressOf(authorized).equals(addressOf(gatewayAddress)))
      return { apn, redirectTo: authorized };

    const grant: TunnelGrant = {
      kind: "tunnel",
      apn,
      gateway: gateway.name,

      visitedNetwork,
      deviceAddress,
      gatewayAddress,
      moves: 0,
      staticIpv4,
      staticIpv6,
      ipv4: "",
      ipv6: "",
      sequence: 0,
    };
    const current = await this.registrar.reserve(tunnelId, profile, grant, (holding) =>
      this.checkWlanSession(holding),
    );
    const { chargingCharacteristics } = valueOf(allow(current, apn));
    return {
      apn,
      staticIpv4,
      staticIpv6,
      chargingCharacteristics,
      maxChildSas: current.subscription?.maxChildSas,
    };
  }

  /** TS 33.234 6.1.5.1, step 9b. */
  async commit(request: CommitRequest): Promise<Eviction[]> {
    const evictions = await this.registry.change(request.imsi, (holding) => {
      const session = holding.find(request.tunnelId);
      if (!session || !isTunnel(session)) return undefined;
      if (isCommitted(session)) return [];
      forgetReleased(holding, session, request);
      const released = holding.ended.length;
      this.admit(holding, session, request);
      return holding.ended.slice(released).map(({ session: { id }, cause }) => ({ tunnelId: id, cause }));
    });
    if (!evictions)
      throw new Refusal("grant-withdrawn", "the authorization ended before the tunnel was ready");
    return evictions;
  }

  private admit(holding: Holding, session: Session<TunnelGrant>, request: CommitRequest): void {
    const { ipv4, ipv6, sequence, imsi } = request;
    const { apn, gateway } = session.detail;
    const allowed = valueOf(
      allowTunnel(holding.subscription, session.detail, apnNames(this.config), Date.now()),
    );
    this.checkWlanSession(holding);
    checkActiveApns(holding, apn);

    for (const other of tunnelsOn(holding, apn)) {
      if (request.initialContact) holding.evict([other], 0, "initial-contact");
      else if ((ipv4 && other.detail.ipv4 === ipv4) || (ipv6 && other.detail.ipv6 === ipv6)) {
        holding.evict([other], 0, "address-taken-over");
      }
    }
    holding.evict(tunnelsOn(holding, apn), allowed.maxIkeSas - 1, "ike-sa-limit");
    const detail = { ...session.detail, ipv4, ipv6, sequence };
    holding.commit({ ...session, detail, expiresAt: tunnelExpiry(allowed) });
    holding.emit(events.tunnelEstablished, { tunnelId: session.id, imsi, apn, ipv4, ipv6, gateway });
  }

  /** TS 23.234 7.9, step 3.3. */
  private checkWlanSession({ wlanSessions }: Holding): void {
    if (this.config.aaa.wlan.requiredForTunnels && wlanSessions.length === 0) {
      throw new Refusal("wlan-session-required", "the subscriber has not authenticated on Wi-Fi");
    }
  }
}

/**
 * A release report still in flight must not cost a live tunnel its place. Only earlier commits are judged by the
 * list: a later one may have overtaken this one.
 */
function forgetReleased(holding: Holding, session: Session<TunnelGrant>, request: CommitRequest): void {
  for (const other of holding.tunnels) {
    const listable =
      other.detail.gateway === session.detail.gateway && other.detail.sequence < request.sequence;
    if (listable && !request.heldTunnelIds.includes(other.id)) holding.forget(other, "released-by-gateway");
  }
}

/** TS 33.234 5.7. */
function checkActiveApns({ tunnels, subscription }: Holding, apn: string): void {
  const active = new Set(tunnels.map(({ detail }) => detail.apn));
  if (subscription.maxActiveApns > 0 && !active.has(apn) && active.size >= subscription.maxActiveApns) {
    const detail = `the subscription allows ${subscription.maxActiveApns} APNs at once, and has ${[...active].join(", ")}`;
    throw new Refusal("max-connections-reached", detail);
  }
}
