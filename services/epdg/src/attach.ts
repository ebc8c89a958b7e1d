import { causeOr, type Cause } from "@wlancore/causes";
import { apnFromIdr } from "@wlancore/identity";
import {
  grantFits,
  ID_TYPE,
  type MessageNote,
  type ResponderInput,
  type ResponderOutput,
  type TunnelGrant,
  type TunnelRequest,
} from "@wlancore/ike";
import { addressOf } from "@wlancore/ip";
import { Refusal, required, valueOf, type Flow } from "@wlancore/platform";
import type { AuthorizeResponse } from "@wlancore/protos";
import type { Dialogue, Opening } from "./aaa/dialogue.ts";
import { SwmDialogue } from "./aaa/swm-dialogue.ts";
import { WmDialogue } from "./aaa/wm.ts";
import { assign } from "./addresses.ts";
import type { Apn } from "./apns.ts";
import type { Context } from "./context.ts";
import { gatewayFqdn } from "./names.ts";
import { refusalFor } from "./refusals.ts";
import type { SecondAuthentication } from "./second-authentication.ts";
import { openPath } from "./tunnel-path.ts";
import type { Tunnel } from "./tunnel.ts";

export type Question = Extract<ResponderOutput, { kind: "eap-start" | "eap-response" | "tunnel-request" }>;

/** Steps 3 to 13 of TS 33.234 6.1.5.1: answers the questions of one IKE_AUTH. */
export class Attach {
  /** aaa may hold a grant, so it has to hear if this comes to nothing. */
  granted = false;
  /** Settles when no question is being answered. */
  idle: Promise<void> = Promise.resolve();
  private readonly aaa: Dialogue;
  private requestedApn = "";
  private authorization: AuthorizeResponse | undefined;
  private second: SecondAuthentication | undefined;

  constructor(
    private readonly context: Context,
    private readonly tunnel: Tunnel,
    readonly flow: Flow,
  ) {
    this.aaa = context.swm
      ? new SwmDialogue(context, tunnel, context.swm.diameter)
      : new WmDialogue(context, tunnel);
  }

  /** With the keys, a second authentication's packets would show its password, and so would a late repeat. */
  mayCapture({ direction }: MessageNote): boolean {
    return !this.second || (direction === "out" && this.tunnel.login !== undefined);
  }

