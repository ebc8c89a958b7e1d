/** The device's IKE_AUTH with EAP (RFC 7296 2.16, TS 33.234 6.1.5.1, TS 24.302 7.2.2). */
import { EMPTY, u32 } from "@wlancore/bytes";
import type { InitiatorConfig, InitiatorOutput } from "../api/initiator.ts";
import { authorityHashes } from "../certificates/chain.ts";
import { encodeIdentity } from "../codec/identity.ts";
import { deviceIdentityNotify, readBackoff, readRedirect } from "../codec/notify-data.ts";
import { hasNotify, notify } from "../codec/notify.ts";
import { CERT_ENCODING, EAP_CODE, find, type Payload } from "../codec/payloads.ts";
import { mskAuth, sameAuth, type Transcript } from "../crypto/auth.ts";
import { readChildTerms } from "../exchanges/child.ts";
import { redirection } from "../exchanges/redirect.ts";
import {
  attributesOf,
  CFG,
  configurationRequest,
  readConfigurationReply,
} from "../negotiation/configuration.ts";
import { peerError } from "../negotiation/errors.ts";
import { ANY_IPV4, ANY_IPV6, assignedSelectors, EVERYTHING, inFamiliesOf } from "../negotiation/selectors.ts";
import { selectorPayloads, type Selectors } from "../negotiation/selectors.ts";
import { offer, withoutGroups } from "../negotiation/suites.ts";
import { installChild } from "../session/children.ts";
import { because, closeAndDelete, closeQuietly, establish, type Closure } from "../session/lifecycle.ts";
import type { Context } from "../session/state.ts";
import { request } from "../session/transport.ts";
import { checkGateway } from "./gateway-check.ts";

type Ctx = Context<InitiatorConfig, InitiatorOutput>;

/** Named for what is awaited: a response of the gateway, or an answer of the caller. */
type Stage =
  | { readonly awaits: "first-response" }
  | { readonly awaits: "eap-answer" | "eap-packet" | "msk"; readonly idr: Buffer }
  | { readonly awaits: "last-response"; readonly idr: Buffer; readonly msk: Buffer };

/** The gateway may ask the device for child SAs too, up to this many. */
const MAX_CHILDREN = 64;

export class DeviceAuth {
  private stage: Stage = { awaits: "first-response" };
  private readonly spiIn: number;
  private gatewayProven = false;
  private identityAsked = false;

  constructor(
    ctx: Ctx,
    private readonly transcript: Transcript,
  ) {
    this.spiIn = ctx.config.newEspSpi();
    send(ctx, firstRequest(ctx.config, this.spiIn));
  }

  onResponse(ctx: Ctx, payloads: readonly Payload[]): void {
    const { stage } = this;
    const error = peerError(payloads, "no-esp-proposal");
    if (error) {
      const ikeSaStands = stage.awaits === "last-response" && find(payloads, "AUTH") !== undefined;
      return (ikeSaStands ? closeAndDelete : closeQuietly)(ctx, {
        ...error,
        backoffMs: readBackoff(payloads),
      });
    }
    this.identityAsked ||= hasNotify(payloads, "DEVICE_IDENTITY");
    if (stage.awaits === "first-response") this.onFirstResponse(ctx, payloads);
    else if (stage.awaits === "last-response") this.onLastResponse(ctx, payloads, stage.idr, stage.msk);
    else this.onEap(ctx, payloads, stage.idr);
  }

  private onFirstResponse(ctx: Ctx, payloads: readonly Payload[]): void {
    const idr = find(payloads, "IDr")?.body;
    if (!idr)
      return distrust(ctx, because("malformed-ike-message", "the first IKE_AUTH response has no IDr"));
    const checked = checkGateway(ctx, this.transcript, idr, payloads);
    if (!checked.ok) return distrust(ctx, checked);
    this.gatewayProven = checked.value.proven;
    const gateway = this.gatewayProven && ctx.config.offerRedirect && readRedirect(payloads);
    if (gateway) closeQuietly(ctx, redirection(gateway));
    else this.onEap(ctx, payloads, idr);
  }

  private onEap(ctx: Ctx, payloads: readonly Payload[], idr: Buffer): void {
    const packet = find(payloads, "EAP")?.packet ?? EMPTY;
    const [code] = packet;
    if (code === EAP_CODE.failure)
      return closeQuietly(ctx, because("authentication-failed", "the gateway sent EAP-Failure"));
    if (code !== EAP_CODE.request && code !== EAP_CODE.success) {
      return distrust(
        ctx,
        because("malformed-ike-message", "an IKE_AUTH response lacks the EAP packet that is due"),
      );
    }
    this.stage = { awaits: code === EAP_CODE.request ? "eap-answer" : "msk", idr };
    ctx.emit({ kind: "eap", packet });
  }

