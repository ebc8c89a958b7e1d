import { randomUUID } from "node:crypto";
import { EMERGENCY_APN } from "@wlancore/identity";
import { addressOf } from "@wlancore/ip";
import { annotate, events, Refusal, required, valueOf } from "@wlancore/platform";
import { emergencyApn } from "@wlancore/platform/config";
import { pdnOf } from "@wlancore/platform/diameter";
import type { AuthorizeResponse, CommitRequest, DiameterSession, Eviction, Profile } from "@wlancore/protos";
import type { Config } from "../config.ts";
import { allowTunnel } from "../policy.ts";
import type { Session, TunnelGrant } from "../schema.ts";
import { CALLER } from "./guests.ts";
import { isCommitted, isTunnel, type Holding } from "./holding.ts";
import { activeApns, apnNames, guestEnd, tunnelExpiry, tunnelsOn } from "./profiles.ts";
import type { Registrar } from "./registrar.ts";
import type { Registry } from "./registry.ts";

export type TunnelWish = Pick<
  TunnelGrant,
  "apn" | "gateway" | "visitedNetwork" | "deviceAddress" | "gatewayAddress"
> & { emergency: boolean };

/** A tunnel is granted in two steps, and only the second counts against a limit or evicts. */
export class TunnelGrants {
  constructor(
    private readonly registry: Registry,
    private readonly registrar: Registrar,
    private readonly config: Config,
  ) {}

  /** An emergency tunnel is one on the emergency APN. A device asks for it by name, as `sos`, or by its NAI. */
  resolve<Wish extends Pick<TunnelWish, "apn" | "emergency">>(wish: Wish): Wish {
    const name = emergencyApn(this.config)?.name;
    const emergency =
      name !== undefined && (wish.apn ? [name, EMERGENCY_APN].includes(wish.apn) : wish.emergency);
    return { ...wish, emergency, apn: emergency ? name : wish.apn };
  }

  async authorize(
    id: string,
    asked: TunnelWish,
    profile: Profile,
    links?: DiameterSession[],
  ): Promise<Partial<AuthorizeResponse> & { apn: string; profile: Profile }> {
    const wish = this.resolve(asked);
    const allow = ({ subscription }: Profile, apn: string): ReturnType<typeof allowTunnel> =>
      allowTunnel(
        required(subscription, "subscription"),
        { ...wish, apn },
        apnNames(this.config),
        Date.now(),
      );

    const { name: apn, ipv4: staticIpv4, ipv6: staticIpv6 } = valueOf(allow(profile, wish.apn));
    annotate({ apn });
    const authorized = wish.gateway && this.config.apns.find(({ name }) => name === apn)?.gateway;
    if (authorized && !addressOf(authorized).equals(addressOf(wish.gatewayAddress)))
      return { apn, profile, redirectTo: authorized };

    const grant: TunnelGrant = {
      kind: "tunnel",
      ...wish,
      apn,
      links,
      endsMs: guestEnd(profile),
      moves: 0,
      staticIpv4,
      staticIpv6,
      ipv4: "",
      ipv6: "",
      sequence: 0,
    };
    const current = await this.registrar.reserve(id, profile, grant, (holding) =>
      this.checkWlanSession(holding, grant),
    );
    const { chargingCharacteristics } = valueOf(allow(current, apn));
    const { maxChildSas, msisdn } = current.subscription ?? {};
    return {
      apn,
      staticIpv4,
      staticIpv6,
      chargingCharacteristics,
      maxChildSas,
      msisdn,
      pdn: pdnOf(current.pdns, apn),
      profile: current,
    };
  }

  /** Both steps, for a gateway that is not ours. */
  async grantAtOnce(
    asked: TunnelWish,
    given: Profile,
    links: DiameterSession[],
  ): Promise<{ id: string; wish: TunnelWish; profile: Profile }> {
    const id = randomUUID();
    const { apn, profile } = await this.authorize(id, asked, given, links);
    const { imsi } = profile;
    await this.commit({
      tunnelId: id,
      imsi,
      ipv4: "",
      ipv6: "",
      sequence: 0,
      heldTunnelIds: [],
      initialContact: false,
    }).catch(async (error: unknown) => {
      await this.registrar.cancel(imsi, id, error);
      throw error;
    });
    return { id, profile, wish: { ...this.resolve(asked), apn } };
  }

  /** TS 33.234 6.1.5.1, step 9b. */
  async commit(request: CommitRequest): Promise<Eviction[]> {
    const evictions = await this.registry.change(request.imsi, (holding) => {
      const session = holding.find(request.tunnelId);
      if (!session || !isTunnel(session)) return undefined;
      if (isCommitted(session)) return [];
      forgetReleased(holding, session, request);
      const released = holding.ended.length;
      this.admit(holding, takeOverEarlier(holding, session), request);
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
    this.checkWlanSession(holding, session.detail);
    if (!session.detail.emergency) checkActiveApns(holding, apn);
    // TS 33.234 7.1, step 13. It has proved no right to that name, so it may not evict under it either.
    if (imsi.startsWith(CALLER) && holding.tunnels.length > 0)
      throw new Refusal("emergency-tunnel-exists", `${imsi.slice(CALLER.length)} has a tunnel already`);

    for (const other of tunnelsOn(holding, apn)) {
      if (request.initialContact) holding.evict([other], 0, "initial-contact");
      else if ((ipv4 && other.detail.ipv4 === ipv4) || (ipv6 && other.detail.ipv6 === ipv6)) {
        holding.evict([other], 0, "address-taken-over");
      }
    }
    holding.evict(tunnelsOn(holding, apn), allowed.maxIkeSas - 1, "ike-sa-limit");
    const detail = { ...session.detail, ipv4, ipv6, sequence };
    holding.commit({ ...session, detail, expiresAt: tunnelExpiry(allowed, detail, this.config) });
    holding.emit(events.tunnelEstablished, { tunnelId: session.id, imsi, apn, ipv4, ipv6, gateway });
  }

  /** TS 23.234 7.9, step 3.3. */
  private checkWlanSession({ wlanSessions, profile }: Holding, { emergency }: TunnelGrant): void {
    const admitted =
      emergency || profile.guest || wlanSessions.some(({ detail }) => !detail.access.emergency);
    if (this.config.aaa.wlan.requiredForTunnels && !admitted) {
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

/** A re-authentication within one Diameter session replaces its grant, and keeps its PGW. */
function takeOverEarlier(holding: Holding, session: Session<TunnelGrant>): Session<TunnelGrant> {
  const { links: [access, ...others] = [] } = session.detail;
  const earlier = holding.tunnels.find(({ detail }) =>
    detail.links?.some(({ id, host }) => id === access?.id && host === access.host),
  );
  if (!access || !earlier) return session;
  holding.discard(earlier);
  const pgws = earlier.detail.links?.filter(({ role }) => role === "pgw") ?? [];
  return { ...session, detail: { ...session.detail, links: [access, ...others, ...pgws] } };
}

/** TS 33.234 5.7. */
function checkActiveApns({ tunnels, subscription }: Holding, apn: string): void {
  const active = activeApns(tunnels);
  if (subscription.maxActiveApns > 0 && !active.has(apn) && active.size >= subscription.maxActiveApns) {
    const detail = `the subscription allows ${subscription.maxActiveApns} APNs at once, and has ${[...active].join(", ")}`;
    throw new Refusal("max-connections-reached", detail);
  }
}
