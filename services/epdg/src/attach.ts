import { causeOr, type Cause } from "@wlancore/causes";
import { apnFromIdr, formatPlmn } from "@wlancore/identity";
import {
  grantFits,
  ID_TYPE,
  type ResponderInput,
  type ResponderOutput,
  type TunnelGrant,
  type TunnelRequest,
} from "@wlancore/ike";
import { addressOf, parseAddress } from "@wlancore/ip";
import { annotate, inSpan, Refusal, required, valueOf, type Flow, type Stub } from "@wlancore/platform";
import { protos, type AuthenticateRequest, type AuthorizeResponse } from "@wlancore/protos";
import type { Leased } from "./address-leases.ts";
import type { Apn } from "./apns.ts";
import type { Context } from "./context.ts";
import { gatewayFqdn } from "./names.ts";
import { refusalFor } from "./refusals.ts";
import type { Tunnel } from "./tunnel.ts";

/** Beyond aaa's deadline for the HSS, and well inside the 15.5 s for which a phone retransmits. */
const DEADLINE_MS = 9000;

export type Question = Extract<ResponderOutput, { kind: "eap-start" | "eap-response" | "tunnel-request" }>;

/** Steps 3 to 13 of TS 33.234 6.1.5.1: answers the questions of one IKE_AUTH from aaa and the pools. */
export class Attach {
  /** aaa may hold a grant, so it has to hear if this comes to nothing. */
  granted = false;
  /** Settles when no question is being answered. */
  idle: Promise<void> = Promise.resolve();
  private requestedApn = "";
  private replica: string | undefined;
  private authorization: AuthorizeResponse | undefined;

  constructor(
    private readonly context: Context,
    private readonly tunnel: Tunnel,
    readonly flow: Flow,
  ) {}

  ask(question: Question): void {
    this.idle = this.flow.run(async () => {
      const answer = await this.context.turns
        .take(question.kind === "eap-start", () => this.answer(question))
        .catch((error: unknown) => {
          const { cause, message } = Refusal.from(error);
          return this.refuse(cause, message);
        });
      this.tunnel.feed(answer);
    });
  }

  private async answer(question: Question): Promise<ResponderInput> {
    if (this.tunnel.closed) throw new Refusal("grant-withdrawn", "the IKE SA has closed");
    const identity =
      question.kind === "tunnel-request" ? question.request.deviceIdentity : question.deviceIdentity;
    if (identity) this.flow.set({ imei: (this.tunnel.imei = identity.digits) });
    if (question.kind === "tunnel-request") return this.grant(question.request);
    if (question.kind === "eap-response") return this.authenticate({ eap: question.packet });

    const { idi, idr, eapOnly } = question;
    // An IDr of another type, such as an address, names the gateway.
    const name = idr?.type === ID_TYPE.FQDN || idr?.type === ID_TYPE.KEY_ID ? idr.data.toString() : undefined;
    this.requestedApn =
      valueOf(apnFromIdr(name, [gatewayFqdn(this.context.config), ...this.context.publicAddresses])) ?? "";
    this.flow.set({ apn: this.requestedApn, "ike.eapOnly": eapOnly });
    return this.authenticate({ identity: idi.data });
  }

  private async authenticate(step: Pick<AuthenticateRequest, "identity" | "eap">): Promise<ResponderInput> {
    const response = await this.aaa(this.replica).Authenticate({ tunnelId: this.tunnel.id, ...step });
    const { eap: packet, msk, imsi, detail } = response;
    this.replica = response.replica;
    if (imsi) this.flow.set({ imsi: (this.tunnel.imsi = imsi) });
    if (response.cause) {
      const cause = causeOr(response.cause, "authentication-failed");
      if (response.finished)
        return this.refuse(cause, detail, step.eap && packet.length > 0 ? packet : undefined);
      // A failure notification goes first, which the device may never answer.
      this.flow.fail(cause, detail);
    }
    if (!response.finished) return { kind: "eap-request", packet };
    await this.authorize();
    return { kind: "eap-success", packet, msk };
  }

  private async authorize(): Promise<void> {
    const { config, platform } = this.context;
    const gateway = {
      name: platform.leases.own.name,
      network: config.epdg.network ?? formatPlmn(config.plmn),
    };
    this.granted = true;
    const request = {
      tunnelId: this.tunnel.id,
      gateway,
      apn: this.requestedApn,
      ...this.tunnel.outerAddresses,
    };
    this.authorization = await this.aaa(this.replica).Authorize(request);
    this.tunnel.apn = this.authorization.apn;
    this.tunnel.update({ ...this.authorization, version: 0 });
    this.flow.set({ apn: this.authorization.apn, charging: this.authorization.chargingCharacteristics });
  }

