/**
 * How the gateway authenticates a device in IKE_AUTH: by EAP (RFC 7296 2.16, TS 33.234 6.1.5.1), then once more for
 * a private network (RFC 4739, 6.1.5.3); in an emergency, by an earlier MSK (7.1) or not at all (6.1.5.1.1).
 */
import type { DeviceIdentity, Gateway } from "../api/common.ts";
import type { EapPurpose, EapSuccess, Refusal, ResponderConfig } from "../api/responder.ts";
import type { ResponderOutput, TunnelGrant } from "../api/responder.ts";
import { decodeIdentity, encodeIdentity, fqdnIdentity } from "../codec/identity.ts";
import { pathOf } from "../codec/message.ts";
import { backoffNotify, deviceIdentityNotify, readDeviceIdentity } from "../codec/notify-data.ts";
import { hasNotify, notify } from "../codec/notify.ts";
import { CERT_ENCODING, EAP_CODE, find, findAll, type Payload } from "../codec/payloads.ts";
import { isMsk, sameAuth, SHARED_KEY_METHOD, sharedKeyAuth, signedOctets } from "../crypto/auth.ts";
import { signAuth } from "../crypto/signatures.ts";
import { methodIn, objectionToEapOnly } from "../negotiation/eap-only.ts";
import { crossedForbiddenNat } from "../negotiation/nat.ts";
import { rejectSyntax } from "../session/dispatch.ts";
import { because, closeQuietly } from "../session/lifecycle.ts";
import type { Context } from "../session/state.ts";
import { respond, type Message } from "../session/transport.ts";
import { endWithoutChild, grantTunnel, redirectTunnel, requestTunnel } from "./first-child.ts";
import type { PendingChild } from "./first-child.ts";
import type { Opening } from "./opening.ts";

type Ctx = Context<ResponderConfig, ResponderOutput>;

/** One authentication of the device. */
interface Round {
  readonly purpose: EapPurpose;
  readonly idi: Buffer;
  /** The one that we send. */
  readonly idr: Buffer;
  /** Of the first request. */
  readonly payloads: readonly Payload[];
  readonly eapOnly: boolean;
}

/** How a round ended. Without an MSK, AUTH is made with SK_pi and SK_pr. */
type Verdict = Pick<EapSuccess, "msk" | "secondAuthentication">;

/** Named for what is awaited: a request of the device, or an answer of the caller. */
type Stage =
  | { readonly awaits: "first-request" }
  | { readonly awaits: "eap-start" | "eap-response" | "eap-answer" | "second-idi"; readonly round: Round }
  | { readonly awaits: "auth"; readonly round: Round; readonly verdict: Verdict }
  | { readonly awaits: "grant"; readonly pending: PendingChild };

/** A private network may use a method with TLS, whose certificates take many rounds. */
const MAX_EAP_ROUNDS: Record<EapPurpose, number> = { access: 20, "private-network": 60, "earlier-msk": 0 };

export class GatewayAuth {
  private stage: Stage = { awaits: "first-request" };
  private deviceIdentity: DeviceIdentity | undefined;
  private eapRounds = 0;
  /** In which the device last answered. */
  private eapMethod: number | undefined;

  constructor(private readonly opening: Opening) {}

  onRequest(ctx: Ctx, { payloads, datagram }: Message): void {
    const { stage } = this;
    if (crossedForbiddenNat(payloads, datagram)) {
      respond(ctx, ctx.state.sa, [notify("UNEXPECTED_NAT_DETECTED")]);
      return closeQuietly(ctx, because("move-refused", "the device allows no NAT, and there is one"));
    }
    ctx.state.ike = { path: pathOf(datagram), encapsulated: ctx.state.ike.encapsulated };
    this.deviceIdentity ??= readDeviceIdentity(payloads);
    if (stage.awaits === "first-request") this.onFirstRequest(ctx, payloads);
    else if (stage.awaits === "eap-response") this.onEapResponse(ctx, payloads, stage.round);
    else if (stage.awaits === "auth") this.onAuth(ctx, payloads, stage.round, stage.verdict);
    else if (stage.awaits === "second-idi") this.onSecondIdi(ctx, payloads, stage.round);
  }

