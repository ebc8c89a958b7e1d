/**
 * How the device authenticates in IKE_AUTH: by EAP (RFC 7296 2.16, TS 33.234 6.1.5.1), then once more for a
 * private network (RFC 4739, 6.1.5.3); in an emergency, by an earlier MSK (7.1) or not at all (6.1.5.1.1).
 */
import { EMPTY } from "@wlancore/bytes";
import type { Identity } from "../api/common.ts";
import type { InitiatorConfig, InitiatorOutput } from "../api/initiator.ts";
import { encodeIdentity } from "../codec/identity.ts";
import { deviceIdentityNotify, readBackoff, readRedirect } from "../codec/notify-data.ts";
import { hasNotify, notify } from "../codec/notify.ts";
import { EAP_CODE, find, type Payload } from "../codec/payloads.ts";
import { isMsk, sameAuth, sharedKeyAuth, type Transcript } from "../crypto/auth.ts";
import { redirection } from "../exchanges/redirect.ts";
import { methodIn, objectionToEapOnly } from "../negotiation/eap-only.ts";
import { peerError } from "../negotiation/errors.ts";
import { because, closeAndDelete, closeQuietly, type Closure } from "../session/lifecycle.ts";
import type { Context } from "../session/state.ts";
import { request } from "../session/transport.ts";
import { firstRequest, takeTunnel } from "./first-child.ts";
import { checkGateway } from "./gateway-check.ts";

type Ctx = Context<InitiatorConfig, InitiatorOutput>;

/** Named for what is awaited: a response of the gateway, or an answer of the caller. */
type Stage =
  | { readonly awaits: "first-response" }
  | { readonly awaits: "eap-request" | "eap-answer" | "eap-packet" | "msk"; readonly idr: Buffer }
  | { readonly awaits: "auth"; readonly idr: Buffer; readonly msk: Buffer | undefined };

export class DeviceAuth {
  private stage: Stage = { awaits: "first-response" };
  private readonly spiIn: number;
  /** Of the authentication in progress, and of the one that is to follow it. */
  private idi: Identity;
  private nextIdi: Identity | undefined;
  private second = false;
  /** The gateway's signature is verified. */
  private signed = false;
  private identityAsked = false;

  constructor(
    ctx: Ctx,
    private readonly transcript: Transcript,
  ) {
    const { config } = ctx;
    this.spiIn = config.newEspSpi();
    this.idi = config.idi;
    this.nextIdi = config.secondIdi;
    send(ctx, firstRequest(config, this.spiIn, config.earlierMsk ? this.proof(config.earlierMsk) : []));
  }

  onResponse(ctx: Ctx, payloads: readonly Payload[]): void {
    const { stage } = this;
    const error = peerError(payloads, "no-esp-proposal");
    if (error) {
      const last = stage.awaits === "auth" || (stage.awaits === "first-response" && ctx.config.earlierMsk);
      const ikeSaStands = last && find(payloads, "AUTH") && !hasNotify(payloads, "AUTHENTICATION_FAILED");
      return (ikeSaStands ? closeAndDelete : closeQuietly)(ctx, {
        ...error,
        backoffMs: this.isFromGateway(ctx, payloads) ? readBackoff(payloads) : undefined,
      });
    }
    this.identityAsked ||= hasNotify(payloads, "DEVICE_IDENTITY");
    if (stage.awaits === "first-response") this.onFirstResponse(ctx, payloads);
    else if (stage.awaits === "auth") this.onAuth(ctx, payloads, stage.idr, stage.msk);
    else this.onEap(ctx, payloads, stage.idr);
  }

  /** Anyone on the way can answer IKE_SA_INIT, and must not be able to keep the device away for good. */
  private isFromGateway(ctx: Ctx, payloads: readonly Payload[]): boolean {
    const { stage, transcript } = this;
    if (this.signed || this.second) return true;
    if (stage.awaits === "auth")
      return sameAuth(find(payloads, "AUTH"), sharedKeyAuth(transcript, "responder", stage.idr, stage.msk));
    const idr = stage.awaits === "first-response" ? find(payloads, "IDr")?.body : undefined;
    const checked = idr && checkGateway(ctx, transcript, idr, payloads);
    return checked?.ok === true && checked.value.proven;
  }

  private onFirstResponse(ctx: Ctx, payloads: readonly Payload[]): void {
    const { config } = ctx;
    const idr = find(payloads, "IDr")?.body;
    if (!idr)
      return distrust(ctx, because("malformed-ike-message", "the first IKE_AUTH response has no IDr"));
    const checked = checkGateway(ctx, this.transcript, idr, payloads);
    if (!checked.ok) return distrust(ctx, checked);
    this.signed = checked.value.proven;
    if (config.earlierMsk) return this.endRound(ctx, payloads, idr);
    const gateway = this.signed && config.offerRedirect && readRedirect(payloads);
    const skipped = find(payloads, "EAP")?.packet[0] === EAP_CODE.failure;
    if (gateway) closeQuietly(ctx, redirection(gateway));
    else if (skipped && this.signed && config.acceptSkippedAuthentication) this.sendAuth(ctx, idr);
    else this.onEap(ctx, payloads, idr);
  }