  /** The device's last AUTH is verified. All that can fail comes before the commit, which may evict. */
  private async grant(request: TunnelRequest): Promise<ResponderInput> {
    const authorization = required(this.authorization, "the authorization");
    if (authorization.redirectTo)
      return { kind: "redirect", gateway: { address: addressOf(authorization.redirectTo) } };
    const apn = this.context.apns.get(authorization.apn);
    if (!apn) throw new Refusal("apn-not-served", `this gateway's config has no APN ${authorization.apn}`);

    const [ipv4, ipv6] = await inSpan("lease addresses", {}, () => this.lease(apn, request, authorization));
    const home = authorization.dsmipv6 ? apn.config.homeAgent : undefined;
    const grant: TunnelGrant = {
      ipv4: ipv4?.address,
      ipv6: ipv6 && { address: ipv6.address, prefixLength: 64 },
      dns: apn.dns,
      pcscf: apn.pcscf,
      homeAgent: home && {
        ipv6: addressOf(home.ipv6),
        ipv4: home.ipv4 === undefined ? undefined : addressOf(home.ipv4),
      },
      maxChildren: this.tunnel.maxChildSas,
    };
    if (!grantFits(request, grant)) {
      throw new Refusal(
        "selectors-unacceptable",
        "the device's traffic selectors leave out the address that it would get",
      );
    }
    await this.commit({ ipv4: ipv4?.text, ipv6: ipv6?.text }, request.initialContact);
    this.tunnel.openPath({ ipv4: grant.ipv4, ipv6: grant.ipv6?.address });
    return { kind: "grant", grant: { ...grant, maxChildren: this.tunnel.maxChildSas } };
  }

  private async lease(
    apn: Apn,
    request: TunnelRequest,
    authorization: AuthorizeResponse,
  ): Promise<(Leased | undefined)[]> {
    const applicant = { tunnelId: this.tunnel.id, imsi: this.tunnel.imsi };
    const lease = async (family: "ipv4" | "ipv6", fixed: string): Promise<Leased | undefined> => {
      const [pool, wanted] = [apn[family], request[family]];
      const parsed = parseAddress(fixed.replace("/64", ""));
      const wish = { fixed: parsed.ok ? parsed.value : undefined, requested: wanted?.address };
      return pool && wanted && this.context.addresses.acquire(pool, applicant, wish);
    };
    const ipv4 = await lease("ipv4", authorization.staticIpv4);
    // With DSMIPv6 the address is only a care-of address, and one is enough (TS 24.302 7.4.1).
    const ipv6 = ipv4 && authorization.dsmipv6 ? undefined : await lease("ipv6", authorization.staticIpv6);
    annotate({ ipv4: ipv4?.text, ipv6: ipv6?.text });
    if (ipv4 ?? ipv6) return [ipv4, ipv6];
    const pools = [request.ipv4 && apn.ipv4, request.ipv6 && apn.ipv6].flatMap((pool) => pool?.name ?? []);
    if (pools.length > 0)
      throw new Refusal("address-pool-exhausted", `every address of ${pools.join(" and ")} is in use`);
    throw new Refusal(
      "address-family-unavailable",
      `the APN ${apn.config.name} has no ${request.ipv4 ? "IPv4" : "IPv6"} pool`,
    );
  }

  private async commit(addresses: { ipv4?: string; ipv6?: string }, initialContact: boolean): Promise<void> {
    const { tunnels, config } = this.context;
    const { id: tunnelId, imsi, closed } = this.tunnel;
    if (closed) throw new Refusal("grant-withdrawn", "the IKE SA has closed");
    const { evictions } = await this.aaa().Commit({
      tunnelId,
      imsi,
      ...addresses,
      ...tunnels.hold(imsi, tunnelId),
      initialContact: initialContact && config.epdg.initialContact === "honour",
    });
    this.flow.set({ ...addresses, session: tunnelId });
    // The orders on the bus come later, and an address that was taken over must be free now.
    for (const eviction of evictions)
      tunnels.byId.get(eviction.tunnelId)?.abort(causeOr(eviction.cause, "aborted"));
  }

  private refuse(cause: Cause, detail: string, eapFailure?: Buffer): ResponderInput {
    return {
      kind: "refuse",
      refusal: { ...refusalFor(cause, detail, this.context.config.epdg), eapFailure },
    };
  }

  private aaa(replica?: string): Stub<typeof protos.wm.v1.WmService.service> {
    const { platform, config } = this.context;
    const options = { unavailable: "aaa-unavailable", deadlineMs: DEADLINE_MS } as const;
    return platform.clients.stub(protos.wm.v1.WmService, replica ?? config.services.aaa, options);
  }
}