  private onFirstRequest(ctx: Ctx, payloads: readonly Payload[]): void {
    const { config } = ctx;
    const [idi, idr, auth] = [find(payloads, "IDi")?.body, find(payloads, "IDr"), find(payloads, "AUTH")];
    if (!idi || !find(payloads, "SA") || !find(payloads, "TSi") || !find(payloads, "TSr")) {
      return rejectSyntax(ctx, ctx.state.sa, "the first IKE_AUTH request needs IDi, SA, TSi and TSr");
    }
    if (auth && !(config.earlierMsk && auth.method === SHARED_KEY_METHOD)) return this.demandEap(ctx);
    const offered = config.eapOnly === "when-offered" && hasNotify(payloads, "EAP_ONLY_AUTHENTICATION");
    this.begin(ctx, {
      purpose: auth ? "earlier-msk" : "access",
      idi,
      idr: encodeIdentity(idr ? decodeIdentity(idr.body) : fqdnIdentity(config.fqdn)),
      payloads,
      eapOnly: !auth && (offered || config.eapOnly === "unless-certreq") && !find(payloads, "CERTREQ"),
    });
  }

  private onSecondIdi(ctx: Ctx, payloads: readonly Payload[], first: Round): void {
    const idi = find(payloads, "IDi")?.body;
    if (!idi) return rejectSyntax(ctx, ctx.state.sa, "the second authentication has to begin with IDi");
    if (find(payloads, "AUTH")) return this.demandEap(ctx);
    this.begin(ctx, { ...first, purpose: "private-network", idi, eapOnly: false });
  }

  private demandEap(ctx: Ctx): void {
    this.refuse(ctx, because("eap-required", "the device sent AUTH at once, where it should use EAP"));
  }

  private begin(ctx: Ctx, round: Round): void {
    const idr = find(round.payloads, "IDr");
    this.stage = { awaits: "eap-start", round };
    this.eapRounds = 0;
    ctx.emit({
      kind: "eap-start",
      purpose: round.purpose,
      idi: decodeIdentity(round.idi),
      idr: idr && decodeIdentity(idr.body),
      deviceIdentity: this.deviceIdentity,
      eapOnly: round.eapOnly,
    });
  }

  private onEapResponse(ctx: Ctx, payloads: readonly Payload[], round: Round): void {
    const packet = find(payloads, "EAP")?.packet;
    if (packet?.[0] !== EAP_CODE.response) {
      return rejectSyntax(ctx, ctx.state.sa, "an IKE_AUTH request lacks the EAP response that is due");
    }
    const { purpose } = round;
    if (++this.eapRounds > MAX_EAP_ROUNDS[purpose]) {
      const detail = `EAP was not over in ${MAX_EAP_ROUNDS[purpose]} rounds`;
      return this.refuse(ctx, because("too-many-eap-rounds", detail));
    }
    this.eapMethod = methodIn(packet);
    this.stage = { awaits: "eap-answer", round };
    ctx.emit({ kind: "eap-response", purpose, packet, deviceIdentity: this.deviceIdentity });
  }

  /** The round, if it is the caller's turn in EAP. */
  private get asked(): Round | undefined {
    const { stage } = this;
    return stage.awaits === "eap-start" || stage.awaits === "eap-answer" ? stage.round : undefined;
  }

  sendEapRequest(ctx: Ctx, packet: Buffer): void {
    const round = this.asked;
    if (round?.purpose === "earlier-msk") this.demandEap(ctx);
    else if (round) this.sendEap(ctx, packet, { awaits: "eap-response", round });
  }

  sendEapSuccess(ctx: Ctx, { packet, msk, secondAuthentication }: EapSuccess): void {
    const round = this.asked;
    if (!round) return;
    const { purpose } = round;
    const verdict = {
      msk: isMsk(msk) ? msk : undefined,
      secondAuthentication: secondAuthentication && purpose !== "private-network",
    };
    if (
      (this.eapRounds === 0 && purpose !== "earlier-msk") ||
      (!verdict.msk && purpose !== "private-network")
    ) {
      const detail = "EAP-Success came before the device had answered, or without an MSK";
      return this.refuse(ctx, because("early-eap-success", detail));
    }
    const objection = round.eapOnly && objectionToEapOnly(this.eapMethod);
    if (objection) return this.refuse(ctx, objection);
    if (purpose === "earlier-msk") this.onAuth(ctx, round.payloads, round, verdict, packet);
    else this.sendEap(ctx, packet, { awaits: "auth", round, verdict });
  }

  /** No EAP method will prove us, so the certificate goes even to a device that offered to do without. */
  skip(ctx: Ctx, eapFailure: Buffer): void {
    const { stage } = this;
    if (!this.asked) return;
    if (stage.awaits !== "eap-start" || stage.round.purpose !== "access") {
      const detail = "only an authentication for access that has not begun can be skipped";
      return this.refuse(ctx, because("authentication-failed", detail));
    }
    const round = { ...stage.round, eapOnly: false };
    this.stage = { awaits: "eap-start", round };
    this.sendEap(ctx, eapFailure, { awaits: "auth", round, verdict: {} });
  }