  private onEap(ctx: Ctx, payloads: readonly Payload[], idr: Buffer): void {
    const packet = find(payloads, "EAP")?.packet ?? EMPTY;
    const [code] = packet;
    if (code === EAP_CODE.failure)
      return closeQuietly(ctx, because("authentication-failed", "the gateway sent EAP-Failure"));
    if (code !== EAP_CODE.request && code !== EAP_CODE.success) {
      const detail = "an IKE_AUTH response lacks the EAP packet that is due";
      return distrust(ctx, because("malformed-ike-message", detail));
    }
    if (code === EAP_CODE.success && this.stage.awaits !== "eap-packet")
      return distrust(ctx, because("early-eap-success", "the gateway sent EAP-Success before any request"));
    const method = code === EAP_CODE.request && !this.signed && !this.second ? methodIn(packet) : undefined;
    const objection = method && objectionToEapOnly(method);
    if (objection) return distrust(ctx, objection);
    this.stage = { awaits: code === EAP_CODE.request ? "eap-answer" : "msk", idr };
    ctx.emit({ kind: "eap", packet, second: this.second });
  }

  sendEapResponse(ctx: Ctx, packet: Buffer): void {
    if (this.stage.awaits !== "eap-answer") return;
    this.stage = { awaits: "eap-packet", idr: this.stage.idr };
    send(ctx, [{ kind: "EAP", packet }, ...this.tellIdentity(ctx)]);
  }

  takeSuccess(ctx: Ctx, msk: Buffer | undefined): void {
    if (this.stage.awaits !== "msk") return;
    if (!isMsk(msk) && !this.second)
      return distrust(ctx, because("early-eap-success", "EAP-Success came before there was an MSK"));
    this.sendAuth(ctx, this.stage.idr, isMsk(msk) ? msk : undefined);
  }

  private sendAuth(ctx: Ctx, idr: Buffer, msk?: Buffer): void {
    this.stage = { awaits: "auth", idr, msk };
    send(ctx, [...this.proof(msk), ...this.tellIdentity(ctx)]);
  }

  private proof(msk: Buffer | undefined): Payload[] {
    const auth = sharedKeyAuth(this.transcript, "initiator", encodeIdentity(this.idi), msk);
    return this.nextIdi ? [auth, notify("ANOTHER_AUTH_FOLLOWS")] : [auth];
  }

  /** The caller gives up. If it does so over an EAP packet, that is a failed authentication. */
  abort(ctx: Ctx, closure: Closure): void {
    const inEap = this.stage.awaits === "eap-answer" || this.stage.awaits === "msk";
    (inEap ? distrust : closeAndDelete)(ctx, closure);
  }

  /** Only to a network that has proved itself, by its certificate or by EAP. */
  private tellIdentity({ config }: Ctx): Payload[] {
    const proven = this.signed || this.second || this.stage.awaits === "auth";
    if (!this.identityAsked || !proven || !config.deviceIdentity) return [];
    this.identityAsked = false;
    return [deviceIdentityNotify(config.deviceIdentity)];
  }

  private onAuth(ctx: Ctx, payloads: readonly Payload[], idr: Buffer, msk: Buffer | undefined): void {
    if (sameAuth(find(payloads, "AUTH"), sharedKeyAuth(this.transcript, "responder", idr, msk)))
      return this.endRound(ctx, payloads, idr);
    const detail = `the gateway's AUTH is not made with ${msk ? "the MSK of this EAP exchange" : "SK_pr"}`;
    distrust(ctx, because("wrong-auth-payload", detail));
  }

  /** The gateway has proved itself, so it may now learn a second identity, and a password in EAP-GTC. */
  private endRound(ctx: Ctx, payloads: readonly Payload[], idr: Buffer): void {
    const redirected = ctx.config.offerRedirect && readRedirect(payloads);
    if (!this.nextIdi || redirected) return takeTunnel(ctx, this.transcript, this.spiIn, payloads);
    [this.idi, this.nextIdi, this.second] = [this.nextIdi, undefined, true];
    this.stage = { awaits: "eap-request", idr };
    send(ctx, [{ kind: "IDi", body: encodeIdentity(this.idi) }]);
  }
}

function send(ctx: Ctx, payloads: readonly Payload[]): void {
  request(ctx, ctx.state.sa, "IKE_AUTH", payloads, { kind: "handshake" });
}

/** RFC 7296 2.21.2: the gateway is told in an INFORMATIONAL exchange. */
function distrust(ctx: Ctx, closure: Closure): void {
  ctx.state.distrusts = true;
  closeAndDelete(ctx, closure);
}