  sendEapResponse(ctx: Ctx, packet: Buffer): void {
    if (this.stage.awaits !== "eap-answer") return;
    this.stage = { awaits: "eap-packet", idr: this.stage.idr };
    send(ctx, [{ kind: "EAP", packet }, ...this.tellIdentity(ctx)]);
  }

  sendAuth(ctx: Ctx, msk: Buffer): void {
    if (this.stage.awaits !== "msk") return;
    this.stage = { awaits: "last-response", idr: this.stage.idr, msk };
    this.gatewayProven = true;
    const auth = mskAuth(this.transcript, "initiator", encodeIdentity(ctx.config.idi), msk);
    send(ctx, [auth, ...this.tellIdentity(ctx)]);
  }

  /** The caller gives up. If it does so over an EAP packet, that is a failed authentication. */
  abort(ctx: Ctx, closure: Closure): void {
    const inEap = this.stage.awaits === "eap-answer" || this.stage.awaits === "msk";
    (inEap ? distrust : closeAndDelete)(ctx, closure);
  }

  /** Only to a network that has proved itself, by its certificate or by EAP. */
  private tellIdentity({ config }: Ctx): Payload[] {
    if (!this.identityAsked || !this.gatewayProven || !config.deviceIdentity) return [];
    this.identityAsked = false;
    return [deviceIdentityNotify(config.deviceIdentity)];
  }

  private onLastResponse(ctx: Ctx, payloads: readonly Payload[], idr: Buffer, msk: Buffer): void {
    const { config, state } = ctx;
    if (!sameAuth(find(payloads, "AUTH"), mskAuth(this.transcript, "responder", idr, msk))) {
      return distrust(
        ctx,
        because("wrong-auth-payload", "the gateway's AUTH is not made with the MSK of this EAP exchange"),
      );
    }
    const gateway = config.offerRedirect && readRedirect(payloads);
    if (gateway) return closeAndDelete(ctx, redirection(gateway));
    const configuration = readConfigurationReply(attributesOf(payloads, CFG.REPLY), config.wish);
    const local = assignedSelectors(configuration);
    if (local.length === 0)
      return closeAndDelete(ctx, because("no-address-assigned", "the gateway gave no address"));
    const terms = readChildTerms(
      config.espProposals,
      payloads,
      { ...wishedSelectors(config), local },
      "first-child",
    );
    if (!terms.ok) return closeAndDelete(ctx, terms);

    state.policy = { local, remote: config.networks ?? EVERYTHING };
    state.maxChildren = MAX_CHILDREN;
    state.mobike = config.mobike && state.ike.path.natT && hasNotify(payloads, "MOBIKE_SUPPORTED");
    state.esp = state.ike;
    const { ni, nr, keys } = this.transcript;
    installChild(ctx, { ...terms.value, us: "initiator", ikeKeys: keys, ni, nr, spiIn: this.spiIn });
    establish(ctx, configuration);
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

function wishedSelectors({ wish, networks = EVERYTHING }: InitiatorConfig): Selectors {
  const local = [...(wish.ipv4 ? [ANY_IPV4] : []), ...(wish.ipv6 ? [ANY_IPV6] : [])];
  const remote = inFamiliesOf(local, networks);
  // A wish that cannot be met is still sent, for the gateway to refuse.
  return remote.length > 0
    ? { local, remote }
    : { local: local.length > 0 ? local : EVERYTHING, remote: networks };
}

/** It has no AUTH, which is how a device asks for EAP. */
function firstRequest(config: InitiatorConfig, spiIn: number): Payload[] {
  const payloads: Payload[] = [{ kind: "IDi", body: encodeIdentity(config.idi) }];
  if (config.requestCertificate) {
    payloads.push({
      kind: "CERTREQ",
      encoding: CERT_ENCODING.X509,
      data: authorityHashes(config.trustedCas),
    });
  }
  if (config.ocsp !== "off") payloads.push({ kind: "CERTREQ", encoding: CERT_ENCODING.OCSP, data: EMPTY });
  if (config.idr) payloads.push({ kind: "IDr", body: encodeIdentity(config.idr) });
  payloads.push(
    configurationRequest(config.wish),
    offer(withoutGroups(config.espProposals), u32(spiIn)),
    ...selectorPayloads(wishedSelectors(config), "initiator"),
  );
  if (config.initialContact) payloads.push(notify("INITIAL_CONTACT"));
  if (config.mobike) payloads.push(notify("MOBIKE_SUPPORTED"));
  if (config.offerEapOnly) payloads.push(notify("EAP_ONLY_AUTHENTICATION"));
  if (config.volunteerDeviceIdentity && config.deviceIdentity)
    payloads.push(deviceIdentityNotify(config.deviceIdentity));
  return payloads;
}