  private sendEap(ctx: Ctx, packet: Buffer, next: Stage): void {
    const introduction = this.introduction(ctx);
    const asks = introduction.length > 0 && ctx.config.requestDeviceIdentity && !this.deviceIdentity;
    const question = asks ? [deviceIdentityNotify()] : [];
    respond(ctx, ctx.state.sa, [...introduction, { kind: "EAP", packet }, ...question]);
    this.stage = next;
  }

  /** What the first response begins with, even if it refuses, so that the device can believe the refusal. */
  private introduction({ config }: Ctx): Payload[] {
    if (this.stage.awaits !== "eap-start" || this.stage.round.purpose === "private-network") return [];
    const { payloads, idr, eapOnly } = this.stage.round;
    if (eapOnly) return [{ kind: "IDr", body: idr }];
    const { chain, privateKey } = config.credential;
    const wantsOcsp = findAll(payloads, "CERTREQ").some(({ encoding }) => encoding === CERT_ENCODING.OCSP);
    const staple = wantsOcsp ? config.ocspResponse?.() : undefined;
    return [
      { kind: "IDr", body: idr },
      ...chain.map((data): Payload => ({ kind: "CERT", encoding: CERT_ENCODING.X509, data })),
      ...(staple ? [{ kind: "CERT", encoding: CERT_ENCODING.OCSP, data: staple } as const] : []),
      signAuth(privateKey, signedOctets(this.opening, "responder", idr), this.opening.peerHashes),
    ];
  }

  /** @param success goes with our signature, if the device's AUTH came in its first request */
  private onAuth(
    ctx: Ctx,
    payloads: readonly Payload[],
    round: Round,
    verdict: Verdict,
    success?: Buffer,
  ): void {
    const { opening } = this;
    const { msk, secondAuthentication = false } = verdict;
    if (!sameAuth(find(payloads, "AUTH"), sharedKeyAuth(opening, "initiator", round.idi, msk))) {
      const detail = `the device's AUTH is not made with ${msk ? "the MSK of its EAP exchange" : "SK_pi"}`;
      return this.refuse(ctx, because("wrong-auth-payload", detail));
    }
    if (hasNotify(payloads, "ANOTHER_AUTH_FOLLOWS") !== secondAuthentication) {
      const closure = secondAuthentication
        ? because(
            "second-authentication-required",
            "the device left out the authentication that the APN demands",
          )
        : because(
            "second-authentication-unexpected",
            "the device began an authentication that nothing demands",
          );
      return this.refuse(ctx, { ...closure, notify: "AUTHORIZATION_REJECTED" });
    }
    const proof: Payload[] = success
      ? [...this.introduction(ctx), { kind: "EAP", packet: success }]
      : [sharedKeyAuth(opening, "responder", round.idr, msk)];
    if (secondAuthentication) {
      respond(ctx, ctx.state.sa, proof);
      this.stage = { awaits: "second-idi", round };
      return;
    }
    const pending = requestTunnel(ctx, { opening, payloads: round.payloads, proof }, this.deviceIdentity);
    if (pending) this.stage = { awaits: "grant", pending };
  }

  grant(ctx: Ctx, grant: TunnelGrant): void {
    if (this.stage.awaits === "grant") grantTunnel(ctx, this.stage.pending, grant);
  }

  redirect(ctx: Ctx, gateway: Gateway): void {
    if (this.stage.awaits === "grant") redirectTunnel(ctx, this.stage.pending, gateway);
  }

  /** TS 24.234 8.2.2.2. With no request to answer, the device's next one gets the refusal. */
  refuse(ctx: Ctx, refusal: Refusal): void {
    const { cause, detail, notify: name, backoffMs, eapFailure } = refusal;
    const { sa } = ctx.state;
    if (!sa.unanswered) return closeQuietly(ctx, { cause, detail });
    const backoff = backoffMs === undefined ? [] : [backoffNotify(backoffMs)];
    if (this.stage.awaits === "grant" && name)
      return endWithoutChild(ctx, this.stage.pending, [notify(name), ...backoff], { cause, detail });
    respond(ctx, sa, [
      ...this.introduction(ctx),
      ...(name ? [notify(name)] : []),
      notify("AUTHENTICATION_FAILED"),
      ...backoff,
      ...(eapFailure ? [{ kind: "EAP", packet: eapFailure } as const] : []),
    ]);
    closeQuietly(ctx, { cause, detail });
  }
}