  ask(question: Question): void {
    this.idle = this.flow.run(async () => {
      const newcomer = question.kind === "eap-start" && !this.authorization;
      const answer = await this.context.turns
        .take(newcomer, () => this.answer(question))
        .catch((error: unknown) => {
          const { cause, message } = Refusal.from(error);
          return this.refuse(cause, message, this.second?.failure());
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
    if (question.kind === "eap-response")
      return this.second?.receive(question.packet) ?? this.authenticate({ eap: question.packet });

    const { idi, idr, eapOnly, purpose } = question;
    if (purpose === "private-network") {
      const server = required(this.apn.config.privateNetwork, "the private network");
      this.second = this.context.privateNetworks.begin(this.tunnel, server, idi.data);
      this.flow.set({ "private.user": idi.data.toString() });
      return this.second.start();
    }
    // An IDr of another type, such as an address, names the gateway.
    const name = idr?.type === ID_TYPE.FQDN || idr?.type === ID_TYPE.KEY_ID ? idr.data.toString() : undefined;
    this.requestedApn =
      valueOf(apnFromIdr(name, [gatewayFqdn(this.context.config), ...this.context.publicAddresses])) ?? "";
    this.flow.set({ apn: this.requestedApn, "ike.eapOnly": eapOnly });
    return this.authenticate({
      identity: idi.data,
      apn: this.requestedApn,
      earlierMsk: purpose === "earlier-msk",
    });
  }

  private async authenticate(step: Opening | { eap: Buffer }): Promise<ResponderInput> {
    const { eap, msk, imsi, detail = "", ...verdict } = await this.aaa.authenticate(step);
    const packet = eap ?? Buffer.alloc(0);
    if (imsi) this.flow.set({ imsi: (this.tunnel.imsi = imsi) });
    if (verdict.cause) {
      const cause = causeOr(verdict.cause, "authentication-failed");
      if (verdict.finished)
        return this.refuse(cause, detail, "eap" in step && packet.length > 0 ? packet : undefined);
      // A failure notification goes first, which the device may never answer.
      this.flow.fail(cause, detail);
    }
    if (!verdict.finished) return { kind: "eap-request", packet };

    this.granted = true;
    const authorization = (this.authorization = await this.aaa.authorize(this.requestedApn));
    this.tunnel.apn = authorization.apn;
    this.tunnel.update({ ...authorization, version: 0 });
    this.flow.set({ apn: authorization.apn, charging: authorization.chargingCharacteristics });
    if (verdict.skipped) return { kind: "skip-authentication", eapFailure: packet };
    // Also before a redirect, since the device announces it before it can hear of that.
    const apn = authorization.redirectTo ? this.context.apns.get(authorization.apn) : this.apn;
    const secondAuthentication = apn?.config.privateNetwork !== undefined;
    return { kind: "eap-success", packet, msk, secondAuthentication };
  }

  private get apn(): Apn {
    const apn = this.context.apns.get(this.tunnel.apn);
    if (!apn) throw new Refusal("apn-not-served", `this gateway's config has no APN ${this.tunnel.apn}`);
    return apn;
  }

  /** The device's last AUTH is verified. All that can fail comes before the commit, which may evict. */
  private async grant(request: TunnelRequest): Promise<ResponderInput> {
    const authorization = required(this.authorization, "the authorization");
    if (authorization.redirectTo)
      return { kind: "redirect", gateway: { address: addressOf(authorization.redirectTo) } };
    const { apn, tunnel } = this;
    if (apn.config.privateNetwork && !tunnel.login)
      throw new Refusal("second-authentication-required", "the private network has not accepted the device");
    const { ipv4, ipv6, dns, pcscf } = await assign(this.context, tunnel, apn, request, authorization);
    const home = authorization.dsmipv6 ? apn.config.homeAgent : undefined;
    const grant: TunnelGrant = {
      ipv4: ipv4?.address,
      ipv6: ipv6 && { address: ipv6.address, prefixLength: 64 },
      dns,
      pcscf,
      homeAgent: home && {
        ipv6: addressOf(home.ipv6),
        ipv4: home.ipv4 === undefined ? undefined : addressOf(home.ipv4),
      },
      maxChildren: tunnel.maxChildSas,
    };
    if (!grantFits(request, grant))
      throw new Refusal(
        "selectors-unacceptable",
        "the device's traffic selectors leave out the address that it would get",
      );
    const inner = { ipv4: grant.ipv4, ipv6: grant.ipv6?.address };
    // A PGW may send, or add a bearer, at once. A pool's address may still be an older tunnel's.
    const early = apn.config.breakout === "s2b";
    if (early) openPath(this.context, tunnel, inner);
    await this.commit({ ipv4: ipv4?.text ?? "", ipv6: ipv6?.text ?? "" }, request.initialContact);
    if (!early) openPath(this.context, tunnel, inner);
    return { kind: "grant", grant: { ...grant, maxChildren: tunnel.maxChildSas } };
  }

  private async commit(addresses: { ipv4: string; ipv6: string }, initialContact: boolean): Promise<void> {
    const { tunnels, config } = this.context;
    const { id: tunnelId, imsi, closed } = this.tunnel;
    if (closed) throw new Refusal("grant-withdrawn", "the IKE SA has closed");
    const evictions = await this.aaa.commit({
      tunnelId,
      imsi,
      ...addresses,
      ...tunnels.hold(imsi, tunnelId),
      initialContact: initialContact && config.epdg.initialContact === "honour",
    });
    this.flow.set({
      ipv4: addresses.ipv4 || undefined,
      ipv6: addresses.ipv6 || undefined,
      session: tunnelId,
    });
    // The orders on the bus come later, and an address that was taken over must be free now.
    for (const eviction of evictions)
      tunnels.byId.get(eviction.tunnelId)?.abort(causeOr(eviction.cause, "aborted"));
  }

  refuse(cause: Cause, detail: string, eapFailure?: Buffer): ResponderInput {
    return {
      kind: "refuse",
      refusal: { ...refusalFor(cause, detail, this.context.config.epdg), eapFailure },
    };
  }
}
